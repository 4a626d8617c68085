import subprocess
import sys
from pathlib import Path


def test_the_starter_validates_and_runs(morrow):
    assert morrow("init").exit_code == 0
    assert "study.yaml is valid" in morrow("validate", "study.yaml").stdout
    assert morrow("run", "study.yaml", "--start", "2019-04-01", "--end", "2019-04-01").exit_code == 0
    assert Path("outputs/study/daily.csv").exists()


def test_init_never_overwrites(morrow):
    Path("mine.yaml").write_text("mine")
    result = morrow("init", "mine.yaml")
    assert (result.exit_code, Path("mine.yaml").read_text()) == (2, "mine")
    assert "already exists" in result.stderr


def test_validate_reads_the_files_that_a_config_names(morrow):
    for setting in ("wind.paths=[gone.csv]", "system.demands[0].demand_mw={file: gone.csv}"):
        result = morrow("validate", "paper", "--set", setting)
        assert result.exit_code == 2
        assert "gone.csv" in result.stderr


def test_version(morrow):
    assert morrow("--version").stdout.startswith("morrow 0.")


def test_help_imports_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "simulator", "run", "--help"]
    result = subprocess.run(command, capture_output=True, text=True, check=True)
    imported = {line.rpartition("|")[2].strip() for line in result.stderr.splitlines()}
    assert "--wind" in result.stdout and "typer" in imported
    assert not imported & {"numpy", "pandas", "scipy", "scenarios", "scheduler"}
