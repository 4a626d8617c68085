import re

import pytest

from simulator.cli import progress
from simulator.runs.backtest import Progress
from tests.simulator.store.samples import FIRST, provenance
from tests.simulator.sweep.study import OPTIONS, until, write_study


@pytest.fixture
def lines(monkeypatch, tmp_path):
    """The lines of a log, which come at once. One about the policy `mine` opens the gate that it waits at."""
    written = []
    line_of = progress.Meter._line

    def watched(meter):
        written.append(line_of(meter))
        if "2019-04-02 mine" in written[-1]:
            (tmp_path / "open").touch()
        return written[-1]

    monkeypatch.setattr(progress, "SECONDS_TO_FIRST_LINE", 0.02)
    monkeypatch.setattr(progress, "SECONDS_BETWEEN_LINES", 0.02)
    monkeypatch.setattr(progress.Meter, "_line", watched)
    return written


def stderr_of_a_run(capsys, is_over=lambda: True):
    with progress.show_progress() as show:
        for done in range(2):
            show(Progress(provenance(["[/b]"]), "[/b]", FIRST, done, 4))
        until(is_over)
    printed = capsys.readouterr()
    assert printed.out == ""
    return printed.err


def test_a_pipe_gets_plain_lines(capsys, lines):
    text = stderr_of_a_run(capsys, lambda: lines and "25%" in lines[-1])
    assert "\x1b" not in text
    assert re.fullmatch(r"2019-04-01 \[/b]: 25% done, 0:00:\d\d elapsed, 0:00:\d\d left", text.splitlines()[-1])


def test_a_terminal_gets_a_bar(capsys, monkeypatch):
    monkeypatch.setenv("FORCE_COLOR", "1")
    monkeypatch.setenv("TERM", "xterm")
    text = stderr_of_a_run(capsys)
    assert all(part in text for part in ("\x1b", "2019-04-01 [/b]", "25%", "0:00:0"))


@pytest.mark.parametrize(
    ("command", "line"),
    [
        (["run", "--jobs", "1"], "2019-04-02 mine: 17% done, 0:0"),
        (["run", "--jobs", "2"], "2019-04-02 mine: 17% done, 0:0"),
        (["schedule", "--date", "2019-04-02", "--policy", "mine"], "2019-04-02 mine: 0:0"),
        (["sweep", "--vary", "seed=1"], "2019-04-02 mine (seed=1): 0% done, 0:0"),
    ],
)
def test_a_log_shows_life_in_the_middle_of_a_first_solve(morrow, tmp_path, lines, command, line):
    result = morrow(*command, write_study(tmp_path), "--set", f"{OPTIONS}={{act: wait, gate: '{tmp_path}'}}")
    assert result.exit_code == 0 and line in result.stderr


@pytest.mark.parametrize(
    ("command", "label"), [(["run", "--bound"], ""), (["study", "value"], " (step=Bare forecast)")]
)
def test_a_log_shows_life_during_the_bound(morrow, tmp_path, monkeypatch, lines, command, label):
    def slow_bound(world):
        until(lambda: any("the bound" in line for line in lines))
        raise KeyboardInterrupt

    monkeypatch.setattr("simulator.runs.backtest.bound_of", slow_bound)
    assert re.search(rf"the bound{re.escape(label)}: .*elapsed", morrow(*command, write_study(tmp_path)).stderr)
