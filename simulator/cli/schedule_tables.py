"""One day's schedule in the terminal. Columns that do not fit go on in a further table."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from rich import box
from rich.cells import cell_len
from rich.table import Table
from rich.text import Text

from scheduler.assets.unit import Unit
from scheduler.markets.clearing import bidders, curves_of, distinct_steps, period_steps
from scheduler.schema.base import CARRIERS, Key
from scheduler.schema.results import Array
from scheduler.system.model import stage_of_assets
from simulator.analysis.amounts import amount, money
from simulator.cli.comparison import plain_console, plain_table
from simulator.cli.lines import printable
from simulator.live.day import LiveDay, describe_history
from simulator.world.synthetic import synthetic_label, synthetic_note

NAME_WIDTH = 18  # longer names fold
_NOTICEABLE = 0.005


class PrintedColumn(NamedTuple):
    name: str
    what: str
    cells: list[str]

    @property
    def width(self) -> int:
        return max(min(cell_len(self.name), NAME_WIDTH), len(self.what), *map(len, self.cells))


def print_schedule(day: LiveDay) -> None:
    console = plain_console()

    def say(text: str, style: str = "") -> None:
        console.print(Text(printable(text), style=style))

    mark = f", {synthetic_label(day.world.synthetic_series)}" if day.world.synthetic else ""
    say(f"{day.world.config.name}: {day.date}, policy {day.policy}{mark}", "bold")
    for line in (*describe_history(day), *_opening(day)):
        say(line)
    times = _times(day)
    currency = day.world.config.currency
    prices = f"Prices in {currency}" if currency else "Prices"
    sections = {
        "Output, MW": list(_output(day)),
        "Expected purchases in MW, and store levels in MWh at the step's end": list(_stock(day)),
        "Reserve bought and nominations, MW": list(_bought(day)),
        f"{prices} per MWh, over each carrier's nodes": list(_prices(day)),
    }
    for title, columns in sections.items():
        console.print()
        say(title if columns else f"{title}: none in this system", "bold")
        for number, some in enumerate(_fitting(columns, console.width - times.width)):
            console.line(1 if number else 0)
            console.print(_table([times, *some]))
    if later := day.schedule.later:
        console.print()
        say("Later days, not committed: output and closing levels in MWh", "bold")
        dates, *columns = _later_days(day, later)
        for some in _fitting(columns, console.width - dates.width):
            console.print(_table([dates, *some]))
    console.print()
    console.print(_costs(day))
    if bids := list(_bids(day)):
        console.print()
        say("Bids", "bold")
        for line in bids:
            say(line)
    console.print()
    for line in _closing_lines(day):
        say(line)


def _opening(day: LiveDay) -> Iterator[str]:
    yield f"Opening state: from {day.opening.source}."
    said: dict[str, list[str]] = {}
    system = day.world.config.system
    pipes = {pipe.name for pipe in (*system.gas.packed, *system.heat.delayed)}  # their networks' levels stand for them
    for (name, quantity), each in system.states().items():
        shown = name not in pipes and (each.settable or each.target is not None)
        if shown and (value := day.opening.state.get((name, quantity))) is not None:
            text = ("on" if value else "off") if quantity == "on" else each.wording.format(value)
            said.setdefault(name, []).append(text)
    yield from (f"  {name}: {', '.join(parts).replace(', for', ' for')}" for name, parts in said.items())
    yield from (f"Warning: {warning}." for warning in day.opening.warnings)


def _times(day: LiveDay) -> PrintedColumn:
    clock = day.world.clock
    local = [time.astimezone(clock.zone) for time in clock.times(day.date)]
    changes = len({time.utcoffset() for time in local}) > 1
    return PrintedColumn("Local", "time", [time.strftime("%H:%M %Z" if changes else "%H:%M") for time in local])


def _figures(values: Array) -> list[str]:
    """Small systems need more decimals."""
    largest = np.abs(values).max()
    decimals = sum(largest < limit for limit in (1, 10, 1000)) if largest else 0
    return [f"{value:z.{decimals}f}" for value in values]


def _output(day: LiveDay) -> Iterator[PrintedColumn]:
    system = day.world.config.system
    fixed = day.schedule.commitments
    expected = day.schedule.expected
    if system.wind_farms:
        wind_mw = system.wind_mw(day.world.forecast(day.date))
        yield PrintedColumn("Wind", "forecast", _figures(wind_mw))
    for name in (unit.name for unit in system.units):
        committed = (name, "scheduled_mw") in fixed
        cells = _figures(fixed[name, "scheduled_mw"] if committed else expected[name, "output_mw"])
        if (name, "on") in fixed:
            cells = [cell if on else "off" for cell, on in zip(cells, fixed[name, "on"], strict=True)]
        yield PrintedColumn(name, "scheduled" if committed else "expected", cells)


def _stock(day: LiveDay) -> Iterator[PrintedColumn]:
    system = day.world.config.system
    expected = day.schedule.expected
    flows = stage_of_assets(system).flows
    for asset in system.assets:
        if asset.heading and not isinstance(asset, Unit):
            weights = next(each for (name, _), each in flows.items() if name == asset.name)
            net_mw = np.sum([sign * expected[key] for key, sign in weights.items()], axis=0)
            yield PrintedColumn(asset.name, asset.heading, _figures(net_mw))
    yield from (PrintedColumn(key[0], "level", _figures(expected[key])) for key in system.levels())


def _later_days(day: LiveDay, later: Mapping[Key, Array]) -> Iterator[PrintedColumn]:
    system = day.world.config.system
    clock = day.world.clock
    dates = [clock.date_of(time) for time in day.later_times]
    firsts = [dates.index(date) for date in dict.fromkeys(dates)]
    yield PrintedColumn("Later", "day", [str(dates[first]) for first in firsts])
    for unit in system.units:
        yield PrintedColumn(
            unit.name,
            "output",
            _figures(np.add.reduceat(later[unit.name, "output_mw"], firsts) * clock.step_minutes / 60),
        )
    for key in system.levels():
        yield PrintedColumn(key[0], "level", _figures(later[key][np.array([*firsts[1:], len(dates)]) - 1]))


def _bought(day: LiveDay) -> Iterator[PrintedColumn]:
    headings = {"reserve_up_mw": "up", "reserve_down_mw": "down", "nominated_mw": "nominated"}
    for (name, quantity), values in day.schedule.commitments.items():
        if quantity in headings:
            yield PrintedColumn(name, headings[quantity], _figures(values))


def _bids(day: LiveDay) -> Iterator[str]:
    times = _times(day).cells
    for link in bidders(day.world.config.system):
        yield f"{link.name}: MW bought, or sold if negative, at up to each price per MWh"
        curves = curves_of(day.schedule, link.name)
        for step in range(0, len(times), period_steps(link, day.world.config.step_minutes)):
            *limited, (_, last_mw) = distinct_steps(curves, step)
            parts = [f"{net_mw:z.1f} to {price:z.0f}" for price, net_mw in limited]
            yield f"{times[step]} " + " | ".join([*parts, f"{last_mw:z.1f} {'above' if limited else 'at any price'}"])


def _prices(day: LiveDay) -> Iterator[PrintedColumn]:
    for carrier in CARRIERS:
        nodes = [values for key, values in day.schedule.prices.items() if key[1] == f"{carrier}_price_per_mwh"]
        if nodes:
            low, high = ([f"{price:z.2f}" for price in pick(nodes, axis=0)] for pick in (np.min, np.max))
            ranges = {"all nodes": low} if low == high else {"lowest": low, "highest": high}
            yield from (PrintedColumn(carrier.capitalize(), what, cells) for what, cells in ranges.items())


def _fitting(columns: Sequence[PrintedColumn], room: int) -> list[list[PrintedColumn]]:
    groups: list[list[PrintedColumn]] = []
    for column in columns:
        if not groups or sum(each.width + 1 for each in (*groups[-1], column)) > room:
            groups.append([])
        groups[-1].append(column)
    return groups


def _table(columns: Sequence[PrintedColumn]) -> Table:
    table = Table(box=box.SIMPLE_HEAD, padding=0, show_edge=False)
    for column in columns:
        heading = Text(f"{printable(column.name)}\n{column.what}")
        table.add_column(heading, justify="right", width=column.width, overflow="fold")
    for row in zip(*(column.cells for column in columns), strict=True):
        table.add_row(*row)
    return table


def _costs(day: LiveDay) -> Table:
    costs = day.schedule.expected_costs
    components = dict.fromkeys(component for (_, component), cost in costs.items() if abs(cost) >= _NOTICEABLE)
    rows = {component: [costs.get((sector, component), 0.0) for sector in CARRIERS] for component in components}
    rows["total"] = [sum(cost for key, cost in costs.items() if key[0] == sector) for sector in CARRIERS]
    cells = {printable(name): [f"{cost:z,.2f}" for cost in (*row, sum(row))] for name, row in rows.items()}
    first = ", ".join(filter(None, ["Expected cost", day.world.config.currency]))
    return plain_table([*map(str.capitalize, CARRIERS), "All"], cells, first)


def _closing_lines(day: LiveDay) -> Iterator[str]:
    schedule = day.schedule
    hours = day.world.config.step_minutes / 60
    for carrier in CARRIERS:
        unserved = [values.sum() for key, values in schedule.expected.items() if key[1] == f"{carrier}_unserved_mw"]
        if (unserved_mwh := hours * sum(unserved)) >= _NOTICEABLE:
            yield f"Expected to go unserved: {amount(unserved_mwh)} MWh of {carrier}."
    if levels := [f"{key[0]} {amount(schedule.expected[key][-1])} MWh" for key in day.world.config.system.levels()]:
        yield f"Left in store at midnight: {', '.join(levels)}."
    if schedule.bids:
        yield "This plan is for the forecast prices. What runs follows what clears; --bids FILE writes the curves."
    if schedule.stats.short_of_optimal:
        yield f"The solve ended short of optimal, by up to {schedule.stats.gap:.2%}."
    if day.world.synthetic:
        yield synthetic_note(day.world.synthetic_series, "Give a measured record and the forecast with --wind.")
    costs = schedule.expected_cost, sum(schedule.committed_costs.values())
    expected, committed = (money(cost, day.world.config.currency) for cost in costs)
    yield f"The day is expected to cost {expected}, of which {committed} is committed."
