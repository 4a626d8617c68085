"""Writing a file so that a reader sees the old one or the new one, never part of either."""

import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TextIO


@contextmanager
def whole_or_nothing(path: Path) -> Iterator[TextIO]:
    """A file to stream into, which takes the place of `path` only if the block finishes. Errors name `path`."""
    target = path.resolve()
    draft = target.with_name(f".{uuid.uuid4().hex}.partial")  # unique, as several processes may share a cache
    try:
        with draft.open("x", encoding="utf-8", newline="") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        draft.replace(target)
    except OSError as error:
        if error.strerror is None or str(error.filename or draft) != str(draft):
            raise
        held = isinstance(error, PermissionError) and target.exists()
        remedy = "; if it is open in another program, such as Excel, close it there" if held else ""
        raise OSError(error.errno, error.strerror + remedy, str(path)) from error
    finally:
        with suppress(OSError):
            draft.unlink()


def replace_text(path: Path, text: str) -> None:
    with whole_or_nothing(path) as file:
        file.write(text)
