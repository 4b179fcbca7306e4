"""How results change with a solver's parameter or an instance's feature."""

from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from harness.analysis.features import bins, groups, is_numeric
from harness.analysis.figures.metrics import METRIC, metric_cells
from harness.analysis.leaderboards import Leaderboard, leaderboard
from harness.names import natural_key
from solvers.registry import solvers_for
from solvers.specs import SpecError, format_spec, format_value, parse_spec

INSTANCE_MEASURES = ("width", "bags")
"""These measures describe the instance, so they are the same for every solver."""
_DEFAULT = "default"
MOST_POINTS, _MOST_NAMES, _MOST_GROUPS = 12, 30, 8


class Axis(NamedTuple):
    name: str
    is_parameter: bool = False


def settings_of(spec: str) -> dict[str, str]:
    with suppress(SpecError):
        return parse_spec(spec)[1]
    return {}


def narrowed(board: Leaderboard, only_proved: bool, only_forests: bool) -> Leaderboard | None:
    """Keep only the instances that all solvers prove, or only the forests. Return None if no instance is left."""
    pool, solvers = board.pool, board.cells.solvers
    if only_proved:
        pool = pool.narrowed(board.instance_numbers[(board.cells.optimal == 1).all(axis=0)], "those that all prove")
    if only_forests:
        pool = pool.narrowed(board.instance_numbers[board.instances["width"] <= 1], "the forests")
    if pool is board.pool:
        return board
    return replace(leaderboard(pool, solvers), notes=board.notes) if pool.size(solvers) else None


def trend(board: Leaderboard, axis: Axis, split: str | None = None, with_metrics: bool = False) -> pd.DataFrame:
    """Return a row for each `group` of instances, `solver` and `x`, in the order in which lines join them.

    A line is a `series`: the solver, less the parameter on the axis. A solver that has no such parameter has no x.
    Where a feature has many values, x is the median of a range of them. Only the instances that have the features asked
    for count. A mean is over all of a row's `instances` or is NaN, as the value and the memory are where the row has
    `failures`.
    """
    cells, features = board.cells, board.pool.features.loc[board.instance_numbers].reset_index(drop=True)
    features = features.dropna(subset=[name for name in (split, None if axis.is_parameter else axis.name) if name])
    keys = pd.DataFrame({"group": groups(features[split], _MOST_GROUPS) if split else "", "x": 0}, index=features.index)
    if not axis.is_parameter:
        keys["x"] = _places(features[axis.name])
    with np.errstate(invalid="ignore", divide="ignore"):
        per_vertex = cells.value / board.instances["n"].to_numpy()
    means = {
        "score": cells.score,
        "value": cells.value,
        "value_share": per_vertex,
        "optimal_share": cells.optimal,
        "peak_mb": np.where(cells.failures > 0, np.nan, cells.peak_mb),
        **_against_the_others(cells.solvers, cells.score.round(9)),
    }
    if with_metrics:
        means |= {METRIC + name: matrix for name, matrix in metric_cells(board).items()}

    def by_key(matrix: np.ndarray) -> Any:
        return pd.DataFrame(matrix.T[keys.index], keys.index, cells.solvers).groupby([keys["group"], keys["x"]])

    measures = {name: by_key(matrix).mean(skipna=False) for name, matrix in means.items()}
    measures["median_s"] = by_key(cells.seconds).median().replace(np.inf, np.nan)
    measures["failures"] = by_key(cells.failures.astype(int)).sum()
    table = pd.DataFrame({name: measure.stack() for name, measure in measures.items()})
    table = table.rename_axis(["group", "x", "solver"]).reset_index()
    own = features.reindex(columns=INSTANCE_MEASURES).groupby([keys["group"], keys["x"]])
    table = table.join(own.mean(skipna=False).assign(instances=own.size()), on=["group", "x"])
    table["series"] = table["solver"]
    if axis.is_parameter:
        settings = _settings(board.problem, cells.solvers, axis.name)
        table = table.drop(columns=["x", "series"]).join(settings, on="solver")
    places = {name: place for place, name in enumerate(sorted(set(table["series"]), key=natural_key))}
    return table.assign(place=table["series"].map(places)).sort_values(["group", "place", "x"]).drop(columns="place")


def _against_the_others(specs: list[str], scores: np.ndarray) -> dict[str, np.ndarray]:
    """Work out on which instances each solver beats the best solver of any other name, and on which it equals it."""
    names, leads = np.array([spec.partition(":")[0] for spec in specs]), np.full(scores.shape, np.nan)
    for name in set(names) if len(set(names)) > 1 else ():
        leads[names == name] = np.sign(scores[names == name] - scores[names != name].max(axis=0))
    return {"improved_share": np.maximum(leads, 0), "equal_share": 1 - np.abs(leads)}


def _places(values: pd.Series) -> pd.Series:
    if is_numeric(values):
        return values.groupby(bins(values, MOST_POINTS)).transform("median")
    return groups(values, _MOST_NAMES)


def _settings(problem: str, specs: list[str], key: str) -> pd.DataFrame:
    """Return each variant's `x` and `series`. A variant that leaves out a key which others set has the default."""
    names = {spec.partition(":")[0] for spec in specs if key in settings_of(spec)}
    values, series = [], []
    for spec in specs:
        name, settings = spec.partition(":")[0], settings_of(spec)
        values.append((settings.pop(key, None) or _default(problem, name, key)) if name in names else None)
        series.append(format_spec(name, settings) if name in names else spec)
    table = pd.DataFrame({"x": values, "series": series}, index=specs)
    numbers = pd.to_numeric(table["x"], errors="coerce")
    if np.isfinite(numbers[table["x"].notna()]).all():
        return table.assign(x=numbers)
    order = sorted(set(filter(None, values)), key=lambda value: (value != _DEFAULT, natural_key(value)))
    return table.assign(x=pd.Categorical(values, order))


def _default(problem: str, name: str, key: str) -> str:
    solver = solvers_for(problem).get(name)
    field = solver.parameters.model_fields.get(key) if solver else None
    return _DEFAULT if field is None or field.default is None else format_value(field.default)
