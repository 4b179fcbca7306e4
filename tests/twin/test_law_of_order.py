"""The order and the names of runs change nothing, not even an interval that is found by sampling."""

import json
import re
from functools import cache
from random import Random

import pytest

from tests.twin.checks.agreement import agree_in_any_order
from tests.twin.checks.leaderboards import boards_of
from tests.twin.made_up.seeds import FEW_SEEDS
from tests.twin.made_up.untidy import untidy_story
from tests.twin.made_up.variations import renamed, shuffled

pytestmark = pytest.mark.parametrize("seed", FEW_SEEDS)


def new_name(name):
    """A prefix sorts the names anew, and can be taken off again."""
    return f"x{Random(name.partition(':')[0]).randrange(1000):03}x{name}"


def with_old_names(found):
    return json.loads(re.sub(r"x\d{3}x", "", json.dumps(found)))


@pytest.fixture(scope="session")
def twins(told, untidy):
    @cache
    def make(seed):
        cases = untidy(seed), told(renamed(shuffled(untidy_story(seed), Random(seed)), new_name))
        old, new = ([sorted(with_old_names(board.solvers)) for board in boards_of(case)] for case in cases)
        if old != new:
            pytest.skip("the manual lets the names decide between solvers that ran equally much")
        return cases

    return make


def unordered(row):
    """Lists of names and of rows may be sorted by name."""
    row = row | {key: sorted(row[key], key=repr) for key in ("best_by", "proved_by", "failed_by") if key in row}
    return row | ({"label": sorted(row["label"].split(", "))} if "label" in row else {})


@pytest.mark.parametrize(
    "words",
    [["leaderboard"], ["leaderboard", "--rank-by=par2", "--at=3"], ["leaderboard", "--per-instance"], ["history"]],
    ids=" ".join,
)
def test_a_table_stays_the_same(twins, seed, words):
    old, new = ([unordered(row) for row in with_old_names(case.json(*words))] for case in twins(seed))
    agree_in_any_order(new, old, "after shuffling and renaming")


def test_a_comparison_stays_the_same(twins, seed):
    before, after = twins(seed)
    board = max(boards_of(before), key=lambda board: len(board.checked))
    if len(pair := board.checked[:2]) < 2:
        pytest.skip("there is only one solver")
    old, new = before.json("compare", *pair), with_old_names(after.json("compare", *map(new_name, pair)))
    for ours, theirs in zip(old, new, strict=True):
        for part in ("instances", "groups"):
            agree_in_any_order(theirs.pop(part), ours.pop(part), part)
        del ours["notes"]
        agree_in_any_order([theirs], [ours], "after shuffling and renaming")
