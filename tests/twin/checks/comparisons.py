"""Checks `widthbench compare`."""

import re

from tests.twin.checks import sentences
from tests.twin.checks.agreement import agree, agree_in_any_order, printed
from tests.twin.checks.leaderboards import place_of
from tests.twin.checks.outputs import TABLES, read_cell, unescaped
from tests.twin.manual import duels
from tests.twin.manual.boards import board_of
from tests.twin.manual.chance import Between, level, mean
from tests.twin.manual.choice import choose, imported_rows, pools


def solvers_in(pool):
    return sorted({run.solver for run in pool.runs} | set(imported_rows(pool)))


def check_compare(case, problem, first, second, style="json"):
    own = [one for one in pools(case.store) if one.problem == problem and {first, second} <= set(solvers_in(one))]
    expected = [board for pool in own if len((board := board_of(pool, choose(pool, [first, second]))).solvers) == 2]
    if not expected:
        case.run("compare", first, second, problem=problem, statuses=[2])
    elif style == "json":
        for found, board in zip(case.json("compare", first, second, problem=problem), expected, strict=True):
            _check_object(found, board, first, second)
    else:
        out, _ = case.run("compare", first, second, problem=problem, format=style)
        sections = re.split(r"^(?=## |\S+: \d[\d,]* instance)", out, flags=re.MULTILINE)[1:]
        for text, board in zip(sections, expected, strict=True):
            sentences.check_duel(unescaped(text), board, first, second)
            sentences.check_notes(unescaped(text), board)
            _check_tables(TABLES[style](text), board, first, second)


def p_of(duel):
    """Beyond a dozen differences, an approximation will do."""
    slack = 0 if duel["wins"] + duel["losses"] <= 12 else 0.01 + 0.1 * duel["p"]
    return Between(duel["p"] - slack, duel["p"] + slack)


def _groups(board, first, second):
    for name, instances in duels.groups(board).items():
        own = board.on(instances)
        yield {
            "group": name,
            **duels.tally(own, first, second),
            "score_difference": mean(duels.gains(own, first, second)),
        }


def _check_object(found, board, first, second):
    duel = duels.duel(board, first, second)
    agree(found, place_of(board.pool) | duel | {"p": p_of(duel)}, f"{first} against {second}")
    agree_in_any_order(found["groups"], list(_groups(board, first, second)), "the groups")
    instances = [
        {
            "instance": one.name,
            "first_score": board.cell(first, one, "score"),
            "second_score": board.cell(second, one, "score"),
            "gain": gain,
        }
        for one, gain in zip(board.instances, duels.gains(board, first, second), strict=True)
    ]
    agree_in_any_order(found["instances"], instances, "the instances")
    metrics = [
        {"name": name, "first": means.get(first), "second": means.get(second), "instances": count}
        for name, (means, count) in duels.metric_means(board, [first, second]).items()
    ]
    agree_in_any_order(found["metrics"], metrics, "the metrics")
    sentences.check_notes("\n".join(found["notes"]), board)


def _check_tables(found, board, first, second):
    by_title = {next(iter(rows[0])): [list(map(read_cell, row.values())) for row in rows] for rows in found}
    groups = [[*list(row.values())[:4], printed(row["score_difference"], 2)] for row in _groups(board, first, second)]
    agree_in_any_order(by_title.get("Instances", []), groups, "the groups")
    for winner, loser, sign in ((first, second, 1), (second, first, -1)):
        largest = sorted((gain for gain in duels.gains(board, winner, loser) if level(gain) > 0), reverse=True)[:5]
        shown = [sign * (ours - theirs) for _, ours, theirs in by_title.get(f"Largest wins of {winner}", [])]
        agree(shown, [Between(gain - 0.01, gain + 0.01) for gain in largest], f"the largest wins of {winner}")
    metrics = [
        [name, *(means.get(one) and sentences.roughly(means[one], 6) for one in (first, second)), count]
        for name, (means, count) in duels.metric_means(board, [first, second]).items()
    ]
    agree_in_any_order(by_title.get("Mean of a metric", []), metrics, "the metrics")
