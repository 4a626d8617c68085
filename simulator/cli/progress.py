"""Progress on standard error: a bar on a terminal, and a plain line now and then elsewhere."""

import datetime as dt
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import rich.progress
from rich.console import Console
from rich.text import Text

from simulator.run import Progress

SECONDS_BETWEEN_LINES = 10.0


@contextmanager
def show_progress() -> Iterator[Callable[[Progress], None]]:
    console = Console(stderr=True, markup=False, emoji=False, highlight=False, soft_wrap=True)
    bar = rich.progress.Progress(
        rich.progress.TextColumn("{task.description}", markup=False),
        rich.progress.BarColumn(),
        rich.progress.TaskProgressColumn(),
        rich.progress.TimeRemainingColumn(),
        rich.progress.TextColumn("left"),
        console=console,
        transient=True,
        refresh_per_second=4,
        speed_estimate_period=120,
    )
    task = bar.add_task("", total=None)
    started = last_line = 0.0

    def show(now: Progress) -> None:
        nonlocal started, last_line
        if now.done == 0:
            console.print(Text(_opening(now)))
            started = last_line = time.monotonic()
            if console.is_interactive:
                bar.start()
        if console.is_interactive:
            width = max(map(len, now.run.config.policies))
            bar.update(task, description=f"{now.date} {now.policy:<{width}}", completed=now.done, total=now.total)
        elif now.done and time.monotonic() - last_line >= SECONDS_BETWEEN_LINES:
            last_line = time.monotonic()
            left = dt.timedelta(seconds=round((last_line - started) * (now.total - now.done) / now.done))
            console.print(Text(f"{now.date} {now.policy}: {now.done / now.total:.0%} done, {left} left"))

    try:
        yield show
    finally:
        if bar.live.is_started:
            bar.stop()


def _opening(now: Progress) -> str:
    run = now.run
    return f"Replaying {run.config.name} from {run.first_date} to {run.last_date}\nWind: {run.wind_source}"
