"""Writing a file so that a reader sees the old one or the new one, never part of either."""

import os
import uuid
from pathlib import Path


def replace_text(path: Path, text: str) -> None:
    partial = path.with_name(f".{uuid.uuid4().hex}.partial")  # unique, as several processes may share a cache
    try:
        with partial.open("x", encoding="utf-8", newline="") as file:
            file.write(text)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
