import json
import subprocess
import sys
import sysconfig
from pathlib import Path

ROOT = Path(__file__).parents[1]


def test_the_installed_wheel_runs_in_any_folder(tmp_path):
    site, work = tmp_path / "site", tmp_path / "work"
    work.mkdir()
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True)
    install = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--no-index", "--target", site]
    subprocess.run([*install, *tmp_path.glob("*.whl")], check=True)

    # -S passes over the editable install's path file, so the checkout is out of reach.
    environment = {"PYTHONPATH": f"{site}:{sysconfig.get_path('purelib')}"}
    for arguments in (["init"], ["run", "--policy", "deterministic", "--start", "2019-04-01", "--end", "2019-04-01"]):
        command = [sys.executable, "-S", site / "bin" / "morrow", *arguments]
        subprocess.run(command, cwd=work, env=environment, check=True)

    (summary,) = work.glob("outputs/*/summary.json")
    assert json.loads(summary.read_text())["complete"]
    assert (work / "study.yaml").exists()
