"""`python -m morrow` is the `morrow` command."""

from simulator.cli import main

if __name__ == "__main__":
    main()
