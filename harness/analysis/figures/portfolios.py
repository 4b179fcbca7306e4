"""Which solver to take: for graphs of some kind, or beside the others."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from harness.analysis.features import groups
from harness.analysis.leaderboards import Leaderboard

_MOST_RANGES, _MOST_FAMILIES = 4, 8


class VirtualBest(NamedTuple):
    """The virtual best solver takes, on each instance, the best result of any checked solver.

    `shares` has what it would lose without each solver: instances on which no other scores as high, points, proofs, and
    seconds of PAR-2. The largest loss comes first.
    """

    score: float
    optimal_share: float
    par2_s: float
    shares: pd.DataFrame


def virtual_best(board: Leaderboard) -> VirtualBest | None:
    cells, solvers = board.cells, board.table.loc[~board.table["reported"], "solver"].tolist()
    if len(solvers) < 2:
        return None
    rows = [cells.solvers.index(solver) for solver in solvers]
    score, optimal, par2 = (cells.merit(name)[rows].round(9) for name in ("score", "proved", "par2"))
    points, proofs, seconds = ((own - np.partition(own, -2, axis=0)[-2]).clip(0) for own in (score, optimal, par2))
    losses = {
        "only_best": (points > 0).sum(axis=1),
        "points_added": points.mean(axis=1),
        "proofs_added": proofs.sum(axis=1),
        "par2_saved_s": seconds.mean(axis=1),
    }
    shares = pd.DataFrame({"solver": solvers, **losses}).sort_values(list(losses)[1:], ascending=False, kind="stable")
    return VirtualBest(score.max(axis=0).mean(), optimal.max(axis=0).mean(), -par2.max(axis=0).mean(), shares)


def winners(board: Leaderboard) -> pd.DataFrame:
    """Name the winner by the board's measure, and the runner-up, for each `feature` and `group` of instances.

    The features are the size, the density and the family, and for precoloured graphs q and k.
    """
    cells, features = board.cells, board.pool.features.loc[board.instance_numbers]
    names = [name for name in ("q", "k", "n", "density", "family") if name in features and features[name].nunique() > 1]
    rows = []
    for name in names:
        grouped = groups(features[name], _MOST_FAMILIES if name == "family" else _MOST_RANGES).reset_index(drop=True)
        for group, places in grouped.groupby(grouped).indices.items():
            merit, score, optimal = (
                own[:, places].mean(axis=1).round(9) for own in (cells.merit(board.rank_by), cells.score, cells.optimal)
            )
            seconds = np.median(cells.seconds[:, places], axis=1).round(9)
            first, *others = np.lexsort((seconds, -optimal, -score, -merit))
            second, keys = others[0] if others else first, {"score": score, "proofs": optimal, "time": seconds}
            keys = {"PAR-2": merit} | keys if board.rank_by == "par2" else keys
            keys = {"proofs": optimal} | keys if board.rank_by == "proved" else keys
            row = {"feature": name, "group": group, "instances": len(places), "winner": cells.solvers[first]}
            row |= {"score": score[first], "runner_up": cells.solvers[second] if others else ""}
            reason = next((key for key, own in keys.items() if own[first] != own[second]), "")
            rows.append(row | {"margin": score[first] - score[second], "decided_by": reason})
    return pd.DataFrame(rows)
