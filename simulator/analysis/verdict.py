"""A run's result as one plain sentence."""

from collections.abc import Mapping
from typing import Any

from simulator.analysis.intervals import MIN_DAYS
from simulator.world.synthetic import synthetic_label


def verdict(summary: Mapping[str, Any]) -> str:
    days, baseline, policies = summary["days"], summary["baseline"], summary["policies"]
    if not days:
        return "No day was finished by every policy, so there is nothing to compare."
    span, currency = day_count(days), summary.get("currency")
    span += "" if summary["complete"] else f" (of {summary['days_planned']} planned)"
    span += f" of {synthetic_label(summary['synthetic_series'])}" if summary["synthetic"] else ""
    if not summary["comparisons"]:
        cost = money(policies[baseline]["adjusted_cost"] / days, currency)
        return f"Over {span}, {baseline} costs {cost} a day; there is no other policy to compare it with."
    name = featured_policy(summary)
    if days < MIN_DAYS:
        return f"With {span}, the run is too short to compare {name} with {baseline}; that takes {MIN_DAYS} days."
    known = "wind" if summary["wind_source"] else "outcome"
    subject = f"{name}, which knows the {known} in advance," if policies[name]["kind"] == "perfect" else name
    return f"Over {span}, {_finding(subject, baseline, summary['comparisons'][name], currency)}."


def featured_policy(summary: Mapping[str, Any]) -> str:
    """The first policy after the baseline that is not `perfect`, or else `perfect`, or else the baseline."""
    names: Mapping[str, Any] = summary["comparisons"] or summary["policies"]
    return min(names, key=lambda name: summary["policies"][name]["kind"] == "perfect")


def amount(value: float, sign: str = "") -> str:
    """Large amounts lose their decimals, and small ones keep two digits."""
    if 1e-4 <= abs(value) < 0.1:
        return f"{value:{sign}.2g}"
    return f"{value:{sign}z,.{0 if abs(value) >= 1000 else 2}f}"


def money(value: float, currency: str | None) -> str:
    return f"{amount(value)} {currency}" if currency else amount(value)


def money_per_day(currency: str | None) -> str:
    """For a heading."""
    return f"{currency}/day" if currency else "per day"


def day_count(days: int) -> str:
    return f"{days} day{'s' if days != 1 else ''}"


def _finding(subject: str, baseline: str, comparison: Mapping[str, Any], currency: str | None) -> str:
    mean = comparison["difference_per_day"]["adjusted_cost"]
    interval = comparison["interval_per_day"]["adjusted_cost"]
    low, high = interval["low"], interval["high"]
    if comparison["outcome"] == "no clear difference":
        spread = f"a saving of {money(-mean, currency)} a day; 95 % interval {amount(-high)} to {amount(-low)}"
        return f"there is no clear difference in cost between {subject} and {baseline} ({spread})"
    percent = comparison["adjusted_cost_percent"]
    relative = "" if percent is None else f"{amount(abs(percent))} %; "
    detail = f"({relative}95 % interval {' to '.join(map(amount, sorted([abs(low), abs(high)])))})"
    if comparison["outcome"] == "costs more":
        return f"{subject} costs more than {baseline}, by {money(mean, currency)} a day {detail}"
    closed = comparison["distance_closed"]
    closing = f", closing {100 * closed['share']:.0f} % of the distance to perfect foresight" if closed else ""
    return f"{subject} saves {money(-mean, currency)} a day against {baseline} {detail}{closing}"


def describe_bound(summary: Mapping[str, Any]) -> str:
    bound = summary["bound"]
    if bound["adjusted_cost"] is None:
        return f"There is no bound, as {bound['notes'][0]}."
    relaxed = f" It is relaxed: {'; '.join(bound['notes'])}." if bound["notes"] else ""
    cost = money(bound["adjusted_cost"] / summary["days"], summary["currency"])
    return f"Bound: with hindsight, no policy could cost less than {cost} a day.{relaxed}"
