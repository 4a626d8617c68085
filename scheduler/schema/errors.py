"""The ways in which scheduling fails. Each message is ready for a user."""

from collections.abc import Iterator
from contextlib import contextmanager


class SchedulingError(RuntimeError):
    """A solve or a check failed."""


class Infeasible(SchedulingError):
    """No schedule or dispatch meets the constraints."""


class OutOfTime(SchedulingError):
    """The time limit came before any solution."""


class CheckFailed(SchedulingError):
    """The independent checker found a dispatch that breaks the system's rules."""


@contextmanager
def failing_at(place: str) -> Iterator[None]:
    """Puts `place` before the message of any failure in the block."""
    try:
        yield
    except SchedulingError as error:
        raise type(error)(f"{place}: {error}") from None
