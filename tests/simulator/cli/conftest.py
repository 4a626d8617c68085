import pytest
from typer.testing import CliRunner

from simulator.cli import app


@pytest.fixture
def morrow(tmp_path, monkeypatch):
    """Runs the command in an empty folder."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "80")
    return lambda *arguments: CliRunner().invoke(app, list(arguments), catch_exceptions=False)
