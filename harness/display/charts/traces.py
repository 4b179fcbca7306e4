"""How the runs on one instance went."""

from pathlib import Path

import pandas as pd

from harness.display.charts.frame import Plot, chart, fitting_axis, legend_height, log_axis, measured, staircase
from harness.display.looks import Looks
from harness.names import counted
from harness.store import details

READING = (
    "Each run's best value so far, by its own account; the marker is its checked result. "
    "A thin dotted line is its bound on the optimum. Of a solver's seeds, the best three are drawn."
)
_MOST_SEEDS = 3


def trace_chart(store: Path, runs: pd.DataFrame, looks: Looks) -> Plot | None:
    """Draw the runs, which must come best first. Return None if no run has a value and a time."""
    runs = runs[~runs["reported"]]
    failures = runs[runs["failed"]].groupby("solver")
    notes = [f"{solver!s} failed in {counted(len(own), 'run')}." for solver, own in failures]
    runs = runs.dropna(subset=["value", "solve_s"]).groupby("solver").head(_MOST_SEEDS)
    traces = details.traces(store, runs["run_id"])
    points = dict(list(traces.sort_values("seconds", kind="stable").groupby("run_id")))
    lines, rows = [], list[tuple[object, ...]]()
    for run, is_named in zip(runs.to_dict("records"), ~runs["solver"].duplicated(), strict=True):
        own, solver = points.get(run["run_id"], traces[:0]), run["solver"]
        for measure in ("value", "bound"):
            found = own.dropna(subset=measure)
            if pd.isna(run[measure]) or (measure == "bound" and found.empty):
                continue
            x, y = measured("solve_s", [*found["seconds"], run["solve_s"]]), [*found[measure], run[measure]]
            rows += [(solver, *point, run["seed"], measure) for point in dict.fromkeys(zip(x, y, strict=True))]
            hover = f"seed {run['seed']}: {measure} %{{y}} at %{{x:.3~r}} s"
            line, end = staircase(solver, looks[solver], x, y, hover, is_named)
            thin = line | {"line": line["line"] | {"width": 1, "dash": "dot"}}
            lines += [line, end] if measure == "value" else [thin]
    if not lines:
        return None
    times, values = ([number for line in lines for number in line[side]] for side in "xy")
    axes = log_axis("Time (s)", times), fitting_axis("Value", values)
    figure = chart(lines, *axes, legend_height(runs["solver"].nunique()))
    return Plot(figure, lambda: pd.DataFrame(rows, columns=["series", "x", "y", "seed", "measure"]), notes)
