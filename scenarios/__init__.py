"""Wind: records of forecast and measurement, and the scenarios drawn from them."""

from scenarios.errors import RecordError, TooLittleHistory
from scenarios.generator import GeneratorSettings, draw_jointly, draw_scenarios, require_history
from scenarios.reading import Reading, ReadOptions, read_record, read_series, read_wind
from scenarios.record import Record, View
from scenarios.reduction import reduce_backward, reduce_forward
from scenarios.scenario_set import ScenarioSet
from scenarios.synthetic import synthetic_record
from scenarios.tails import reduce_keeping_tails

__all__ = [
    "GeneratorSettings",
    "ReadOptions",
    "Reading",
    "Record",
    "RecordError",
    "ScenarioSet",
    "TooLittleHistory",
    "View",
    "draw_jointly",
    "draw_scenarios",
    "read_record",
    "read_series",
    "read_wind",
    "reduce_backward",
    "reduce_forward",
    "reduce_keeping_tails",
    "require_history",
    "synthetic_record",
]
