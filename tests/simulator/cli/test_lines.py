import sys
from pathlib import Path

from simulator.analysis.amounts import estimate
from simulator.cli.comparison import saving_cells
from simulator.cli.lines import print_lines, print_message, wind_lines, without_folder


def test_notes_lose_only_the_folder_that_they_share():
    notes = ["/data/2018/wind.csv: in MW", "/data/2019/wind.csv: in kW", "Credit: a/b"]
    assert without_folder(notes) == ["2018/wind.csv: in MW", "2019/wind.csv: in kW", "Credit: a/b"]
    file = Path.cwd() / "wind.csv"
    assert list(wind_lines(str(file), [f"{file}: in MW"])) == ["Wind: wind.csv", "  wind.csv: in MW"]


def test_lines_fold_between_words(capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "20")
    print_lines(["  it begins on 2019-04-01\x1b"])
    assert capsys.readouterr().out == "  it begins on\n    2019-04-01\n"


def test_a_message_folds_only_on_a_terminal(capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "12")
    print_message("one two three\nfour")
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    print_message("one two three\nfour")
    assert capsys.readouterr().out == "one two three\nfour\n" + "one two\n  three\nfour\n"


def test_a_saving_without_an_interval_says_why():
    assert saving_cells(estimate(0, None)) == ["0.00", "too short", "n/a"]
