"""Writes a chart of one of the dashboard's presets into docs/figures."""

import re

import pandas as pd

from dashboard.presets import PRESETS
from harness.analysis.features import features_of
from harness.analysis.leaderboards import leaderboards
from harness.analysis.parameters import Axis, trend
from harness.display.charts.files import as_picture
from harness.display.charts.trends import trend_chart
from harness.display.looks import looks_of
from harness.store import snapshots
from solvers.compiler.fingerprints import ROOT
from tests.benchmarks.running import STORE


def plain_name(spec):
    return re.sub(r"[:,]decomposition=.*", "", spec)


def draw(key, across, measure):
    preset = PRESETS[key]
    snapshot = snapshots.snapshot(STORE, preset.problem, preset.suite, None)
    solvers = preset.solvers_among(list(snapshot.runs["solver"].unique()))
    runs = snapshot.runs[snapshot.runs["solver"].isin(solvers)]
    board = max(
        leaderboards(runs.assign(solver=runs["solver"].cat.rename_categories(plain_name))),
        key=lambda one: one.time_limit_s,
    )
    features, axis = features_of(snapshot.instances), Axis(across, across == "W")
    features = features[features["width"] <= 1] if preset.only_forests else features
    table = trend(board, features, axis, preset.split, preset.only_proved)
    figure = trend_chart(
        table, axis, measure, preset.split, looks_of(pd.DataFrame({"solver": board.cells.solvers, "since": 0}))
    )
    inches = 7 if len(figure.layout.annotations) > 1 else 3.4
    (ROOT / "docs/figures").mkdir(exist_ok=True)
    (ROOT / f"docs/figures/{key}-{measure.partition('_')[0]}.png").write_bytes(as_picture(figure, "png", inches))
