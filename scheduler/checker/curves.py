"""What a unit with a part-load curve takes or costs, read straight off the curve."""

from collections.abc import Mapping

import numpy as np

from scheduler.checker.audit import Values
from scheduler.schema.results import Array


def through(points: Mapping[float, float], x: Values) -> Array:
    """Straight lines from point to point. Outside the points, in proportion to the nearest one."""
    xs = sorted(points)
    nearest = np.clip(x, xs[0], xs[-1])
    return np.asarray(np.interp(nearest, xs, [points[each] for each in xs]) * x / nearest)


def per_hour(points: Mapping[float, float], min_mw: float, load_mw: Array, on: Array) -> Array:
    """Below its minimum, and while it should be off, each MWh takes what one does at the minimum."""
    lowest_mw = min_mw or min(points)
    in_a_breach = (on == 0) | (load_mw < min_mw)
    return np.where(in_a_breach, load_mw * through(points, lowest_mw) / lowest_mw, through(points, load_mw))
