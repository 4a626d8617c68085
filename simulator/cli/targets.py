"""Checks on the files that a command is about to write."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from simulator.catalogue import find_config
from simulator.cli.wind_file import check_target
from simulator.config import Config
from simulator.errors import InputError


def input_files(source: str, study: Config) -> list[Path]:
    records = [path for record in (study.wind, *study.records.values()) for path in record.paths]
    profiles = [profile.file for profile in study.system.profiles().values() if profile.file]
    code = [policy.file for policy in study.policies.values() if policy.file]
    return [Path(str(path)) for path in (find_config(source), *records, *profiles, *code)]


def check_targets(targets: Mapping[str, Path], inputs: Sequence[Path], overwrite: bool) -> None:
    """`targets` are by flag."""
    if len({path.resolve() for path in targets.values()}) < len(targets):
        raise InputError(f"{' and '.join(targets)} both name {targets['--out']}; give each its own file")
    for flag, path in targets.items():
        try:
            check_target(path, inputs, overwrite)
        except InputError as error:
            raise InputError(str(error).replace("; give --out ", f"; give {flag} ")) from None
