"""Checks `widthbench leaderboard`, in all its formats."""

import json
import re
from itertools import pairwise

from tests.twin.checks import sentences, tables
from tests.twin.checks.agreement import ANYTHING, agree, agree_in_any_order
from tests.twin.checks.outputs import TABLES, csv_rows
from tests.twin.manual import boards, portfolios, printing
from tests.twin.manual.chance import level
from tests.twin.manual.choice import pools

FORMATS = ("json", "csv", "table", "markdown", "latex")


def boards_of(case, at=None, **narrowing):
    return [boards.board_of(pool, at=at) for pool in pools(case.store, **narrowing)]


def place_of(pool):
    return {name: getattr(pool, name) for name in ("problem", "time_limit_s", "memory_limit_mb")}


def rows_at(rows, pool):
    return [row for row in rows if place_of(pool).items() <= row.items()]


def check_leaderboard(case, style="json", rank_by="score", at=None, **narrowing):
    out, _ = case.run("leaderboard", format=style, rank_by=rank_by, at=at, **narrowing)
    expected = boards_of(case, at, **narrowing)
    if style in ("json", "csv"):
        rows = json.loads(out) if style == "json" else csv_rows(out, as_text=["label"])
        for board in expected:
            _check_records(rows_at(rows, board.pool), board, rank_by, at)
        agree(len(rows), sum(len(board.solvers) for board in expected), "the number of rows")
        return
    for text, board in zip(_sections(out, style), expected, strict=True):
        (found,) = TABLES[style](text)
        tables.check_ranking(found, board, rank_by, has_memory=False)
        _check_words(text, style, board, rank_by)


def _sections(out, style):
    start = {"table": r"^(?=\S+: \d[\d,]* instance)", "markdown": r"^(?=## )", "latex": r"^(?=\\begin\{table\})"}
    return re.split(start[style], out, flags=re.MULTILINE)[1:]


def _check_words(text, style, board, rank_by):
    text = re.sub(r"\\(\W|_)", r"\1", text)
    sentences.check_heading(text, board)
    sentences.check_notes(text, board)
    if len(boards.alarms(board)) < 10:
        sentences.check_alarms(text, board)
    if style == "latex":
        return
    sentences.check_headline(text.splitlines()[1 if style == "table" else 4], board, rank_by)
    best_single = max((board.mean(solver, "score") for solver in board.checked), default=None)
    if len(board.checked) > 1 and level(portfolios.virtual_best_score(board) - best_single) > 0:
        sentences.check_virtual_best(text, board)


def _check_records(found, board, rank_by, at):
    order = tables.order_like([row["solver"] for row in found], board, rank_by)
    tiers = boards.tiers(board, order, rank_by)
    separated = {below: boards.differ(board, above, below, rank_by) for above, below in pairwise(order)}
    expected = [
        boards.figures(board, solver)
        | {
            "rank": boards.rank(board, solver, rank_by),
            "tier": tiers.get(solver, ANYTHING),
            "separated": ANYTHING if separated.get(solver) is None else separated[solver],
            "points_added": (portfolios.contribution(board, solver) or {}).get("points_added"),
            "label": ", ".join(boards.labels_of(board, solver)),
            "at_s": at,
        }
        for solver in order
    ]
    agree(found, expected, f"{place_of(board.pool)} by {rank_by} at {at}")


def check_per_instance(case, style="json", at=None, **narrowing):
    out, _ = case.run("leaderboard", "--per-instance", format=style, at=at, **narrowing)
    check_instance_tables(out, style, boards_of(case, at, **narrowing))


def check_instance_tables(text, style, expected):
    if style in ("json", "csv"):
        rows = (
            json.loads(text) if style == "json" else csv_rows(text, ["instance", "best_by", "proved_by", "failed_by"])
        )
        for board in expected:
            found = [_with_sets(row, board) for row in rows_at(rows, board.pool)]
            agree_in_any_order(found, [_record(board, one) for one in board.instances], "the values by instance")
        return
    found = TABLES[style](text)
    for board in expected:
        # LaTeX has four solvers to a table.
        parts = [found.pop(0) for _ in range(0, len(board.solvers), 4 if style == "latex" else 1000)]
        rows = [{key: cell for part in own for key, cell in part.items()} for own in zip(*parts, strict=True)]
        tables.order_like(list(rows[0])[2:], board, "score")
        agree_in_any_order(rows, [_printed_row(board, one) for one in board.instances], "the values by instance")
    assert not found


def _with_sets(row, board):
    marks = {key: row[key] for key in ("best_by", "proved_by", "failed_by")}
    marks = {key: set(filter(None, own.split("; ") if isinstance(own, str) else own)) for key, own in marks.items()}
    return {"values": {solver: row.get(solver) for solver in board.solvers}} | row | marks


def _record(board, instance):
    return {
        "instance": instance.name,
        "n": instance.features["n"],
        "values": {solver: board.cell(solver, instance, "value") for solver in board.solvers},
        "best_by": boards.best_by(board, instance),
        "proved_by": {solver for solver in board.solvers if board.cell(solver, instance, "proved") == 1},
        "failed_by": {solver for solver in board.solvers if board.cell(solver, instance, "failed")},
    }


def _printed_row(board, instance):
    row, record = {"Instance": instance.name, "n": str(instance.features["n"])}, _record(board, instance)
    for solver in board.solvers:
        text = printing.mean_value(board.cells[solver][instance])
        row[solver] = (f"[{text}]" if solver in record["best_by"] else text) + "*" * (solver in record["proved_by"])
    return row
