"""The table that closes a run."""

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from simulator.summary import Summary

_OTHER_SLACKS = {
    "unserved_heat_mwh": "of heat unserved",
    "unserved_gas_mwh": "of gas unserved",
    "dumped_electricity_mwh": "of electricity dumped",
    "dumped_heat_mwh": "of heat dumped",
    "dumped_gas_mwh": "of gas dumped",
    "breach_mwh": "outside its commitments",
}
_NOTICEABLE_MWH = 0.005


def print_comparison(summary: Summary) -> None:
    console = Console(markup=False, emoji=False, highlight=False)
    days = f"{summary['days']} day{'s' if summary['days'] != 1 else ''}"
    wind = ", synthetic wind" if summary["synthetic"] else ""
    console.print(Text(f"{summary['name']}: {days}, {summary['start']} to {summary['end']}{wind}", style="bold"))
    console.print(_table(summary))
    for note in _notes(summary):
        console.print(Text(note))


def _table(summary: Summary) -> Table:
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
    table.add_column("Policy", overflow="fold")
    for heading in ("Total\ncost", "Cost\nper day", "Against\nbaseline", "Shed\nMWh/day", "Curtailed\nMWh/day"):
        table.add_column(heading, justify="right", overflow="fold")
    for name, policy in summary["policies"].items():
        table.add_row(
            Text(name),
            _amount(policy["adjusted_cost"]),
            _amount(policy["adjusted_cost"] / summary["days"]),
            _against_baseline(summary, name),
            _amount(policy["per_day"]["shed_mwh"]),
            _amount(policy["per_day"]["curtailed_mwh"]),
        )
    return table


def _against_baseline(summary: Summary, name: str) -> str:
    if name == summary["baseline"]:
        return "baseline"
    percent = summary["comparisons"][name]["adjusted_cost_percent"]
    return "n/a" if percent is None else f"{percent:+z.2f} %"


def _amount(value: float) -> str:
    return f"{value:z,.0f}" if abs(value) >= 100_000 else f"{value:z,.2f}"


def _notes(summary: Summary) -> list[str]:
    notes = ["Costs are adjusted for closing stock."]
    for name, policy in summary["policies"].items():
        totals = policy["totals"]
        slacks = [
            f"{_amount(totals[key])} MWh {words}"
            for key, words in _OTHER_SLACKS.items()
            if totals.get(key, 0) >= _NOTICEABLE_MWH
        ]
        if slacks:
            notes.append(f"{name}: in all, {', '.join(slacks)}.")
        if short := policy["solves_short_of_optimal"]:
            notes.append(f"{name}: {short} of its solves ended short of optimal, by up to {policy['largest_gap']:.2%}.")
    if summary["synthetic"]:
        notes.append("The wind is synthetic. Give a measured record with --wind.")
    return notes
