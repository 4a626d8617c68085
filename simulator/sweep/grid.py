"""From `--vary` texts to the points of a grid."""

import itertools
import math
from collections.abc import Collection, Mapping, Sequence

import yaml

from simulator.errors import InputError

Point = Mapping[str, str]
"""One value for each varied key, both as the user wrote them."""

MAX_CASES = 10_000
PERIOD = "period"


def grid(varied: Sequence[str], fixed_dates: Collection[str] = ()) -> list[Point]:
    """Every combination, the last key changing fastest. `fixed_dates` names those of `start` and `end` with a flag."""
    axes: dict[str, list[str]] = {}
    taken = set(fixed_dates)
    for text in varied:
        key, values = _axis(text)
        places = {"start", "end"} if key == PERIOD else {key}
        if twice := places & taken:
            raise InputError(f"--vary {key}: another option also gives {min(twice)}; keep one of the two")
        taken |= places
        axes[key] = values
    if (count := math.prod(map(len, axes.values()))) > MAX_CASES:
        raise InputError(f"--vary gives {count:,} cases, and a sweep takes up to {MAX_CASES:,}; split it")
    return [dict(zip(axes, values, strict=True)) for values in itertools.product(*axes.values())]


def settings_of(point: Point) -> list[str]:
    """As `--set` takes them."""
    settings = []
    for key, value in point.items():
        pairs = zip(("start", "end"), value.split(".."), strict=True) if key == PERIOD else [(key, value)]
        settings += ["=".join(pair) for pair in pairs]
    return settings


def label_of(point: Point) -> str:
    return " ".join(f"{key}={value}" for key, value in point.items())


def _axis(text: str) -> tuple[str, list[str]]:
    key, _, listed = (part.strip() for part in text.partition("="))
    if not (key and listed):
        raise InputError(f"--vary {text}: write KEY=A,B,..., such as seed=1,2,3")
    as_list = f"[{listed}]"
    try:
        nodes = yaml.compose(as_list, Loader=yaml.BaseLoader)
    except (yaml.YAMLError, RecursionError):
        nodes = None
    if not isinstance(nodes, yaml.SequenceNode) or not nodes.value:
        raise InputError(f"--vary {text}: these are not YAML values between commas; check the brackets and quotes")
    values = [as_list[node.start_mark.index : node.end_mark.index] for node in nodes.value]
    if key == PERIOD and (wrong := [value for value in values if value.count("..") != 1]):
        raise InputError(f'--vary period: "{wrong[0]}" is not FIRST..LAST; write it as 2019-04-01..2019-06-30')
    return key, values
