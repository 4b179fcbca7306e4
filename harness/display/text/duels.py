"""Two solvers side by side, for the terminal, Markdown and JSON."""

import json
import math
from typing import Any

from harness.analysis.figures.duels import Duel
from harness.analysis.figures.metrics import metric_means
from harness.analysis.headlines import of_duel
from harness.display import tables
from harness.display.text import markdown
from harness.display.text.terminal import console, remedy_lines
from harness.errors import printable

_MOST_INSTANCES = 5


def _sentences(duel: Duel) -> list[str]:
    return [of_duel(duel), *duel.sentences, *duel.board.notes, *duel.board.alarms]


def _tables(duel: Duel) -> list[tables.Table]:
    wins = (tables.largest_wins(duel, winner, _MOST_INSTANCES) for winner in (duel.first, duel.second))
    found = (tables.duel_groups(duel), *wins, tables.metrics(duel.board, [duel.first, duel.second]))
    return [table for table in found if len(table.rows)]


def print_table(duel: Duel) -> None:
    print(*map(printable, (duel.board.title, *_sentences(duel), *remedy_lines(duel.board.remedies))), "", sep="\n")
    for table in _tables(duel):
        console().print(table.for_terminal())
        print()


def print_markdown(duel: Duel) -> None:
    blocks = [
        f"## {duel.board.problem}",
        *map(markdown.text, (duel.board.scope, *_sentences(duel))),
        *remedy_lines(map(markdown.code, duel.board.remedies)),
        *(table.as_markdown() for table in _tables(duel)),
    ]
    print(*blocks, sep="\n\n", end="\n\n")


def as_object(duel: Duel) -> dict[str, Any]:
    board = duel.board
    metrics = metric_means(board, {"first": duel.first, "second": duel.second})
    estimates = {"score_difference": duel.score_difference, "time_ratio": duel.time_ratio}
    return {
        "problem": board.problem,
        "time_limit_s": board.pool.time_limit_s,
        "memory_limit_mb": board.pool.memory_limit_mb,
        **{name: getattr(duel, name) for name in ("first", "second", "wins", "ties", "losses", "p", "verdict")},
        **{
            name: {key: None if math.isnan(number) else number for key, number in estimate._asdict().items()}
            for name, estimate in estimates.items()
        },
        "groups": duel.groups.to_dict("records"),
        "instances": duel.instances.to_dict("records"),
        "metrics": json.loads(metrics.to_json(orient="records")),
        "notes": [*board.notes, *board.alarms, *remedy_lines(board.remedies)],
    }
