"""Writes a chart of one of the dashboard's presets into docs/figures."""

import re

import pandas as pd

from dashboard.presets import PRESETS
from harness.analysis.comparable import pools
from harness.analysis.figures.parameters import Axis, narrowed, trend
from harness.analysis.leaderboards import leaderboard
from harness.display.charts.files import as_picture
from harness.display.charts.trends import trend_chart
from harness.display.looks import looks_of
from solvers.compiler.fingerprints import ROOT
from tests.benchmarks.running import STORE


def plain_name(spec):
    return re.sub(r"[:,]decomposition=.*", "", spec)


def draw(key, across, measure):
    preset = PRESETS[key]
    pool = max(pools(STORE, preset.problem, preset.suite), key=lambda one: one.time_limit_s)
    board, axis = leaderboard(pool, preset.solvers_among(pool.solvers)), Axis(across, across == "W")
    board = narrowed(board, preset.only_proved, preset.only_forests)
    table = trend(board, axis, preset.split)
    table[["solver", "series"]] = table[["solver", "series"]].map(plain_name)
    looks = looks_of(pd.DataFrame({"solver": table["solver"].unique(), "since": 0}))
    figure = trend_chart(board, table, axis, measure, preset.split, looks).figure
    inches = 7 if len(figure.layout.annotations) > 1 else 3.4
    (ROOT / "docs/figures").mkdir(exist_ok=True)
    (ROOT / f"docs/figures/{key}-{measure.partition('_')[0]}.png").write_bytes(as_picture(figure, "png", inches))
