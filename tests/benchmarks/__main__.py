"""Measures the figures of the manual through suites. `make bench` runs it.

Results stay in bench.duckdb under one label, so a repeat measures only what changed. Delete it to measure afresh.
"""

import argparse
from pathlib import Path

from tests.benchmarks import (
    cliffs,
    dashboard,
    exact,
    first_minute,
    harness,
    mhv,
    mwis,
    noise,
    reading,
    running,
    study,
    treedepth,
    treewidth,
    twinwidth,
)

OWN_INSTANCES = [
    first_minute.first_answer,
    first_minute.sigterm,
    first_minute.one_second,
    first_minute.compiling,
    harness.overhead,
    harness.planning,
    harness.million_rows,
    reading.reading,
    dashboard.pages,
    noise.alarms,
    mhv.growth_in_w,
    mhv.million,
    study.study_classes,
    study.study_exact,
    treewidth.large_grid,
    treedepth.depth_million,
    mwis.dp_options,
    mwis.figure_3,
    mwis.table_4,
    mwis.table_5,
    mwis.k_trees,
    mwis.bounded_dp,
    cliffs.families,
]
PUBLIC_INSTANCES = {
    **dict.fromkeys([mhv.paper_solvers, mhv.best_solvers, mhv.extensions, study.study_random], "mhv"),
    **dict.fromkeys([treewidth.greedy_speed, treewidth.ranks, treewidth.anytime, treewidth.limits], "treewidth"),
    **dict.fromkeys([exact.exact_peers, exact.exact_sets, exact.exact_alone], "treewidth"),
    **dict.fromkeys(
        [twinwidth.tww_heuristics, twinwidth.tww_optima, twinwidth.tww_large, twinwidth.tww_limits], "twinwidth"
    ),
    **dict.fromkeys([treedepth.depth_heuristics, treedepth.depth_optima], "treedepth"),
    **dict.fromkeys([mwis.mwis_peers, mwis.mwis_real], "mwis"),
    **dict.fromkeys([cliffs.numbering, cliffs.stopped_early], "."),
    **dict.fromkeys([cliffs.cliffs, cliffs.roads], "../cliffs"),
}

benchmarks = {function.__name__.replace("_", "-"): function for function in [*OWN_INSTANCES, *PUBLIC_INSTANCES]}
parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("names", nargs="*", help=f"any of {', '.join(benchmarks)}; by default, all")
parser.add_argument("--instances", type=Path, help="the folder of public instances and peers' results")
parser.add_argument("--jobs", default="1", help="runs at a time")
arguments = parser.parse_args()
running.EVERY_RUN += ["--jobs", arguments.jobs]

for name in arguments.names or benchmarks:
    if name not in benchmarks:
        parser.error(f"unknown benchmark {name}: one of {', '.join(benchmarks)}")
    print(f"\n## {name}\n", flush=True)
    if benchmarks[name] in OWN_INSTANCES:
        benchmarks[name]()
    elif arguments.instances and (folder := arguments.instances / PUBLIC_INSTANCES[benchmarks[name]]).is_dir():
        benchmarks[name](folder.resolve())
    else:
        print("Skipped: it needs the public instances, as in `make bench INSTANCES=FOLDER`.")
