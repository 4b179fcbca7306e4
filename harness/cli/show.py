"""`widthbench show`."""

import difflib
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from harness.cli.shared.filters import OnlyLabel, OnlyProblem, OnlySuite, pools_in, spec_meant
from harness.cli.shared.options import DEFAULT_STORE, Store
from harness.errors import UsageError, printable
from harness.names import counted, listed

if TYPE_CHECKING:
    import pandas as pd

    from harness.analysis.comparable import Pool


def show(
    instance: Annotated[str, typer.Option(metavar="NAME", help="The instance's name.")],
    solver: Annotated[str, typer.Option(metavar="SPEC", help="A solver in the store.")],
    label: OnlyLabel = None,
    seed: Annotated[
        int | None, typer.Option(metavar="N", help="The run's seed. Default: one that failed, or else the lowest.")
    ] = None,
    db: Store = DEFAULT_STORE,
    problem: OnlyProblem = None,
    suite: OnlySuite = None,
) -> None:
    """Show one run: its status, the checker's complaint, its logs and trace, and the command that repeats it."""
    from harness.display.text.runs import describe_first

    runs = _matching(pools_in(db, problem, suite, label), instance, solver, seed)
    lines = describe_first(db, runs)
    if varying := [name for name in ("problem", "suite", "label", "seed") if runs[name].nunique() > 1]:
        options = "; ".join(f"--{name} {listed(runs[name].astype('str'))}" for name in varying)
        lines += ["", f"This is one of {counted(len(runs), 'run')}. Choose with {options}."]
    print("\n".join(map(printable, lines)))


def _matching(pools: "list[Pool]", instance: str, solver: str, seed: int | None) -> "pd.DataFrame":
    """Find the runs that fit. Those that count in the leaderboard come first, and among them those that failed."""
    import pandas as pd

    from harness.suites.instances.sources import instance_name
    from solvers.specs import unknown

    names = {name for pool in pools for name in pool.instances["instance"]}
    if (name := instance if instance in names else instance_name(Path(instance))) not in names:
        nearest = difflib.get_close_matches(name, names, n=1, cutoff=0)[0]
        raise UsageError(f"these runs have no instance {instance!r}: did you mean {nearest!r}?")
    parts = (
        pool.runs_on(number).assign(problem=pool.problem)
        for pool in pools
        for number in pool.instances.index[pool.instances["instance"] == name]
    )
    runs = pd.concat(parts, ignore_index=True)
    is_meant = runs["solver"].isin([])
    for problem, own in runs.groupby("problem"):
        spec = spec_meant(str(problem), solver, set(own["solver"]))
        is_meant |= (runs["problem"] == problem) & runs["solver"].isin([spec])
    if not is_meant.any():
        raise UsageError(f"on {name}: {unknown('solver', solver, runs['solver'].unique())}")
    runs = runs[is_meant]
    if seed is not None and seed not in set(runs["seed"]):
        seeds = listed(runs["seed"].astype("str"))
        raise UsageError(f"{solver} did not run on {name} with the seed {seed}, but with {seeds}")
    runs = runs if seed is None else runs[runs["seed"] == seed]
    is_fine = (runs["status"] == "ok") & ~runs["abnormal"] & ~runs["refuted"]
    order = {"current": False, "is_fine": True, "recency": False, "seed": True}
    return runs.assign(is_fine=is_fine).sort_values(list(order), ascending=list(order.values()))
