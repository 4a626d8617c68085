"""What every part of the schema shares."""

import difflib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Annotated, Any, Literal, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError
from pydantic_core import InitErrorDetails, PydanticCustomError

Carrier = Literal["electricity", "gas", "heat"]
CARRIERS: tuple[Carrier, ...] = ("electricity", "gas", "heat")

Key = tuple[str, str]
"""Names a quantity: (asset, branch or node; quantity with its unit), such as ("chp", "output_mw")."""
Site = tuple[Carrier, str]
"""A node of one carrier."""

Place = tuple[str | int, ...]
ConfigProblem = tuple[Place, str]

Mark = TypeVar("Mark")

SOLE_NODE = "main"  # the one node of a carrier that has no network
NOTICEABLE_MW = 1e-4  # less is the solver's noise
MAIN_RECORD = "wind"
LISTED_NAMES = 60  # every key of a section, but not every bus of a large grid


class Strict(BaseModel):
    """A frozen section of a config that refuses unknown keys, and text or booleans in place of numbers."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, use_attribute_docstrings=True)

    def problems(self) -> list[ConfigProblem]:
        """What is wrong between its keys."""
        return []

    def model_post_init(self, context: Any) -> None:
        refuse(self.problems())


def _whole_number_as_text(value: Any) -> Any:
    return str(value) if type(value) is int else value


Name = Annotated[str, BeforeValidator(_whole_number_as_text), Field(min_length=1)]
Number = Annotated[float, Field(strict=True)]
NonNegative = Annotated[float, Field(strict=True, ge=0)]
Positive = Annotated[float, Field(strict=True, gt=0)]
Efficiency = Annotated[float, Field(strict=True, gt=0, le=1)]


@dataclass(frozen=True)
class At:
    """Marks a key that names a node. Without a `carrier`, it is the one in the asset's key of that name."""

    carrier: Carrier | None = None
    only_with: tuple[str, ...] = ()
    """The keys of which it needs one, to have such a connection."""
    unless: str | None = None
    """The key with which it has none."""

    def applies(self, asset: Mapping[str, Any]) -> bool:
        is_wanted = not self.only_with or any(asset.get(key) is not None for key in self.only_with)
        return is_wanted and not asset.get(self.unless or "")


_NODE = "Its {}node. Leave it out where the carrier has no network."
AtElectricity = Annotated[Name, At("electricity"), Field(description=_NODE.format("electricity "))]
AtGas = Annotated[Name, At("gas"), Field(description=_NODE.format("gas "))]
AtHeat = Annotated[Name, At("heat"), Field(description=_NODE.format("heat "))]
AtCarrier = Annotated[Name, At(), Field(description=_NODE.format(""))]


@cache
def marked(kind: type[BaseModel], mark: type[Mark]) -> dict[str, Mark]:
    """The keys of a section that are annotated with such a mark."""
    return {key: each for key, field in kind.model_fields.items() for each in field.metadata if isinstance(each, mark)}


def refuse(problems: Sequence[ConfigProblem]) -> None:
    """Raise all problems at once, each at its own key."""
    if problems:
        details = [
            InitErrorDetails(type=PydanticCustomError("problem", "{text}", {"text": text}), loc=place, input=None)
            for place, text in problems
        ]
        raise ValidationError.from_exception_data("config", details)


def out_of_order(section: Strict, *keys: str) -> list[ConfigProblem]:
    """Problems with values that should rise in the order of `keys`; unset ones and series are passed over."""
    given = [(key, getattr(section, key)) for key in keys if isinstance(getattr(section, key), int | float)]
    return [
        ((low_key,), f"{low:g} is above {high_key}, {high:g}; lower the one or raise the other")
        for (low_key, low), (high_key, high) in zip(given, given[1:], strict=False)  # noqa: RUF007
        if low > high
    ]


def suggestion(wrong: str, known: Iterable[str]) -> str:
    """The end of a message about an unknown name."""
    names = list(known)
    if close := difflib.get_close_matches(wrong, names, n=1, cutoff=0.5):
        return f'did you mean "{close[0]}"?'
    more = f" and {len(names) - LISTED_NAMES} more" if len(names) > LISTED_NAMES else ""
    return f"choose from {', '.join(names[:LISTED_NAMES])}{more}"
