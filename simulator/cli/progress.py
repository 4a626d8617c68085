"""Progress on standard error: a bar on a terminal, and a plain line now and then elsewhere."""

import datetime as dt
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager

import rich.progress
from rich.console import Console
from rich.table import Column
from rich.text import Text

from scenarios.smard import OnChunk
from simulator.cli.lines import print_lines, printable, wind_lines
from simulator.replay.activity import listening
from simulator.replay.effort import seconds_per_day
from simulator.runs.backtest import Progress

SECONDS_TO_FIRST_LINE = 5.0
SECONDS_BETWEEN_LINES = 10.0
BAR_COLUMNS = 44  # of a terminal's line, for all but the label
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
        meter.update(f"{now.date} {now.policy}", now.done, now.total)

    with closing(Meter()) as meter, listening(meter.describe):
        yield show


@contextmanager
def show_cases() -> Iterator[Callable[[int, int], None]]:
    def show(done: int, total: int) -> None:
        if done == 0:
            meter.start([f"Cases to run: {total}"])
        meter.update(f"{done} of {total} cases", done, total)

    with closing(Meter()) as meter, listening(meter.describe):
        yield show


@contextmanager
def show_solve(label: str) -> Iterator[None]:
    with closing(Meter()) as meter:
        meter.describe(label)
        yield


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
    """It writes from a thread of its own, so it shows life while the caller waits for a solver or a worker."""

    def __init__(self) -> None:
        self._console = Console(stderr=True, markup=False, emoji=False, highlight=False, soft_wrap=True)
        label = Column(no_wrap=True, overflow="ellipsis", width=max(20, min(self._console.width - BAR_COLUMNS, 70)))
        self._bar = rich.progress.Progress(
            rich.progress.TextColumn("{task.description}", markup=False, table_column=label),
            rich.progress.BarColumn(),
            rich.progress.TaskProgressColumn(),
            rich.progress.TimeElapsedColumn(),
            _TimeLeft(),
            console=self._console,
            transient=True,
            refresh_per_second=4,
            speed_estimate_period=120,
        )
        self._task = self._bar.add_task("", total=None)
        self._started = 0.0
        self._done_before = 0
        self._is_shown = False
        self._closing = threading.Event()
        self._writer: threading.Thread | None = None

    def start(self, lines: Iterable[str], done: int = 0) -> None:
        """`done` is what was finished before, which says nothing of the speed."""
        self.close()
        self._done_before = done
        self._bar.reset(self._task, completed=done)
        print_lines(lines, err=True)
        self._started = time.monotonic()
        self._is_shown = True
        if self._console.is_interactive:
            self._bar.start()
        else:
            self._closing.clear()
            self._writer = threading.Thread(target=self._write_lines, daemon=True)
            self._writer.start()

    def describe(self, label: str) -> None:
        """Say what is being worked on. That alone starts the meter."""
        self._bar.update(self._task, description=printable(label))
        if not self._is_shown:
            self.start([])

    def update(self, label: str, done: int, total: int) -> None:
        self._bar.update(self._task, description=printable(label), completed=done, total=total)

    def close(self) -> None:
        self._is_shown = False
        self._closing.set()
        if self._writer:
            self._writer.join()
        if self._bar.live.is_started:
            self._bar.stop()

    def _write_lines(self) -> None:
        pause_seconds = SECONDS_TO_FIRST_LINE
        while not self._closing.wait(pause_seconds):
            self._console.print(Text(self._line()))
            pause_seconds = SECONDS_BETWEEN_LINES

    def _line(self) -> str:
        (task,) = self._bar.tasks
        elapsed_seconds = time.monotonic() - self._started
        parts = [f"{_clock(elapsed_seconds)} elapsed"]
        if task.total:
            parts.insert(0, f"{task.completed / task.total:.0%} done")
            if new := task.completed - self._done_before:
                parts.append(f"{_clock(elapsed_seconds * (task.total - task.completed) / new)} left")
        return f"{task.description}: {', '.join(parts)}"


class _TimeLeft(rich.progress.ProgressColumn):
    """Empty until there is a speed to judge by."""

    def render(self, task: rich.progress.Task) -> Text:
        seconds = task.time_remaining
        return Text("" if seconds is None else f"{_clock(seconds)} left", style="progress.remaining")


def _clock(seconds: float) -> str:
    return str(dt.timedelta(seconds=round(seconds)))
