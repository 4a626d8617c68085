"""What a tuning prints."""

from pathlib import Path

import typer

from simulator.analysis.amounts import amount, change, day_count, money_per_day
from simulator.analysis.intervals import MIN_DAYS
from simulator.analysis.verdict import finding
from simulator.cli.comparison import plain_console, plain_table, saving_cells, saving_headings
from simulator.cli.lines import print_lines, print_message, printable
from simulator.sweep.tuned_files import TABLE_FILE, YAML_FILE, candidate_name, yaml_to_keep
from simulator.sweep.tuning import Days, Tuning, cost_per_day
from simulator.world.caveats import warnings_in
from simulator.world.synthetic import synthetic_note

_ADVICE = {
    "saves": "It is clearly cheaper, so use it.",
    "no clear difference": "That is no clear gain, so the present rule may as well stay.",
    "costs more": "Keep the present rule.",
}


def print_tuning(tuning: Tuning, folder: Path) -> None:
    (policy,) = tuning.present.policies
    winner = candidate_name(tuning, tuning.winner)
    print_lines([f"Search for {policy}: {_period(tuning.search_days)}"])
    print_lines([f"Cheapest of {len(tuning.searched)} candidates: {winner}"])
    if tuning.comparison:
        typer.echo(f"Held out: {_period(tuning.held_out_days)}\n")
        daily = money_per_day(tuning.present.currency)
        before, after = (amount(cost_per_day(result)) for result in tuning.held_out)
        rows = {"present rule": [before, "baseline"], "winner": [after, *saving_cells(change(tuning.comparison))]}
        plain_console().print(plain_table([f"Cost\n{daily}", *saving_headings(daily)], rows, first="Held out"))
        typer.echo("\nCosts are adjusted for closing stock.")
    if summary := tuning.winner.summary:
        if summary["synthetic"]:
            print_lines([synthetic_note(summary["synthetic_series"])])
        print_lines(warnings_in(summary["notes"]), err=True)
    if tuning.comparison:
        typer.echo(f"\nTo use the winner, put these entries in place of the config's:\n\n{yaml_to_keep(tuning)}")
    typer.echo(f"The winner is in {folder / YAML_FILE}, and each candidate's cost in {TABLE_FILE}.")
    for result in tuning.searched:
        if result.failure:
            lines = f"Failed: {candidate_name(tuning, result)}\n{result.failure}".splitlines()
            typer.echo("\n  ".join(map(printable, lines)), err=True)
    print_message(_verdict(tuning))


def _verdict(tuning: Tuning) -> str:
    if not (comparison := tuning.comparison):
        return "No candidate is cheaper than the present rule, so it stays, and the held-out days were not run."
    if comparison["outcome"] not in _ADVICE:
        return f"The winner is no clear gain: an interval needs {MIN_DAYS} held-out days. Give a longer period."
    clause = finding("the winner", "the present rule", comparison, tuning.present.currency)
    return f"On the held-out days, {clause}. {_ADVICE[comparison['outcome']]}"


def _period(days: Days) -> str:
    return f"{day_count(len(days))}, {days[0]} to {days[-1]}"
