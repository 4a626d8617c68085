import subprocess

import pytest

from simulator.runs.shell import quoted


@pytest.mark.parametrize(
    ("path", "written"),
    [
        (r"outputs\run-2", r"outputs\run-2"),
        (r"C:\My runs\a", r'"C:\My runs\a"'),
        (r"R&D\it's", '"R&D\\it\'s"'),
        ("\\\\server\\c$\\", r'"\\server\c$\\"'),
    ],
)
def test_windows_gets_double_quotes_or_none(path, written):
    assert quoted(path, windows=True) == written


@pytest.mark.parametrize("path", ["a/b", "my run", "it's", "$HOME", 'a"b', "a\\", "Wärme (1)", "*", "~"])
def test_a_posix_shell_reads_the_path_back(path):
    assert subprocess.check_output(f"printf %s {quoted(path, windows=False)}", shell=True, text=True) == path
