"""All the checks that suit any store, as functions with their arguments after the case."""

from tests.twin.checks import comparisons, detail_pages, histories, leaderboards, pages, plots, report
from tests.twin.manual import boards


def all_checks(case):
    for style in leaderboards.FORMATS:
        yield leaderboards.check_per_instance, style
        for rank_by in boards.RANKED_BY:
            yield leaderboards.check_leaderboard, style, rank_by
    for share in (0.01, 0.3):
        yield leaderboards.check_leaderboard, "json", "score", share * min(run.time_limit_s for run in case.store.runs)
    yield histories.check_history, "label"
    yield (histories.check_history_table,)
    yield (report.check_report,)
    yield (pages.check_overview,)
    for problem in sorted({run.instance.problem for run in case.store.runs if not run.superseded}):
        yield from _checks_of(problem, boards.board_of(plots.usual_pool(case, problem)))


def _checks_of(problem, board):
    order = boards.ranked(board)
    for kind in plots.KINDS:
        yield plots.check_plot, kind, problem
    yield plots.check_history_plot, problem
    yield plots.check_trace_plot, problem
    yield plots.check_trend_plot, problem, "family", "value"
    for view in pages.VIEWS:
        yield pages.check_leaderboard_page, problem, view
    for other in order[1:]:
        yield comparisons.check_compare, problem, order[0], other
    if len(order) > 1:
        yield comparisons.check_compare, problem, order[0], order[-1], "table"
        yield pages.check_compare_page, problem, order[:3]
    yield detail_pages.check_parameters_page, problem, order, "family", ["score", "value", "median_s", "peak_mb"]
    yield detail_pages.check_regressions_page, problem, "label"
    yield detail_pages.check_instance_page, board.pool, board.instances[0]
    yield detail_pages.check_runs_page, problem, order[-1]
