"""Checks `widthbench history`."""

from itertools import product

from tests.twin.checks.agreement import OneOf, agree, agree_in_any_order
from tests.twin.checks.leaderboards import rows_at
from tests.twin.checks.outputs import terminal_tables
from tests.twin.checks.tables import in_print
from tests.twin.manual import history
from tests.twin.manual.choice import pools


def rows_of(pool, by=None):
    by, solvers = by or history.usual_kind(pool), sorted({run.solver for run in pool.runs})
    return [row for solver in solvers for row in history.history(pool, solver, by)]


def step_of(row):
    if row.step is None:
        return ""
    marks = product(history.value_marks(row.step), history.proof_marks(row.step), history.time_marks(row.step))
    return OneOf(tuple(", ".join(filter(None, words)) for words in marks))


def figures_of(row):
    return {
        "solver": row.solver,
        "version": row.version,
        "instances": len(row.board.instances),
        "score": row.board.mean(row.version, "score"),
        "optimal_share": row.board.mean(row.version, "proved"),
        "median_s": row.board.median_s(row.version),
        "step": step_of(row),
    }


def check_history(case, by=None):
    found = case.json("history", by=by)
    for pool in pools(case.store):
        own = sorted(rows_at(found, pool), key=lambda row: row["solver"])
        agree(own, [figures_of(row) for row in rows_of(pool, by)], f"the history of {pool.problem} by {by}")


def check_history_table(case):
    for found, pool in zip(terminal_tables(case.run("history")[0]), pools(case.store), strict=True):
        expected = [
            {
                "Solver": own["solver"],
                history.usual_kind(pool).capitalize(): own["version"],
                "Score": own["score"],
                "Proved (%)": 100 * own["optimal_share"],
                "Median time (s)": own["median_s"],
                "Change": own["step"],
            }
            for own in map(figures_of, rows_of(pool))
        ]
        agree_in_any_order(found, [in_print(row) for row in expected], f"the history of {pool.problem}")
