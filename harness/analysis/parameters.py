"""How a solver's results change with W."""

import pandas as pd

from harness.analysis.leaderboards import Leaderboard
from solvers.specs import format_spec, parse_spec


def effect_of_w(board: Leaderboard) -> pd.DataFrame:
    """The table's rows for solvers that have a W, by rising W. `series` is the SPEC without its W."""
    values = board.runs.dropna(subset="W").groupby("solver", as_index=False)["W"].first()
    table = board.table.merge(values, on="solver")
    table["series"] = [_without_w(spec) for spec in table["solver"]]
    return table.sort_values(by=["series", "W"], ignore_index=True)


def _without_w(spec: str) -> str:
    name, settings = parse_spec(spec)
    return format_spec(name, {key: value for key, value in settings.items() if key != "W"})
