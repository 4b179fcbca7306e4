import math

import pytest

from solvers import budget
from solvers.budget import Budget
from solvers.runtime import pacing
from solvers.runtime.pacing import Pace


@pytest.fixture
def clock(monkeypatch):
    seconds = [0.0]
    for module in (budget, pacing):
        monkeypatch.setattr(module, "now", lambda: seconds[0])
    return seconds


def test_steps_left_follow_the_recent_speed_and_the_share_of_the_time(clock):
    own = Pace(Budget.start(100), None)
    for _ in range(60):
        clock[0] += 1
        own.spend(1000)
    assert own.steps_left() == pytest.approx(40_000, rel=0.01)
    assert own.steps_left(0.7) == pytest.approx(10_000, rel=0.01)
    assert own.steps_left(0.5) == 0


def test_given_steps_ignore_the_clock_until_it_runs_out(clock):
    own = Pace(Budget.start(100), 1000)
    clock[0] = 99
    own.spend(300)
    assert (own.steps_left(), own.steps_left(0.5), own.allowance(0.5)) == (700, 200, (350, math.inf))
    clock[0] = 100
    assert own.steps_left() == 0
