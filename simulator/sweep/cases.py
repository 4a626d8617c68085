"""Checking every case of a sweep, and packing what it needs to run anywhere."""

import datetime as dt
import hashlib
import json
import pickle
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from importlib.metadata import version

from scenarios.base.errors import RecordError
from scenarios.records.record import Record
from scenarios.smard import OnChunk
from simulator.config.study import Config, record_settings, records_in_use
from simulator.errors import InputError
from simulator.policies.custom import check_custom
from simulator.replay.effort import seconds_per_day
from simulator.replay.size import require_solvable_size
from simulator.sweep.grid import Point, label_of, settings_of
from simulator.world.records import load_records, records_key
from simulator.world.world import InputFiles, World

LISTED_PROBLEMS = 5


@dataclass(frozen=True, eq=False)
class Case:
    point: Point
    identity: str
    """A hash of the resolved config, the inputs and Morrow's version."""
    config: Config
    payloads: tuple[bytes, ...]
    """Each is one record or file, as pickled `InputFiles`. Cases that have one in common hold the same object."""
    seconds: float
    """Roughly how long it will take."""
    days: Sequence[dt.date]
    bound: bool = False
    """Whether it also solves the period with hindsight."""

    @property
    def label(self) -> str:
        return label_of(self.point) or "The present rule"


def prepare(
    points: Sequence[Point], load: Callable[[list[str]], Config], download: OnChunk = lambda *_: None
) -> list[Case]:
    """All the cases, or an `InputError` with what is wrong with any. `load` applies settings to the config."""
    packer = _Packer(download)
    cases: dict[str, Case] = {}
    problems: dict[str, list[str]] = {}
    for point in points:
        try:
            case = packer.pack(point, load(settings_of(point)))
            if (twin := cases.setdefault(case.identity, case)) is not case:
                remedy = "drop a repeated value, or an option that overrides the varied key"
                raise InputError(f"it is the same run as {twin.label}; {remedy}")
        except (InputError, RecordError) as error:
            problems.setdefault(str(error), []).append(label_of(point) or "The present rule")
    if problems:
        raise InputError(_report(problems, len(points)))
    return list(cases.values())


def cases_by_policy(world: World, key: str) -> list[Case]:
    """A case for each policy alone, on the world's days and inputs. The first also finds the bound."""
    packer = _Packer(lambda *_: None)
    cases: list[Case] = []
    for name, policy in world.config.policies.items():
        alone = {"policies": {name: policy}, "start": world.days[0], "end": world.days[-1]}
        own = World(world.config.model_copy(update=alone), world.inputs)
        cases.append(packer.pack_world({key: name}, own, world.inputs.records, bound=not cases))
    return cases


def _report(problems: Mapping[str, list[str]], total: int) -> str:
    lines = [f"{sum(map(len, problems.values()))} of {total} cases cannot run, so none was started."]
    for problem, (first, *others) in list(problems.items())[:LISTED_PROBLEMS]:
        lines.append(f"{first}{f' and {len(others)} more' if others else ''}: {problem}")
    if len(problems) > LISTED_PROBLEMS:
        lines.append(f"Further problems: {len(problems) - LISTED_PROBLEMS}")
    return "\n".join(lines)


class _Packer:
    """Reads each file once, however many cases use it."""

    def __init__(self, download: OnChunk) -> None:
        self._download = download
        self._records: dict[Hashable, Mapping[str, Record]] = {}
        self._known = InputFiles()
        self._payloads: dict[Hashable, bytes] = {}
        self._version = version("morrow")

    def pack(self, point: Point, config: Config) -> Case:
        check_custom(config.policies)
        require_solvable_size(config)
        world = World(config, self._known | InputFiles(self._records_of(config)))
        # A synthetic record is made again from the seed.
        read = {name: each for name, each in world.inputs.records.items() if record_settings(config, name).paths}
        return self.pack_world(point, world, read)

    def pack_world(self, point: Point, world: World, records: Mapping[str, Record], bound: bool = False) -> Case:
        """`records` are those to send along."""
        config = world.config
        inputs = world.inputs
        self._known |= replace(inputs, records={})
        pieces: dict[Hashable, InputFiles] = {path: InputFiles(code={path: code}) for path, code in inputs.code.items()}
        pieces |= {key: InputFiles(files={key: file}) for key, file in inputs.files.items()}
        for name, record in records.items():
            # The copy leaves the record's cached arrays behind.
            pieces[name, record.digest(), record.notes, records_key(config)] = InputFiles({name: replace(record)})
        for key in pieces.keys() - self._payloads.keys():
            self._payloads[key] = pickle.dumps(pieces[key], pickle.HIGHEST_PROTOCOL)
        facts = json.dumps([config.model_dump(mode="json"), world.input_hashes, self._version, bound])
        identity = hashlib.sha256(facts.encode()).hexdigest()[:12]
        seconds = seconds_per_day(config) * len(world.days)
        return Case(point, identity, config, tuple(self._payloads[key] for key in pieces), seconds, world.days, bound)

    def _records_of(self, config: Config) -> Mapping[str, Record]:
        if not all(record_settings(config, name).paths for name in records_in_use(config)):
            return load_records(config, self._download)  # not kept, as every seed has its own synthetic record
        key = records_key(config)
        if key not in self._records:
            self._records[key] = load_records(config, self._download)
        return self._records[key]
