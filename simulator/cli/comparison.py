"""The tables that close a run."""

from collections.abc import Iterator, Sequence

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from simulator.analysis.emergencies import NOTICEABLE_MWH, describe_emergency
from simulator.analysis.shown import ENERGIES
from simulator.analysis.summary import Summary
from simulator.analysis.verdict import amount, day_count, describe_bound, money_per_day
from simulator.cli.lines import printable
from simulator.world.synthetic import synthetic_label, synthetic_note


def print_comparison(summary: Summary) -> None:
    console = plain_console()
    days = day_count(summary["days"])
    mark = f", {synthetic_label(summary['synthetic_series'])}" if summary["synthetic"] else ""
    console.print(Text(f"{summary['name']}: {days}, {summary['start']} to {summary['end']}{mark}", style="bold"))
    for table in _tables(summary):
        console.print()
        console.print(table)
    console.print()
    for note in _notes(summary):
        console.print(Text(note))


def _tables(summary: Summary) -> Iterator[Table]:
    policies, energies, ways = summary["policies"], summary["shown"]["energies"], summary["shown"]["reserve"]
    distances = summary.get("bound", {}).get("distances", {})
    currency, daily = summary["currency"], money_per_day(summary["currency"])
    yield plain_table(
        [
            f"Total cost\n{currency}" if currency else "Total\ncost",
            f"Cost\n{daily}",
            f"Dearest 5 %\n{daily if currency else 'of days'}",
            *(f"{ENERGIES[key].heading}\nMWh/day" for key in energies),
        ],
        {name: _totals(policy, summary["days"], energies) for name, policy in policies.items()},
    )
    yield plain_table(
        [
            f"Promised\n{daily}",
            f"Realised\n{daily}",
            *["Above the\nbound, %"] * bool(distances),
            *(f"Reserve {way}\nbought / used" for way in ways),
        ],
        {name: _promises(policy["per_day"], distances.get(name), ways) for name, policy in policies.items()},
    )
    if any("co2_t" in policy["totals"] for policy in policies.values()):
        against = ["Avoided\nt/day", "95 %\ninterval"] if summary["comparisons"] else []
        yield plain_table(
            ["Total CO2\nt", "CO2\nt/day", f"CO2 cost\n{daily}", *against],
            {name: _emissions(policy, summary["comparisons"].get(name)) for name, policy in policies.items()},
        )
    if summary["comparisons"]:
        yield plain_table(
            [f"Saving\n{daily}", "%", "95 %\ninterval", "% of distance\nto perfect"],
            {name: _saving_and_share(comparison) for name, comparison in summary["comparisons"].items()},
            first=f"Against\n{summary['baseline']}",
        )


def plain_console() -> Console:
    """Users' names are printed as they are, never read as markup."""
    return Console(markup=False, emoji=False, highlight=False)


def plain_table(headings: Sequence[str], rows: dict[str, list[str]], first: str = "Policy") -> Table:
    """Long names fold, so that no figure has to."""
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, collapse_padding=True)
    table.add_column(Text(first), overflow="fold")
    for heading in headings:
        table.add_column(Text(heading), justify="right", no_wrap=True)
    for name, cells in rows.items():
        table.add_row(Text(name), *cells)
    return table


def saving_cells(difference: float, percent: float | None, interval: tuple[float, float] | None) -> list[str]:
    """The files hold differences in cost. People are shown savings, which have the other sign."""
    return [
        amount(-difference),
        "n/a" if percent is None else f"{-percent:z.2f}",
        _as_saving(interval),
    ]


def _as_saving(interval: tuple[float, float] | None) -> str:
    return f"{amount(-interval[1])} to {amount(-interval[0])}" if interval else "too short"


def _bounds(comparison: Summary, key: str) -> tuple[float, float] | None:
    interval = comparison["interval_per_day"][key]
    return (interval["low"], interval["high"]) if interval else None


def _emissions(policy: Summary, comparison: Summary | None) -> list[str]:
    cells = [amount(policy["totals"]["co2_t"]), *(amount(policy["per_day"][key]) for key in ("co2_t", "cost_co2"))]
    if comparison:
        cells += [amount(-comparison["difference_per_day"]["co2_t"]), _as_saving(_bounds(comparison, "co2_t"))]
    return cells


def _totals(policy: Summary, days: int, energies: Sequence[str]) -> list[str]:
    total, per_day = policy["adjusted_cost"], policy["per_day"]
    costs = map(amount, (total, total / days, policy["tail_cost"]))
    return [*costs, *(f"{per_day[key]:z,.2f}" for key in energies)]


def _promises(per_day: Summary, distance: Summary | None, ways: Sequence[str]) -> list[str]:
    reserves = [
        " / ".join(f"{per_day[f'reserve_{way}_{what}_mwh']:z,.1f}" for what in ("bought", "used")) for way in ways
    ]
    above = [] if not distance else ["n/a" if distance["percent"] is None else f"{distance['percent']:z.2f}"]
    return [amount(per_day["promised_cost"]), amount(per_day["cost"]), *above, *reserves]


def _saving_and_share(comparison: Summary) -> list[str]:
    bounds, closed = _bounds(comparison, "adjusted_cost"), comparison["distance_closed"]
    return [
        *saving_cells(comparison["difference_per_day"]["adjusted_cost"], comparison["adjusted_cost_percent"], bounds),
        "{:z.0f} ({:z.0f} to {:z.0f})".format(*(100 * closed[key] for key in ("share", "low", "high")))
        if closed
        else "",
    ]


def _notes(summary: Summary) -> list[str]:
    reserve = " Reserve is MWh/day." if summary["shown"]["reserve"] else ""
    notes = [f"Total cost and cost per day are adjusted for closing stock.{reserve}"]
    notes += [describe_bound(summary)] if "bound" in summary else []
    for name, policy in summary["policies"].items():
        notes += [f"{name}: {printable(describe_emergency(each))}." for each in policy["emergencies"]]
        if (breach_mwh := policy["totals"].get("breach_mwh", 0)) >= NOTICEABLE_MWH:
            notes.append(f"{name}: {amount(breach_mwh)} MWh outside its commitments.")
        if short := policy["solves_short_of_optimal"]:
            notes.append(f"{name}: {short} of its solves ended short of optimal, by up to {policy['largest_gap']:.2%}.")
        if cut_gap := policy.get("largest_cut_gap"):
            distance = f"{cut_gap:.2%}" if cut_gap >= 1e-4 else "0.01%"
            notes.append(f"{name}: gas limits kept a solve up to {distance} above its relaxed bound.")
    if summary["synthetic"]:
        notes.append(synthetic_note(summary["synthetic_series"]))
    return notes
