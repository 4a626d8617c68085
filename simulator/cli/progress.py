"""Progress on standard error: a bar on a terminal, and a plain line now and then elsewhere."""

import datetime as dt
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager

import rich.progress
from rich.console import Console
from rich.text import Text

from scenarios.smard import OnChunk
from simulator.cli.lines import print_lines, wind_lines
from simulator.replay.effort import seconds_per_day
from simulator.runs.backtest import Progress

SECONDS_BETWEEN_LINES = 10.0
LONG_SECONDS = 3600


def warn_if_long(seconds: float) -> None:
    if seconds >= LONG_SECONDS:
        hours = float(f"{seconds / 3600:.1g}")
        warning = f"This may take hours: roughly {hours:,.0f} h on one core, judged by its size alone."
        remedy = "Fewer days or scenarios are quicker. Many scenarios cost most with risk_weight or unit commitment."
        print_lines([warning, remedy], err=True)


@contextmanager
def show_progress() -> Iterator[Callable[[Progress], None]]:
    def show(now: Progress) -> None:
        run = now.run
        if now.done == now.kept:
            opening = f"Replaying {run.config.name} from {run.first_date} to {run.last_date}"
            opening += f", resuming at {now.date}" if now.kept else ""
            warn_if_long(seconds_per_day(run.config) * (now.total - now.done) / len(run.config.policies))
            meter.start([opening, *wind_lines(run.wind_source, run.notes)], now.kept)
        meter.update(f"{now.date} {now.policy:<{max(map(len, run.config.policies))}}", now.done, now.total)

    with closing(Meter()) as meter:
        yield show


@contextmanager
def show_cases() -> Iterator[Callable[[int, int], None]]:
    def show(done: int, total: int) -> None:
        if done == 0:
            meter.start([f"Cases to run: {total}"])
        meter.update(f"{done} of {total} cases", done, total)

    with closing(Meter()) as meter:
        yield show


@contextmanager
def show_download() -> Iterator[OnChunk]:
    def show(done: int, total: int) -> None:
        if done == 0:
            meter.start([f"Getting {total} weekly chunks from SMARD, or from the cache"])
        meter.update("SMARD", done, total)
        if done == total:
            meter.close()

    with closing(Meter()) as meter:
        yield show


class Meter:
    def __init__(self) -> None:
        self._console = Console(stderr=True, markup=False, emoji=False, highlight=False, soft_wrap=True)
        self._bar = rich.progress.Progress(
            rich.progress.TextColumn("{task.description}", markup=False),
            rich.progress.BarColumn(),
            rich.progress.TaskProgressColumn(),
            rich.progress.TimeRemainingColumn(),
            rich.progress.TextColumn("left"),
            console=self._console,
            transient=True,
            refresh_per_second=4,
            speed_estimate_period=120,
        )
        self._task = self._bar.add_task("", total=None)
        self._started = self._last_line = 0.0
        self._done_before = 0

    def start(self, lines: Iterable[str], done: int = 0) -> None:
        """`done` is what was finished before, which says nothing of the speed."""
        self._done_before = done
        self._bar.reset(self._task, completed=done)
        print_lines(lines, err=True)
        self._started = self._last_line = time.monotonic()
        if self._console.is_interactive:
            self._bar.start()

    def update(self, label: str, done: int, total: int) -> None:
        if self._console.is_interactive:
            self._bar.update(self._task, description=label, completed=done, total=total)
        elif (new := done - self._done_before) and time.monotonic() - self._last_line >= SECONDS_BETWEEN_LINES:
            self._last_line = time.monotonic()
            left = dt.timedelta(seconds=round((self._last_line - self._started) * (total - done) / new))
            self._console.print(Text(f"{label.rstrip()}: {done / total:.0%} done, {left} left"))

    def close(self) -> None:
        if self._bar.live.is_started:
            self._bar.stop()
