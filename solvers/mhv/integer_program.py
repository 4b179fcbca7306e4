"""Hands the program of `relaxation`, with whole x, to HiGHS.

HiGHS can run far past its own time limit, so it runs in a thread, and the generator returns without it if need be.
"""

import math
import queue
import threading
from collections.abc import Iterator
from typing import Any

import highspy
import numpy as np

from solvers.arrays import Int32Array, Int64Array
from solvers.budget import Budget
from solvers.contract import Progress
from solvers.mhv.relaxation import Grants, fits_budget

_POLL_S = 0.01
_WAIT_FOR_EXIT_S = 0.1
# HiGHS's bounds are only as good as its feasibility tolerances, summed over the program.
_BOUND_TOLERANCE = 0.01


def fits_highs(size: int, budget: Budget) -> bool:
    """HiGHS takes about ten times the relaxation's time and memory merely to load a program with this many shares."""
    return fits_budget(10 * size, budget)


def solve_integer_program(
    grants: Grants, start: Int32Array, seed: int, budget: Budget
) -> Iterator[Progress[Int32Array]]:
    """Colourings without their values, and bounds on the happy vertices that these grants can make."""
    if len(grants.choices) == 0:
        yield Progress(bound=grants.certain)
        return
    choices, columns = np.unique(grants.choices, return_inverse=True)
    vertices, colours = np.divmod(choices, grants.colour_count)
    highs = _model(grants, vertices, columns)
    _configure(highs, seed, budget)
    chosen = start[vertices] == colours
    warm = highspy.HighsSolution()
    warm.col_value = np.concatenate((chosen, np.minimum.reduceat(chosen[columns], grants.offsets[:-1]))).astype(float)
    highs.setSolution(warm)

    for values, bound in _run(highs, budget):
        colouring = None
        if values is not None:
            taken = values[: len(choices)] > 0.5
            colouring = start.copy()
            colouring[vertices[taken]] = colours[taken]
        yield Progress(
            colouring, bound=grants.certain + math.floor(bound + _BOUND_TOLERANCE) if math.isfinite(bound) else None
        )


def _model(grants: Grants, vertices: Int64Array, columns: Int64Array) -> highspy.Highs:
    """A column for each choice and then for each grant. A grant needs all its choices, and a vertex makes one."""
    choice_count, sizes = len(vertices), np.diff(grants.offsets)
    count = choice_count + len(sizes)
    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    highs.setOptionValue("output_flag", False)
    highs.addVars(count, np.zeros(count), np.ones(count))
    highs.changeColsCost(len(sizes), np.arange(choice_count, count, dtype=np.int32), np.ones(len(sizes)))
    highs.changeColsIntegrality(count, np.arange(count, dtype=np.int32), np.ones(count, np.uint8))
    highs.changeObjectiveSense(highspy.ObjSense.kMaximize)

    def add_rows(starts: Int64Array, indices: Int64Array, values: Any, upper: float) -> None:
        lower, uppers = np.full(len(starts), -highspy.kHighsInf), np.full(len(starts), upper)
        highs.addRows(
            len(starts), lower, uppers, len(indices), starts.astype(np.int32), indices.astype(np.int32), values
        )

    pairs = np.column_stack((np.repeat(np.arange(choice_count, count), sizes), columns)).ravel()
    add_rows(np.arange(0, len(pairs), 2), pairs, np.tile([1.0, -1.0], len(columns)), 0.0)
    add_rows(np.unique(vertices, return_index=True)[1], np.arange(choice_count), np.ones(choice_count), 1.0)
    return highs


def _configure(highs: highspy.Highs, seed: int, budget: Budget) -> None:
    highs.setOptionValue("threads", 1)
    highs.setOptionValue("random_seed", seed % 2**31)
    highs.setOptionValue("time_limit", budget.seconds_left())
    # The default relative gap would stop short of a proof on a large instance.
    highs.setOptionValue("mip_rel_gap", 0.0)


def _run(highs: highspy.Highs, budget: Budget) -> Iterator[tuple[Any, float]]:
    """Yields the columns' values, or None, with the dual bound."""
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
        while (thread.is_alive() and not budget.spent()) or not events.empty():
            if events.empty():
                thread.join(_POLL_S)
            elif isinstance(event := events.get(), Exception):
                raise event
            else:
                yield event
    finally:
        abandoned.set()
        thread.join(_WAIT_FOR_EXIT_S)
