"""Lowers a stage's effort while it is on course to take more steps or seconds than it can have."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.budget import kernel_now, now
from solvers.compiler.decorators import kernel, step

_EFFORT, _PROGRESS, _SPENT = range(3)  # The indices into `Throttle.readings`.
_INTERVAL = 1 / 50  # The effort is set again after each such share of the allowance, enough to show a speed.
_LEAST_EFFORT = 0.02  # The effort changes by factors, so it must stay well above 0 to recover.
_TOLERANCE = 1.2  # A stage may overrun a little before it is cut short, since speeds are only estimates.


class Throttle(NamedTuple):
    """`readings` has the effort, at most 1, and the shares of the work and of the allowance when it was last set."""

    most_steps: float
    most_seconds: float
    started: float
    readings: NDArray[np.float64]


def new_throttle(most_steps: float, most_seconds: float) -> Throttle:
    return Throttle(max(float(most_steps), 1.0), max(most_seconds, math.ulp(1)), now(), np.array([1.0, 0.0, 0.0]))


@kernel
def is_overrun(throttle: Throttle) -> bool:
    """Tell whether the stage has overrun its allowance by more than the tolerance."""
    return bool(throttle.readings[_SPENT] > _TOLERANCE)


@step
def effort_at(throttle: Throttle, progress: float, steps: int) -> float:
    readings = throttle.readings
    spent = max(steps / throttle.most_steps, (kernel_now() - throttle.started) / throttle.most_seconds)
    if spent > readings[_SPENT] + _INTERVAL:
        affordable = max(1 - spent, 0) / max(1 - progress, _INTERVAL)
        change = affordable * (progress - readings[_PROGRESS]) / (spent - readings[_SPENT])
        readings[_EFFORT] = min(max(readings[_EFFORT] * min(max(change, 0.6), 1.5), _LEAST_EFFORT), 1)
        readings[_PROGRESS], readings[_SPENT] = progress, spent
    return float(readings[_EFFORT])
