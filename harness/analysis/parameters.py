"""How a solver's results change with W."""

from contextlib import suppress

import pandas as pd

from harness.analysis.leaderboards import Leaderboard
from solvers.specs import SpecError, format_spec, parse_spec


def effect_of_w(board: Leaderboard) -> pd.DataFrame:
    """The table's rows for solvers that have a W, by rising W. `series` is the SPEC without its W."""
    values = pd.to_numeric(board.table["solver"].map(lambda spec: _settings_of(spec).get("W")), errors="coerce")
    table = board.table.assign(W=values.astype(float)).dropna(subset="W")
    table["series"] = [_without_w(spec) for spec in table["solver"]]
    return table.sort_values(by=["series", "W"], ignore_index=True)


def _settings_of(spec: str) -> dict[str, str]:
    with suppress(SpecError):
        return parse_spec(spec)[1]
    return {}


def _without_w(spec: str) -> str:
    name, settings = parse_spec(spec)
    return format_spec(name, {key: value for key, value in settings.items() if key != "W"})
