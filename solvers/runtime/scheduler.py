"""Decides whose turn it is in a portfolio of methods, and when the portfolio stops.

The turn goes to the task that has done the least work for its weight, so work is shared in proportion to the weights.
Tasks count their work and do not time it, which keeps the order of the turns the same on a slower machine.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Generic, TypeVar

from solvers.runtime.incumbent import Incumbent
from solvers.runtime.pacing import Pace

_Result = TypeVar("_Result")


@dataclass
class Task(Generic[_Result]):
    """A method that is ready for a turn. `work` is what it has done so far, in a unit that the portfolio chooses.

    A task that adds the expected work of its next turn waits until the quicker ones have had as much.
    """

    take_turn: Callable[[], _Result]
    work: float = 0
    weight: float = 1


def take_turns(
    tasks: Callable[[], Iterable[Task[_Result]]], best: Incumbent, pace: Pace, steps_each: int = 0
) -> Iterator[_Result]:
    """Yield each turn's result, until the best is proved, the time or the steps are used up, or no task is ready.

    It asks for the tasks anew before each turn, so they and their weights may change. Of equals, the first one wins.
    A turn costs `steps_each` steps, besides those that the task itself spends from the pace.
    """
    while not best.is_proved and pace.steps_left() and (ready := list(tasks())):
        yield min(ready, key=lambda task: task.work / task.weight).take_turn()
        if steps_each:
            pace.spend(steps_each)
