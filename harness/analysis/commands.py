"""The `run` commands that add to what a store has, for a reader to copy."""

import json
import shlex
from collections.abc import Collection, Iterator
from pathlib import Path

import pandas as pd

from solvers.specs import format_value


def run_commands(store: Path, runs: pd.DataFrame, *options: str, solvers: Collection[str] = ()) -> Iterator[str]:
    """Yield commands that run these instances, seeds and limits again, with the same solvers or with `solvers`.

    They work in the folder where the runs were made. Imported results and the runs of `tune` get no command.
    """
    for arguments, own in runs[["arguments", "solver", "seed", "time_limit_s", "memory_limit_mb"]].groupby("arguments"):
        if targets := json.loads(str(arguments)):
            asked = [
                *(f"--solver={solver}" for solver in solvers or own["solver"].drop_duplicates().sort_values()),
                *(f"--seed={seed}" for seed in sorted(own["seed"].unique())),
                f"--time-limit={format_value(float(own['time_limit_s'].iloc[0]))}",
                f"--memory-limit={own['memory_limit_mb'].iloc[0]}",
            ]
            yield shlex.join(["widthbench", "run", *targets, *options, *asked, f"--db={store}"])
