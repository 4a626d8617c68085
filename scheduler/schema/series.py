"""Values over time: how a config gives one, and what a key declares about the one that it takes."""

import math
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from pydantic import GetCoreSchemaHandler
from pydantic_core import CoreSchema, core_schema

from scheduler.schema.base import Name, Number, Strict, marked, refuse


class Profile(Strict):
    """A value over time. A plain number is short for `constant`, and a list for `daily`."""

    constant: Number | None = None
    """The same value at every step."""
    daily: tuple[Number, ...] | None = None
    """A shape that repeats each local day: 24 hourly or 96 quarter-hourly values from midnight."""
    file: str | None = None
    """A table with a time column, relative to the config file."""
    record: Name | None = None
    """For an uncertain value: one of the config's `records`, with its forecast and measurement."""
    column: str | None = None
    """The column of `file` to read; needed where it has several."""
    scale: Number = 1.0
    """Multiplies every value."""
    time_column: str | None = None
    """This and the keys below say how to read `file`, as they do under `wind`."""
    timezone: str | None = None
    """See `wind.timezone`."""
    unit: str | None = None
    """See `wind.unit`. It applies to power and to prices."""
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
    where: dict[Name, Name] | None = None
    """See `wind.where`."""

    def __hash__(self) -> int:
        return hash((self.constant, self.daily, self.file, self.record, self.column))  # `where` has no hash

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


@dataclass(frozen=True)
class Measure:
    """What a series measures. A key takes a series by being declared `Annotated[Profile, Measure(...)]`."""

    unit: Literal["MW", "per MWh", "per MW h", "per t", ""] = ""
    """What a file's values are converted to."""
    least: float = -math.inf
    supplies: Literal[-1, 0, 1] = 0
    """Whether more of it adds to its carrier's balance, or takes from it."""
    uncertain: bool = False
    """Whether it may follow a record. It is then forecast at gate closure, and known as each step is measured."""
    per_unit: bool = False
    """Whether its record counts as a share of the record's capacity, so that `scale` is its own capacity."""

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        expanded = core_schema.no_info_before_validator_function(_expand_shorthand, handler(Profile))
        checked = core_schema.no_info_after_validator_function(self._check, expanded)
        return checked if source is Profile else core_schema.nullable_schema(checked)

    def _check(self, profile: Profile) -> Profile:
        if profile.lowest() < self.least:
            refuse([((), f"has the value {profile.lowest():g}; use values of {self.least:g} or more")])
        if profile.record and not self.uncertain:
            refuse([(("record",), "this key cannot follow a record; use a file instead")])
        return profile


PRICE = Measure("per MWh")
NOT_NEGATIVE = Measure(least=0.0)


class Series(NamedTuple):
    """One value over time. It is known in advance, unless its profile names a record."""

    profile: Profile
    measure: Measure

    @property
    def least(self) -> float:
        """A record of power holds nothing below zero."""
        return 0.0 if self.profile.record and self.measure.unit == "MW" else self.measure.least

    @property
    def most(self) -> float:
        return self.profile.scale if self.measure.per_unit else math.inf


def series_in(section: Strict) -> dict[str, Series]:
    """By key."""
    declared = marked(type(section), Measure)
    return {key: Series(profile, measure) for key, measure in declared.items() if (profile := getattr(section, key))}
