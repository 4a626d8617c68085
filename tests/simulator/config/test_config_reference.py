import runpy
from pathlib import Path

DOCS = Path(__file__).parents[3] / "docs"


def test_the_config_reference_is_current():
    page = (DOCS / "config.md").read_text(encoding="utf-8")
    assert "| `gate_closure_hour` | whole number, ≥ 0, ≤ 23 | `10` | Local hour" in page
    assert runpy.run_path(DOCS / "config_reference.py")["updated"](page) == page, "run `make docs`"
