"""Checks all that widthbench shows of a store against the twin: `python -m tests.twin widthbench.duckdb`.

It works on a copy. The twin is slow, and is meant for stores of up to some thousands of runs.
"""

import argparse
import logging
import shutil
import sys
import tempfile
from pathlib import Path

from harness.store.connection import reading
from tests.twin.checks.everything import all_checks
from tests.twin.checks.outputs import Case


def disagreements(case, checks):
    for check, *arguments in checks:
        try:
            check(case, *arguments)
        except AssertionError as error:
            yield f"{check.__name__} {' '.join(str(one)[:60] for one in arguments)}\n{error}\n"


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.twin", description=__doc__)
    parser.add_argument("store", type=Path)
    store = parser.parse_args().store
    if not store.is_file():
        parser.error(f"{store} is not a file")
    # Streamlit warns on every page that no server is running.
    logging.disable(logging.WARNING)
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(shutil.copyfile(store, Path(folder, "store.duckdb")))
        with reading(copy):
            pass  # Opening it brings an older format up to date.
        case = Case.at(copy)
        checks = list(all_checks(case))
        found = list(disagreements(case, checks))
    print(*found, f"{len(checks) - len(found)} of {len(checks)} checks agree with the twin.", sep="\n")
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
