"""Runs HiGHS on a maximising program in binary variables.

HiGHS can run far past its own time limit, so it runs in a thread, and the generator returns without it if need be.
"""

import math
import queue
import threading
from collections.abc import Callable, Iterator
from typing import Any

import highspy
import numpy as np
from numpy.typing import ArrayLike

from solvers.budget import Budget
from solvers.compiler.arrays import BoolArray

_POLL_S = 0.01  # A new solution or a spent budget is noticed within this time.
_WAIT_FOR_EXIT_S = 0.1  # HiGHS gets this long to obey an interrupt, and is then left behind.
# HiGHS's bounds are only as good as its tolerances, summed over the program.
_BOUND_TOLERANCE, _RELATIVE_TOLERANCE = 0.01, 1e-9


class BinaryProgram:
    def __init__(self, gains: ArrayLike) -> None:
        """Make one binary variable for each gain. The gains are whole numbers."""
        costs = np.array(gains, float)
        count, columns = len(costs), np.arange(len(costs), dtype=np.int32)
        self._highs = highs = highspy.Highs()  # type: ignore[no-untyped-call]
        highs.setOptionValue("output_flag", False)
        highs.addVars(count, np.zeros(count), np.ones(count))
        highs.changeColsCost(count, columns, costs)
        highs.changeColsIntegrality(count, columns, np.ones(count, np.uint8))
        highs.changeObjectiveSense(highspy.ObjSense.kMaximize)

    def add_rows(self, starts: ArrayLike, columns: ArrayLike, factors: ArrayLike, most: float) -> None:
        """Add constraints that a sum is at most `most`. Row i has the columns and factors from `starts[i]` on."""
        firsts, indices = np.array(starts, np.int32), np.array(columns, np.int32)
        lower, upper = np.full(len(firsts), -highspy.kHighsInf), np.full(len(firsts), most)
        self._highs.addRows(len(firsts), lower, upper, len(indices), firsts, indices, np.array(factors, float))

    def solve(
        self, start: ArrayLike, seed: int, budget: Budget, gives_up: Callable[[], bool] = bool
    ) -> Iterator[tuple[BoolArray | None, int | None]]:
        """Yield solutions and bounds, from the feasible solution `start` on, until time is up or `gives_up()`."""
        _configure(self._highs, seed, budget)
        warm = highspy.HighsSolution()
        warm.col_value = np.array(start, float)
        self._highs.setSolution(warm)
        for values, bound in _run(self._highs, lambda: budget.spent() or gives_up()):
            safe = bound + _BOUND_TOLERANCE + _RELATIVE_TOLERANCE * abs(bound)
            yield None if values is None else values > 0.5, math.floor(safe) if math.isfinite(bound) else None


def _configure(highs: highspy.Highs, seed: int, budget: Budget) -> None:
    highs.setOptionValue("threads", 1)
    highs.setOptionValue("random_seed", seed % 2**31)
    highs.setOptionValue("time_limit", budget.seconds_left())
    # The default relative gap would stop short of a proof on a large instance.
    highs.setOptionValue("mip_rel_gap", 0.0)


def _run(highs: highspy.Highs, is_over: Callable[[], bool]) -> Iterator[tuple[Any, float]]:
    """Yield pairs of the variables' values, or None, and the dual bound."""
    events: queue.SimpleQueue[tuple[Any, float] | Exception] = queue.SimpleQueue()
    abandoned = threading.Event()
    reported = math.inf

    def on_solution(event: Any) -> None:
        events.put((np.array(event.data_out.mip_solution), math.inf))

    def on_pause(event: Any) -> None:
        nonlocal reported
        if event.data_out.mip_dual_bound < reported:
            reported = event.data_out.mip_dual_bound
            events.put((None, reported))
        if abandoned.is_set():
            event.interrupt()

    def work() -> None:
        try:
            highs.run()
            status = highs.getModelStatus()
            if status == highspy.HighsModelStatus.kOptimal:
                events.put((np.array(highs.getSolution().col_value), highs.getInfo().mip_dual_bound))
            elif status == highspy.HighsModelStatus.kMemoryLimit:
                events.put(MemoryError())
        except Exception as error:
            events.put(error)

    highs.cbMipImprovingSolution.subscribe(on_solution)
    highs.cbMipInterrupt.subscribe(on_pause)
    thread = threading.Thread(target=work)
    thread.start()
    try:
        while (thread.is_alive() and not is_over()) or not events.empty():
            if events.empty():
                thread.join(_POLL_S)
            elif isinstance(event := events.get(), Exception):
                raise event
            else:
                yield event
    finally:
        abandoned.set()
        thread.join(_WAIT_FOR_EXIT_S)
