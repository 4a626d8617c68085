"""Commands that a user can paste."""

import os
import re
import shlex


def quoted(argument: object, windows: bool = os.name == "nt") -> str:
    """In double quotes if it needs any, as cmd.exe would keep single ones."""
    text = str(argument)
    if re.fullmatch(r"[\w./:\\-]+" if windows else r"[\w./:-]+", text):
        return text
    if windows:
        return f'"{text}\\"' if text.endswith("\\") else f'"{text}"'  # one backslash would escape the quote
    return shlex.quote(text) if re.search(r'["$`!\\]', text) else f'"{text}"'
