"""Two or more solvers, on the instances that all of them ran."""

import pandas as pd
import streamlit as st

from dashboard import address, page, widgets
from dashboard.scope import Scope
from harness.analysis import headlines
from harness.analysis.figures.duels import Duel, duel
from harness.analysis.figures.standings import by_disagreement, most_telling_pair
from harness.analysis.leaderboards import Leaderboard
from harness.display import tables
from harness.display.columns import Column
from harness.display.tables import Table

_TEST = (
    "Wins, ties and losses are by each instance's score, with seeds averaged. The time ratio is a geometric mean. "
    "The verdict is by Wilcoxon's signed-rank test at 5%, for each pair by itself."
)


def show(scope: Scope) -> None:
    if len(scope.pool.solvers) < 2:
        st.info("Only one solver has run here, so there is nothing to compare it with. Name another in this command:")
        widgets.command(next(scope.commands(solvers=["SPEC"]), "widthbench run SUITE --solver=SPEC"))
        return
    top = st.container()
    are_named = set(st.query_params.get_all("solvers")) & set(scope.pool.solvers)
    leaders = [] if are_named else most_telling_pair(scope.board())
    meaning = "The others are set against the first."
    chosen = address.several("Solvers", "solvers", scope.pool.solvers, leaders, help=meaning)
    if len(chosen) < 2:
        st.info("Choose two or more solvers.")
        return
    board = scope.board(chosen)
    first, *others = (solver for solver in chosen if solver in board.cells.solvers)
    if not others:
        st.info("These solvers have not run on any of the same instances and seeds.")
        return
    duels = [duel(board, first, other) for other in others]
    widgets.lead(headlines.of_duel(duels[0]), top)
    widgets.preamble(board)
    widgets.caveats(board.notes, board.remedies)
    _verdicts(board, duels)
    _charts(scope, board, first)
    _metrics(board, [first, *others])
    _differences(scope, board, [first, *others])


def _verdicts(board: Leaderboard, duels: list[Duel]) -> None:
    rows = pd.DataFrame(
        {
            "first": one.first,
            "second": one.second,
            "wins": one.wins,
            "ties": one.ties,
            "losses": one.losses,
            "score_difference": one.score_difference.value,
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
        "p": Column("p", "From Wilcoxon's signed-rank test on the scores.", "%.2g"),
    }
    widgets.table(Table.about(board, "Comparison", rows, *rows.columns, **own), "comparison")


def _charts(scope: Scope, board: Leaderboard, first: str) -> None:
    subject = scope.subject(board, first)
    for name, side in zip(("paired-value", "paired-time"), st.columns(2, gap="medium"), strict=True):
        better = "Below" if name == "paired-value" and board.pool.maximise else "Above"
        remark = f"{better} the diagonal, the first solver is better. Click a point to open it."
        with side:
            widgets.named_chart(name, subject, scope.open_instance, remark)
    for names in (("profile-value", "profile-time"), ("cactus", "anytime")):
        for name, side in zip(names, st.columns(2, gap="medium"), strict=True):
            with side:
                widgets.named_chart(name, subject)


def _metrics(board: Leaderboard, solvers: list[str]) -> None:
    if len((means := tables.metrics(board, solvers)).rows):
        widgets.heading("Metrics")
        st.caption("As the solvers reported them, averaged over the instances on which they all did.")
        widgets.table(means, "metrics")


def _differences(scope: Scope, board: Leaderboard, solvers: list[str]) -> None:
    widgets.heading("Where they differ most")
    columns, gaps = by_disagreement(board)
    columns, gaps = columns[gaps > 0], gaps[gaps > 0]
    if not len(columns):
        st.info("They score the same on every instance.")
        return
    numbers = board.instance_numbers[columns]
    rows = scope.pool.instances.loc[numbers, ["instance", "n", "best"]].assign(gap=gaps)
    values = {}
    for index, solver in enumerate(solvers):
        rows[f"value_{index}"] = board.cells.value[board.cells.solvers.index(solver), columns]
        values[f"value_{index}"] = Column(solver, form="%.10g")
    st.caption("Under each solver is its value, averaged over the seeds. A dash means that a seed failed.")
    table = Table.about(board, "Values where the solvers differ", rows, "instance", "n", "gap", "best", **values)
    widgets.table(table, "differences", lambda row: scope.open_instance(numbers[row]), "its instance")


if __name__ == "__main__":
    page.show("Compare", show)
