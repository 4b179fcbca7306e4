"""Follows a user's solver across a change of its SPEC that only comes from a new parameter with a default."""

import json
from collections.abc import Iterable
from contextlib import suppress

import pandas as pd

from solvers.specs import SpecError, parse_spec


def successors(old: Iterable[str], new: pd.DataFrame) -> dict[str, str]:
    """Map each `old` SPEC to the solver in `new` that adds nothing but `defaults` to it, if there is just one."""
    heirs = new.loc[new["defaults"].notna(), ["solver", "defaults"]].drop_duplicates()
    options: dict[str, set[str]] = {}
    for spec in set(old) - set(new["solver"]):
        for heir, defaults in heirs.itertuples(index=False):
            with suppress(SpecError):
                (name, settings), (heirs_name, more) = parse_spec(spec), parse_spec(heir)
                if (
                    name == heirs_name
                    and settings.items() < more.items()
                    and more.keys() - settings <= {*json.loads(defaults)}
                ):
                    options.setdefault(spec, set()).add(heir)
    return {spec: own.pop() for spec, own in options.items() if len(own) == 1}


def under_new_specs(baseline: pd.DataFrame, candidate: pd.DataFrame) -> pd.DataFrame:
    """Return the baseline's runs, with each solver named as the candidate names it."""
    solvers = baseline["solver"].copy()
    for problem, own in candidate.groupby("problem"):
        is_its = baseline["problem"] == problem
        solvers[is_its] = solvers[is_its].replace(successors(solvers[is_its], own))
    return baseline.assign(solver=solvers)


def under_latest_specs(kinds: pd.DataFrame) -> pd.Series:
    """Return the column `solver`, where a SPEC gives way to a successor that first ran after it was last asked for."""
    solvers = kinds["solver"].copy()
    if kinds["defaults"].fillna("[]").ne("[]").any():
        for _, own in kinds.groupby([kinds["suite"], kinds["solver"].str.split(":").str[0]]):
            spans = own.groupby("solver").agg(first=("batch_started_at", "min"), last=("asked_at", "max"))
            for spec, last in spans["last"].sort_values().items():
                later = own[own["solver"].map(spans["first"]) > last]
                # The next to come, of a chain of them.
                for _, batch in later.groupby("batch_started_at"):
                    if heir := successors([str(spec)], batch).get(str(spec)):
                        solvers[own.index[solvers[own.index] == spec]] = heir
                        break
    return solvers
