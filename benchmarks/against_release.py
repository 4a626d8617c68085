"""`morrow run` against release 0.2.0: `rts_linear`, 600 synthetic units, `regional` and `district`.

Each side has its own defaults and shipped configs. The time is the CPU time of the whole process, with one job and one
thread. Windows does not report that of a child process, so this needs Linux or macOS.
"""

import argparse
import compileall
import datetime as dt
import io
import json
import os
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path
from typing import NamedTuple

from benchmarks.common import data_folder
from benchmarks.many_units import write_study

RELEASE = "436bd71"
ROOT = Path(__file__).parents[1]
PERIODS = {
    "rts_linear": (dt.date(2020, 7, 5), 3),
    "units": (dt.date(2019, 4, 1), 2),
    "regional": (dt.date(2019, 12, 1), 7),
    "district": (dt.date(2019, 4, 1), 91),
}
"""The first day, and the number of days."""


class Measured(NamedTuple):
    cpu_s: float
    adjusted_costs: dict[str, float]


def export(folder: Path) -> None:
    found = subprocess.run(["git", "archive", "--format=zip", RELEASE], cwd=ROOT, capture_output=True)
    if found.returncode:
        sys.exit(f"cannot export {RELEASE}; use a clone with its whole history\n{found.stderr.decode()}")
    zipfile.ZipFile(io.BytesIO(found.stdout)).extractall(folder)


def study_arguments(name: str, folder: Path) -> list[str]:
    if name == "units":
        return [str(write_study(folder))]
    data = data_folder().resolve()
    if name == "rts_linear":
        return [str(data / "systems" / name / "study.yaml"), "--policy=deterministic", "--policy=stochastic"]
    return [name, f"--wind={data / 'wind' / 'tennet-2019.csv'}"]


def run(tree: Path, arguments: list[str]) -> Measured:
    for package in ("scenarios", "scheduler", "simulator"):  # as an installation does
        compileall.compile_dir(tree / package, quiet=1)
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "simulator", "run", *arguments, "--jobs=1", "--out=run"]
        before_s = _children_cpu_s()
        done = subprocess.run(command, cwd=folder, env=os.environ | {"PYTHONPATH": str(tree)}, capture_output=True)
        cpu_s = _children_cpu_s() - before_s
        if done.returncode:
            sys.exit(f"{arguments[0]} failed in {tree}\n{done.stderr.decode()}")
        summary = json.loads(Path(folder, "run", "summary.json").read_text(encoding="utf-8"))
    return Measured(cpu_s, {name: policy["adjusted_cost"] for name, policy in summary["policies"].items()})


def _children_cpu_s() -> float:
    times = os.times()
    return times.children_user + times.children_system


def show(title: str, now: Measured, release: Measured) -> None:
    print(f"{title}: {release.cpu_s / now.cpu_s:.1f} times as fast ({now.cpu_s:.1f} s, 0.2.0 {release.cpu_s:.1f} s)")
    print(f"  {'adjusted cost':18}{'now':>14}{'0.2.0':>14}")
    for name, cost in now.adjusted_costs.items():
        before = release.adjusted_costs[name]
        print(f"  {name:18}{cost:14,.0f}{before:14,.0f}{cost / before - 1:+9.2%}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=PERIODS)
    parser.add_argument("--days", type=int, help="default: 3, 2, 7 and 91, in that order")
    given = parser.parse_args()
    if sys.platform == "win32":
        sys.exit("skipped: Windows does not report the CPU time of a child process")
    with tempfile.TemporaryDirectory() as temporary:
        release_tree = Path(temporary, "release")
        export(release_tree)
        for name in [given.only] if given.only else PERIODS:
            start, days = PERIODS[name]
            days = given.days or days
            period = [f"--start={start}", f"--end={start + dt.timedelta(days - 1)}"]
            arguments = study_arguments(name, Path(temporary)) + period
            now = run(ROOT, arguments)
            release = run(release_tree, arguments)
            show(f"{name}, {days} days", now, release)


if __name__ == "__main__":
    main()
