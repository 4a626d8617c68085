"""A run's result as one plain sentence."""

from collections.abc import Mapping
from typing import Any

from simulator.analysis.amounts import change, day_count, money
from simulator.analysis.intervals import MIN_DAYS
from simulator.world.synthetic import synthetic_label


def verdict(summary: Mapping[str, Any]) -> str:
    days = summary["days"]
    baseline = summary["baseline"]
    policies = summary["policies"]
    if not days:
        return "No day was finished by every policy, so there is nothing to compare."
    span = day_count(days)
    currency = summary.get("currency")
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
    return f"Over {span}, {finding(subject, baseline, summary['comparisons'][name], currency)}."


def featured_policy(summary: Mapping[str, Any]) -> str:
    """The first policy after the baseline that is not `perfect`, or else `perfect`, or else the baseline."""
    names: Mapping[str, Any] = summary["comparisons"] or summary["policies"]
    return min(names, key=lambda name: summary["policies"][name]["kind"] == "perfect")


def finding(subject: str, baseline: str, comparison: Mapping[str, Any], currency: str | None) -> str:
    """A clause on a comparison that has an interval."""
    outcome = comparison["outcome"]
    mean, span, percent = change(comparison, sign=1 if outcome == "costs more" else -1)
    daily = f"{money(mean, currency)} a day"
    interval = f"95 % interval {span}"
    if outcome == "no clear difference":
        spread = "they cost the same" if span == "0.00 to 0.00" else f"a saving of {daily}; {interval}"
        return f"there is {outcome} in cost between {subject} and {baseline} ({spread})"
    detail = f"({interval})" if comparison["adjusted_cost_percent"] is None else f"({percent} %; {interval})"
    if outcome == "costs more":
        return f"{subject} costs more than {baseline}, by {daily} {detail}"
    closed = comparison["distance_closed"]
    closing = f", closing {100 * closed['share']:.0f} % of the distance to perfect foresight" if closed else ""
    return f"{subject} saves {daily} against {baseline} {detail}{closing}"


def describe_bound(summary: Mapping[str, Any]) -> str:
    bound = summary["bound"]
    if bound["adjusted_cost"] is None:
        return f"There is no bound, as {bound['notes'][0]}."
    relaxed = f" It is relaxed: {'; '.join(bound['notes'])}." if bound["notes"] else ""
    short = " On a short run it is optimistic, as it knows when the run ends." if summary["days"] < MIN_DAYS else ""
    cost = money(bound["adjusted_cost"] / summary["days"], summary["currency"])
    return f"Bound: with hindsight, no policy could cost less than {cost} a day.{relaxed}{short}"
