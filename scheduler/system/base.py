"""What every part of the schema shares."""

import difflib
import math
from collections.abc import Iterable, Sequence
from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError
from pydantic_core import InitErrorDetails, PydanticCustomError

Carrier = Literal["electricity", "gas", "heat"]
CARRIERS: tuple[Carrier, ...] = ("electricity", "gas", "heat")

Place = tuple[str | int, ...]
Problem = tuple[Place, str]

SOLE_NODE = "main"  # the one node of a carrier that has no network


class Strict(BaseModel):
    """A frozen section of a config that refuses unknown keys, and text or booleans in place of numbers."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, use_attribute_docstrings=True)


def _whole_number_as_text(value: Any) -> Any:
    return str(value) if type(value) is int else value


Name = Annotated[str, BeforeValidator(_whole_number_as_text), Field(min_length=1)]
Number = Annotated[float, Field(strict=True)]
NonNegative = Annotated[float, Field(strict=True, ge=0)]
Positive = Annotated[float, Field(strict=True, gt=0)]
Efficiency = Annotated[float, Field(strict=True, gt=0, le=1)]


def refuse(problems: Sequence[Problem]) -> None:
    """Raise all problems at once, each at its own key."""
    if problems:
        details = [
            InitErrorDetails(type=PydanticCustomError("problem", "{text}", {"text": text}), loc=place, input=None)
            for place, text in problems
        ]
        raise ValidationError.from_exception_data("config", details)


def out_of_order(section: Strict, *keys: str) -> list[Problem]:
    """Problems with values that should rise in the order of `keys`; unset ones are passed over."""
    given = [(key, getattr(section, key)) for key in keys if getattr(section, key) is not None]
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
    return "choose from " + ", ".join(names[:8]) + (", ..." if len(names) > 8 else "")


class Profile(Strict):
    """A value over time. A plain number is short for `constant`, and a list for `daily`."""

    constant: Number | None = None
    """The same value at every step."""
    daily: tuple[Number, ...] | None = None
    """A shape that repeats each local day: 24 hourly or 96 quarter-hourly values from midnight."""
    file: str | None = None
    """A table with a time column, relative to the config file."""
    record: Name | None = None
    """For an uncertain electricity demand: one of the config's `records`, with its forecast and measurement."""
    column: str | None = None
    """The column of `file` to read; needed where it has several."""
    scale: Number = 1.0
    """Multiplies every value."""
    time_column: str | None = None
    """This and the keys below say how to read `file`, as they do under `wind`."""
    timezone: str | None = None
    """See `wind.timezone`."""
    unit: str | None = None
    """See `wind.unit`. It applies to demands."""
    stamps: str | None = None
    """See `wind.stamps`."""
    date_order: str | None = None
    """See `wind.date_order`."""
    decimal: str | None = None
    """See `wind.decimal`."""
    repeated_hour: str | None = None
    """See `wind.repeated_hour`."""
    sheet: str | None = None
    """See `wind.sheet`."""

    def model_post_init(self, context: Any) -> None:
        if sum(form is not None for form in (self.constant, self.daily, self.file, self.record)) != 1:
            refuse([((), "give exactly one of constant, daily, file and record")])
        if self.daily is not None and len(self.daily) not in (24, 96):
            refuse([((), f"a daily shape needs 24 or 96 values, not {len(self.daily)}")])
        if self.file is None:
            given = self.model_dump(exclude_none=True, exclude={"constant", "daily", "record", "scale"})
            refuse([((key,), "says how to read a file, but no file is given") for key in given])

    def lowest(self) -> float:
        """The least value written in the config itself; a file's values are checked when it is read."""
        written = self.daily or (() if self.constant is None else (self.constant,))
        return min((self.scale * value for value in written), default=math.inf)


def _expand_shorthand(value: Any) -> Any:
    if type(value) in (int, float):
        return {"constant": value}
    if isinstance(value, list | tuple):
        return {"daily": value}
    if not isinstance(value, dict | Profile):
        refuse([((), "give a number, a list of 24 or 96 numbers, or {file: PATH, column: NAME}")])
    return value


Series = Annotated[Profile, BeforeValidator(_expand_shorthand)]


def negative(section: Strict, key: str) -> list[Problem]:
    """The problem with a profile that may not go below zero, if it does."""
    profile: Profile | None = getattr(section, key)
    if profile is not None and profile.lowest() < 0:
        return [((key,), f"has the value {profile.lowest():g}; use values of 0 or more")]
    return []
