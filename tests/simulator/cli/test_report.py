import json
import shutil

RUN = ("run", "paper", "--policy", "deterministic", "--start", "2019-04-01", "--end", "2019-04-01", "--out", "run")


def test_the_store_alone_gives_the_same_report_again(morrow, tmp_path):
    morrow(*RUN)
    (tmp_path / "sent").mkdir()
    shutil.copy(tmp_path / "run/run.sqlite", tmp_path / "sent")
    result = morrow("report", "sent")
    assert (result.exit_code, result.stdout) == (0, "The report is sent/report.html\n")
    assert (tmp_path / "sent/report.html").read_bytes() == (tmp_path / "run/report.html").read_bytes()


def test_a_folder_without_a_run_is_refused(morrow):
    result = morrow("report", "nowhere")
    assert result.exit_code == 2
    assert "give the folder of a run" in result.stderr


def test_a_report_that_cannot_be_written_loses_nothing_else(morrow, tmp_path, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr("simulator.runs.files.REPORT_FILE", "too long for a file name" * 20)
        result = morrow(*RUN)
    assert result.exit_code == 1
    assert "morrow report run" in result.stderr
    assert json.loads((tmp_path / "run/summary.json").read_text())["complete"]
    assert (tmp_path / "run/daily.csv").exists()
    assert morrow("report", "run").exit_code == 0
