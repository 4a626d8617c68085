"""What a tuning prints."""

from pathlib import Path

import typer
from rich.text import Text

from simulator.analysis.intervals import MIN_DAYS
from simulator.analysis.verdict import amount, day_count, money_per_day
from simulator.cli.comparison import plain_console, plain_table
from simulator.cli.lines import print_lines, print_message, printable
from simulator.cli.sweep_table import against
from simulator.sweep.results import difference_cells
from simulator.sweep.tuned_files import TABLE_FILE, YAML_FILE, candidate_name, yaml_to_keep
from simulator.sweep.tuning import Days, Tuning, cost_per_day
from simulator.world.currencies import WARNING
from simulator.world.synthetic import synthetic_note

_VERDICTS = {
    "saves": "The winner is clearly cheaper than the present rule on the held-out days.",
    "no clear difference": "The winner is no clear gain on the held-out days, so the present rule may as well stay.",
    "costs more": "The winner is no gain: it clearly costs more on the held-out days. Keep the present rule.",
    "too short": f"The winner is no clear gain: an interval needs {MIN_DAYS} held-out days. Give a longer period.",
}


def print_tuning(tuning: Tuning, folder: Path) -> None:
    console, daily = plain_console(), money_per_day(tuning.present.currency)
    (policy,) = tuning.present.policies
    print_lines([f"Search for {policy}: {_period(tuning.search_days)}"])
    table = plain_table([f"Cost\n{daily}", ""], {}, first="Candidate")
    for result in tuning.searched:
        cost = amount(cost_per_day(result)) if result.summary else result.status
        table.add_row(Text(printable(candidate_name(tuning, result))), cost, "winner" * (result is tuning.winner))
    console.print(table)
    if tuning.comparison:
        typer.echo(f"\nHeld out: {_period(tuning.held_out_days)}")
        before, after = (amount(cost_per_day(result)) for result in tuning.held_out)
        rows = {"present rule": [before], "winner": [after, *against(difference_cells(tuning.comparison))]}
        console.print(plain_table([f"Cost\n{daily}", f"Saving\n{daily}", "%", "95 %\ninterval"], rows, first="Rule"))
        verdict = _VERDICTS[tuning.comparison["outcome"]]
    else:
        verdict = "No candidate is cheaper than the present rule, so it stays, and the held-out days were not run."
    print_message(f"\n{verdict}")
    typer.echo("Costs are adjusted for closing stock.")
    if summary := tuning.winner.summary:
        if summary["synthetic"]:
            print_lines([synthetic_note(summary["synthetic_series"])])
        print_lines((note for note in summary["notes"] if note.startswith(WARNING)), err=True)
    typer.echo(f"\nTo use the winner, put these entries in place of the config's:\n\n{yaml_to_keep(tuning)}")
    typer.echo(f"They are in {folder / YAML_FILE}, and the costs in {TABLE_FILE} beside it.")
    for result in tuning.searched:
        if result.failure:
            lines = f"Failed: {candidate_name(tuning, result)}\n{result.failure}".splitlines()
            typer.echo("\n  ".join(map(printable, lines)), err=True)


def _period(days: Days) -> str:
    return f"{day_count(len(days))}, {days[0]} to {days[-1]}"
