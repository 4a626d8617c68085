"""`morrow run` as shipped, against the first release as shipped: a season of `district` and a week of `regional`.

Each side has its own configs and defaults, and is timed from the start of its process to the end.
"""

import argparse
import compileall
import datetime as dt
import io
import os
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

from benchmarks.common import data_folder, timed

FIRST_RELEASE = "404f3ed"
ROOT = Path(__file__).parents[1]
STARTS = {"district": dt.date(2019, 4, 1), "regional": dt.date(2019, 12, 1)}


def export(folder: Path) -> None:
    found = subprocess.run(["git", "archive", "--format=zip", FIRST_RELEASE], cwd=ROOT, capture_output=True)
    if found.returncode:
        sys.exit(f"cannot export {FIRST_RELEASE}; use a clone with its whole history\n{found.stderr.decode()}")
    zipfile.ZipFile(io.BytesIO(found.stdout)).extractall(folder)


def run(tree: Path, config: str, days: int) -> tuple[float, float]:
    """Seconds of wall-clock, and of CPU with the workers' included. Windows reports no CPU time of children."""
    for package in ("scenarios", "scheduler", "simulator"):  # as an installation does
        compileall.compile_dir(tree / package, quiet=1)
    wind = data_folder().resolve() / "wind" / "tennet-2019.csv"
    start = STARTS[config]
    flags = [f"--wind={wind}", f"--start={start}", f"--end={start + dt.timedelta(days - 1)}"]
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "simulator", "run", config, *flags]
        before = os.times()
        environment = os.environ | {"PYTHONPATH": str(tree)}
        done, seconds = timed(lambda: subprocess.run(command, cwd=folder, env=environment, capture_output=True))
        after = os.times()
    if done.returncode:
        sys.exit(f"{config} failed in {tree}\n{done.stderr.decode()}")
    return seconds, after.children_user + after.children_system - before.children_user - before.children_system


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--days", type=int, default=91, help="of district; regional gets as many, up to 7")
    parser.add_argument("--only", choices=STARTS)
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        export(Path(folder))
        for config in [given.only] if given.only else STARTS:
            days = given.days if config == "district" else min(given.days, 7)
            (first_s, first_cpu_s), (now_s, now_cpu_s) = (run(tree, config, days) for tree in (Path(folder), ROOT))
            line = f"{config}, {days} days: {now_s / first_s:.2f} of the first release's wall-clock"
            line += f" ({now_s:.1f} s, {first_s:.1f} s)"
            if first_cpu_s:
                line += f", {now_cpu_s / first_cpu_s:.2f} of its CPU ({now_cpu_s:.1f} s, {first_cpu_s:.1f} s)"
            print(line, flush=True)


if __name__ == "__main__":
    main()
