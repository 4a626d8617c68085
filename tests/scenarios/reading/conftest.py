import pytest


@pytest.fixture
def write(tmp_path):
    """Writes a synthetic table into the test's folder."""

    def write(*lines, name="wind.csv", encoding="utf-8"):
        (tmp_path / name).write_bytes("\n".join(lines).encode(encoding))
        return tmp_path / name

    return write
