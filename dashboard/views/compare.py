"""Two or more solvers, on the instances that all of them ran."""

import pandas as pd
import streamlit as st

from dashboard import address, page, widgets
from dashboard.scope import Scope
from harness.analysis.duels import duel
from harness.analysis.leaderboards import Leaderboard
from harness.analysis.metrics import metric_means
from harness.analysis.standings import by_disagreement
from harness.display.charts import comparison
from harness.display.columns import Column
from harness.display.tables import Table
from harness.store import snapshots

_TEST = (
    "Wins, ties and losses are by each instance's score, with seeds averaged. The time ratio is a geometric mean. "
    "The verdict is by Wilcoxon's signed-rank test at 5%, for each pair by itself."
)


def show(scope: Scope) -> None:
    if len(scope.solvers) < 2:
        st.info("Only one solver has run here, so there is nothing to compare it with.")
        return
    leaders = [] if set(st.query_params.get_all("solvers")) & set(scope.solvers) else _leaders(scope)
    chosen = address.several("Solvers", "solvers", scope.solvers, leaders, help="The others are set against the first.")
    if len(chosen) < 2:
        st.info("Choose two or more solvers.")
        return
    board = scope.board(chosen)
    first, *others = (solver for solver in chosen if solver in board.cells.solvers)
    if not others:
        st.info("These solvers have not run on any of the same instances.")
        return
    widgets.preamble(board)
    widgets.notes(board.notes)
    _verdicts(board, first, others)
    _charts(scope, board, first)
    _metrics(scope, board, [first, *others])
    _differences(scope, board, [first, *others])


def _leaders(scope: Scope) -> list[str]:
    return scope.board().table["solver"].head(2).tolist()


def _verdicts(board: Leaderboard, first: str, others: list[str]) -> None:
    duels = [duel(board, first, other) for other in others]
    rows = pd.DataFrame(
        {
            "first": first,
            "second": one.second,
            "wins": one.wins,
            "ties": one.ties,
            "losses": one.losses,
            "score_change": one.score_difference.value,
            "time_ratio": one.time_ratio.value,
            "p": one.p,
        }
        for one in duels
    )
    with st.container(border=True):
        for one in duels:
            counts, score, time, verdict = one.sentences
            st.text(f"{counts}. {verdict}\n{score}. {time}.")
        st.caption(_TEST)
    own = {
        "first": Column("Solver"),
        "second": Column("Against"),
        "score_change": Column("Score difference", "The mean over instances, in points.", "%+.2f"),
        "p": Column("p", "From Wilcoxon's signed-rank test on the scores.", "%.2g"),
    }
    widgets.table(Table.of(f"{board.problem}: {board.scope}.", rows, *rows.columns, **own), "comparison")


def _charts(scope: Scope, board: Leaderboard, first: str) -> None:
    def visit(instance_number: int) -> None:
        address.go_to("instance", scope.query_for(instance_number))

    count, most = len(board.instance_numbers), comparison.MOST_POINTS
    points = f"A point for each {'instance' if count <= most else f'of a random {most:,} instances'}"
    measures: tuple[comparison.Measure, ...] = ("value", "time")
    for measure, side in zip(measures, st.columns(2, gap="medium"), strict=True):
        with side:
            widgets.heading(f"{measure.capitalize()} by instance")
            better = "Above" if (measure == "value" and not board.maximise) or measure == "time" else "Below"
            reading = f"{points}; click one to open it. {better} the dotted line the first solver is better."
            figure = comparison.paired_scatter(board, first, measure, scope.looks)
            widgets.chart(figure, f"paired-{measure}", reading, f"No instance has a {measure} for two of them.", visit)
    for measure, side in zip(measures, st.columns(2, gap="medium"), strict=True):
        with side:
            widgets.heading(f"Performance profile by {measure}")
            figure = comparison.profile(board, measure, scope.looks)
            widgets.chart(figure, f"profile-{measure}", comparison.PROFILES[measure], "None of them solved anything.")
    left, right = st.columns(2, gap="medium")
    with left:
        widgets.heading("Proofs over time")
        figure = comparison.cactus(board, scope.looks)
        widgets.chart(figure, "cactus", comparison.CACTUS, "None of them proved any value optimal.")
    with right:
        widgets.heading("Score over time")
        figure = comparison.anytime(board, snapshots.traces(scope.store, board.runs["run_id"]), scope.looks)
        widgets.chart(figure, "anytime", comparison.ANYTIME, "None of them scored.")


def _metrics(scope: Scope, board: Leaderboard, solvers: list[str]) -> None:
    keys = {f"solver_{index}": solver for index, solver in enumerate(solvers)}
    if len(means := metric_means(board, snapshots.metrics(scope.store, board.runs["run_id"]), keys)):
        widgets.heading("Metrics")
        st.caption("As the solvers reported them, averaged over the instances on which they all did.")
        own = {"name": Column("Metric")} | {key: Column(solver, form="%.6g") for key, solver in keys.items()}
        widgets.table(Table.of("Mean metrics.", means, **own), "metrics")


def _differences(scope: Scope, board: Leaderboard, solvers: list[str]) -> None:
    widgets.heading("Where they differ most")
    columns, gaps = by_disagreement(board)
    columns, gaps = columns[gaps > 0], gaps[gaps > 0]
    if not len(columns):
        st.info("They score the same on every instance.")
        return
    numbers = board.instance_numbers[columns]
    rows = scope.instances.loc[numbers, ["instance", "n", "best"]].assign(gap=gaps)
    values = {}
    for index, solver in enumerate(solvers):
        rows[f"value_{index}"] = board.cells.value[board.cells.solvers.index(solver), columns]
        values[f"value_{index}"] = Column(solver, form="%.10g")
    st.caption("Under each solver is its value, averaged over the seeds that found one.")
    widgets.table(
        Table.of("Values where the solvers differ.", rows, "instance", "n", "gap", "best", **values),
        "differences",
        lambda row: address.go_to("instance", scope.query_for(numbers[row])),
        "its instance",
    )


if __name__ == "__main__":
    page.show("Compare", show)
