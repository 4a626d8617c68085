"""What can be wrong with a record. Every message is ready to show to a user."""

from datetime import datetime


class RecordError(ValueError):
    """Bad input."""


class TooLittleHistory(RecordError):
    """Too few past measurements. `enough_at` is the UTC time by which there are enough, if one is known."""

    def __init__(self, message: str, enough_at: datetime | None = None) -> None:
        super().__init__(message)
        self.enough_at = enough_at
