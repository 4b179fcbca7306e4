import itertools
from collections import Counter
from functools import partial

import pytest

from solvers.budget import Budget
from solvers.runtime.incumbent import Incumbent
from solvers.runtime.pacing import Pace
from solvers.runtime.scheduler import Task, take_turns


def open_gap():
    return Incumbent(False, 9, 0)


def test_work_is_shared_by_weight_whatever_the_length_of_a_turn():
    work, weights, lengths = Counter(), {"a": 1, "b": 3, "c": 6}, {"a": 1, "b": 10, "c": 2}
    pace = Pace(Budget.start(), 1000)

    def turn(name):
        work[name] += lengths[name]
        pace.spend(lengths[name])
        return name

    def tasks():
        return [Task(partial(turn, name), work[name], weight) for name, weight in weights.items()]

    assert list(take_turns(tasks, open_gap(), pace))[:3] == ["a", "b", "c"]
    assert work == {"a": 100, "b": 300, "c": 600}


def test_a_turn_can_be_the_step():
    assert len(list(take_turns(lambda: [Task(list)], open_gap(), Pace(Budget.start(), 3), steps_each=1))) == 3


@pytest.mark.parametrize("cause", ["proof", "budget", "no task"])
def test_it_stops_at_once(cause):
    best, pace, tasks = open_gap(), Pace(Budget.start(), None), [Task(list)]
    turns = take_turns(lambda: tasks, best, pace)
    assert len(list(itertools.islice(turns, 5))) == 5
    {"proof": lambda: list(best.offer(bound=9)), "budget": pace.budget.stop, "no task": tasks.clear}[cause]()
    assert next(turns, None) is None
