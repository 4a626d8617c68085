"""`python -m benchmarks [NAME...]` runs the benchmarks of speed, one after the other. `--list` only names them."""

import argparse
import ast
import subprocess
import sys
from pathlib import Path

SPEED = (
    *("against_release", "against_pyomo", "against_egret", "against_pypsa", "against_milp"),
    *("growth", "pipes", "reading"),
)
FOLDER = Path(__file__).parent


def listing(chosen: list[str]) -> str:
    """Every module that can be run, with the first line of its docstring."""
    lines: dict[bool, list[str]] = {True: [], False: []}
    for path in sorted(FOLDER.glob("[!_]*.py")):
        if 'if __name__ == "__main__":' in (source := path.read_text(encoding="utf-8")):
            summary = (ast.get_docstring(ast.parse(source)) or "").partition("\n")[0]
            lines[path.stem in chosen].append(f"  {path.stem:23}{summary}")
    others = "Does not run these; start each with python -m benchmarks.NAME:"
    return "\n".join(["Runs:", *lines[True], others, *lines[False]])


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"default: {', '.join(SPEED)}")
    parser.add_argument("--list", action="store_true")
    given = parser.parse_args()
    if unknown := sorted(set(given.names) - set(SPEED)):
        parser.error(f"no benchmark of speed is called {', '.join(unknown)}; choose from {', '.join(SPEED)}")
    chosen = given.names or list(SPEED)
    failed = []
    print(listing(chosen))
    for name in () if given.list else chosen:
        print(f"\n{name}", flush=True)
        if subprocess.run([sys.executable, "-m", f"benchmarks.{name}"]).returncode:
            failed.append(name)
    if failed:
        sys.exit(f"did not finish: {', '.join(failed)}")


if __name__ == "__main__":
    main()
