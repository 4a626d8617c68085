"""The files behind custom policies, which are among a run's inputs."""

import hashlib
import importlib
import inspect
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from simulator.config.policy import PolicySettings
from simulator.errors import InputError

Code = Mapping[str, bytes]
"""The content of policy files, by path."""


def read_code(policies: Mapping[str, PolicySettings], known: Code) -> Code:
    return {each.file: read_policy_file(name, each.file, known) for name, each in policies.items() if each.file}


def code_digests(policies: Mapping[str, PolicySettings], code: Code) -> dict[str, str]:
    """Of the file or module that holds each custom policy, but not of what that imports."""
    digests = {}
    for name, each in policies.items():
        if each.function and (source := code[each.file] if each.file else _module_source(each.function)):
            digests[f"policies.{name}"] = hashlib.sha256(source).hexdigest()
    return digests


def read_policy_file(name: str, file: str, known: Code) -> bytes:
    if file in known:
        return known[file]
    if not Path(file).is_file():
        raise InputError(f"policies.{name}.file: there is no {file}; give its path from the config file")
    try:
        return Path(file).read_bytes()
    except OSError as error:
        raise InputError(f"policies.{name}.file: {file} cannot be read ({error.strerror}); check its rights") from None


def _module_source(function: str) -> bytes | None:
    with suppress(Exception, SystemExit):  # loading the policy says what is wrong with it
        return inspect.getsource(importlib.import_module(function.rpartition(".")[0])).encode()
    return None
