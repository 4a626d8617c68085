from simulator.cli import progress
from simulator.runs.backtest import Progress
from tests.simulator.store.samples import FIRST, provenance


def stderr_of_a_run(capsys):
    with progress.show_progress() as show:
        for done in range(2):
            show(Progress(provenance(["[/b]"]), "[/b]", FIRST, done, 4))
    printed = capsys.readouterr()
    assert printed.out == ""
    return printed.err


def test_a_pipe_gets_plain_lines(capsys, monkeypatch):
    monkeypatch.setattr(progress, "SECONDS_BETWEEN_LINES", 0)
    text = stderr_of_a_run(capsys)
    assert "\x1b" not in text
    assert text.splitlines()[-1].startswith("2019-04-01 [/b]: 25% done, ")


def test_a_terminal_gets_a_bar(capsys, monkeypatch):
    monkeypatch.setenv("FORCE_COLOR", "1")
    monkeypatch.setenv("TERM", "xterm")
    text = stderr_of_a_run(capsys)
    assert all(part in text for part in ("\x1b", "2019-04-01 [/b]", "25%", "left"))
