"""Bad input, as opposed to a run that failed."""


class InputError(ValueError):
    """Something the user gave is wrong. The message names the file, the place and the remedy."""
