"""The ways in which scheduling fails. Each message is ready for a user."""


class SchedulingError(RuntimeError):
    """A solve or a check failed."""


class Infeasible(SchedulingError):
    """No schedule or dispatch meets the constraints."""


class OutOfTime(SchedulingError):
    """The time limit came before any solution."""


class CheckFailed(SchedulingError):
    """The independent checker found a dispatch that breaks the system's rules."""
