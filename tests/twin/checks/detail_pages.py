"""Checks the dashboard's pages Parameters, Regressions, Instance and Runs."""

from tests.twin.checks import histories, plots, sentences, tables
from tests.twin.checks.agreement import OneOf, agree, agree_in_any_order, printed
from tests.twin.checks.pages import board_behind, opened
from tests.twin.manual import curves, duels, history, outcomes, trends
from tests.twin.manual.chance import mean
from tests.twin.manual.choice import imported_rows, latest_versions, without_repeats
from tests.twin.manual.values import best_value, is_optimal, is_refuted, known_value

MEASURES = {
    "score": "Score",
    "value": "Value",
    "value_share": "Value per vertex (%)",
    "median_s": "Median time (s)",
    "optimal_share": "Proved (%)",
    "improved_share": "Better (%)",
    "equal_share": "Equal (%)",
    "peak_mb": "Memory (MB)",
    "metric.nodes": "Metric nodes",
}
_HEADINGS = {feature: heading for heading, feature in tables.FEATURES.items()}


def check_parameters_page(case, problem, solvers, against, measures, split=None, only=None):
    across = against if against in _HEADINGS else f"parameter.{against}"
    page = opened(case, "parameters", only, problem=problem, solvers=solvers, across=across, show=measures, split=split)
    board, heading = board_behind(page, case, problem, only, solvers), _HEADINGS.get(split)
    sentences.check_notes(page.text, board)
    for measure in measures:
        rows = page.chart(f"{measure}-by-{across}", "trend")
        plots.check_trend_points(rows, board, against, measure, split, heading)
    found = page.table(f"by-{across}")
    expected = [
        {"Solver": solver, _HEADINGS.get(against, f"Parameter {against}"): x, "Instances": len(own.instances)}
        | {MEASURES[measure]: trends.measure(own, solver, measure) for measure in measures}
        | ({heading: group} if split else {})
        for solver, x, group, own in plots.trend_groups(board, against, split, {row.get(heading) for row in found})
    ]
    agree_in_any_order(found, expected, f"the table by {against}")
    agree(sum(row["Instances"] for row in found), len(board.instances) * len(board.solvers), "the instances in all")


def check_regressions_page(case, problem, by, show="score"):
    page = opened(case, "regressions", problem=problem, by=by, show=show)
    rows = page.chart("history")
    pool = plots.usual_pool(case, problem, rows[0]["scope"] if rows else "")
    if not rows:
        assert any(len({run.label for run in one.runs}) < 2 for one in plots.usual_candidates(case, problem))
        return
    plots.check_history_points(rows, pool, show, by)
    expected = [_change(row) for row in histories.rows_of(pool, by) if row.step]
    agree_in_any_order(page.table("changes"), expected, "the changes")


def _change(row):
    gains = history.gains(row.step)
    return {
        "Solver": row.solver,
        "From": row.previous,
        "To": row.version,
        "Change": histories.step_of(row),
        "Code": "changed" if history.has_new_code(row.step) else None,
        "Score change": mean(history.changes(row.step, "score")),
        "Instances better": sum(gain > 0 for gain in gains),
        "Instances worse": sum(gain < 0 for gain in gains),
        "Time ratio": duels.time_ratio(row.step, "after", "before")["value"],
    }


def _run_row(store, instance, outcome):
    source = outcome.source
    if not hasattr(source, "seed"):
        proof = "reported" if outcome.proved else OneOf(("REFUTED", None)) if source.optimal else None
        return {"Value": source.value, "Proof": proof, "Time (s)": source.solve_s}
    proof = "optimal" if is_optimal(store, source) else "REFUTED" if is_refuted(store, instance, source.bound) else None
    return {
        "Seed": source.seed,
        "Status": source.status,
        "Value": outcome.value,
        "Proof": proof,
        "Time (s)": source.solve_s,
        "Memory (MB)": source.peak_mb,
    }


def check_instance_page(case, pool, instance):
    """It lists the runs that count for each solver by itself, whatever the others ran."""
    has_namesake = sum(other.name == instance.name for other in pool.instances) > 1
    name = f"{instance.name} ({instance.digest[:8]})" if has_namesake else instance.name
    limits = f"{pool.time_limit_s:g}s-{pool.memory_limit_mb}MB"
    page, store = opened(case, "instance", problem=pool.problem, limits=limits, instance=name), case.store
    facts = {"Vertices": instance.features["n"], "Edges": instance.features["m"]}
    facts |= {"Best value": best_value(store, instance), "Known value": known_value(store, instance)}
    facts |= {"Width": curves.feature(pool, instance, "width")}
    shown = {metric.label: float(metric.value.replace(",", "")) for metric in page.app.metric}
    agree(dict.fromkeys(facts) | shown, facts, f"the facts of {name}")

    runs = [run for run in without_repeats(latest_versions(pool.runs)) if run.instance == instance]
    results = [(run.solver, outcomes.of_run(store, run)) for run in runs]
    for solver, rows in imported_rows(pool).items():
        if instance in rows:
            results.append((solver, outcomes.of_imported(store, instance, rows[instance], pool.time_limit_s)))
    expected = [{"Solver": solver} | _run_row(store, instance, outcome) for solver, outcome in results]
    agree_in_any_order(page.table("results"), expected, f"the results on {name}")
    plots.check_trace_points(page.chart("traces", "trace"), runs)
    if runs:
        sentences.check_if_said("proves? the optimum, #", page.lead, best_value(store, instance))
        sentences.check_if_said(r"\d+ of # solvers", page.lead, len({run.solver for run in runs}))


def check_runs_page(case, problem, solver, only=None):
    page = opened(case, "runs", only, problem=problem, solver=solver)
    board = board_behind(page, case, problem, only)
    if solver not in board.solvers:
        board = board_behind(page, case, problem, only, [solver])
    expected = [
        {"Instance": instance.name, "Best value": best_value(case.store, instance), "Score": outcome.score}
        | _run_row(case.store, instance, outcome)
        for instance in board.instances
        for outcome in board.cells[solver][instance]
    ]
    agree_in_any_order(page.table("runs"), expected, f"the runs of {solver}")
    own = board.outcomes(solver)
    sentences.check_if_said(
        "reaches the best value in # of # run", page.lead, sum(one.is_best for one in own), len(own)
    )
    sentences.check_if_said("with a score of #", page.lead, printed(min(one.score for one in own), 1))
