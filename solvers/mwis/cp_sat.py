"""A peer: OR-Tools' CP-SAT, entered like our own solvers. Its time includes building the model."""

import math
import time
from collections.abc import Iterator

import numpy as np

from solvers.budget import Budget
from solvers.compiler.arrays import Int64Array
from solvers.contract import Parameters, Progress, solver
from solvers.instance import Instance
from solvers.libraries.foreign_calls import how_to_install, in_a_thread, library

# It must end by itself to hand over its answer.
_SHARE = 0.95


@solver("mwis", "cp-sat", library="ortools", optional=True, plans_by_clock=True)
def cp_sat(instance: Instance, parameters: Parameters, seed: int, budget: Budget) -> Iterator[Progress[Int64Array]]:
    """A peer: OR-Tools' CP-SAT on one thread, with a clause for each edge, from the extra `peers`."""
    peer = library("ortools.sat.python.cp_model", how_to_install("peers"))
    search = peer.CpSolver()
    latest: list[Int64Array] = []

    class Listener(peer.CpSolverSolutionCallback):  # type: ignore[misc, name-defined]
        def on_solution_callback(self) -> None:
            latest[:] = [np.flatnonzero(list(self.response_proto.solution))]

    def run() -> int | None:
        model = peer.CpModel()
        taken = [model.new_bool_var("") for _ in range(instance.graph.vertex_count)]
        for one, other in instance.graph.edges().tolist():
            model.add_bool_or(~taken[one], ~taken[other])
        model.maximize(peer.LinearExpr.weighted_sum(taken, instance.weights.tolist()))
        search.parameters.num_workers, search.parameters.random_seed = 1, seed % 2**31
        search.parameters.max_time_in_seconds = _SHARE * budget.seconds_left()
        search.parameters.catch_sigint_signal = False
        status = search.solve(model, Listener())
        # To give up just before the limit is to time out.
        while status == peer.UNKNOWN and not budget.spent():
            time.sleep(0.005)
        return math.floor(search.best_objective_bound + 0.5) if status in (peer.OPTIMAL, peer.FEASIBLE) else None

    bound = in_a_thread(run, budget)
    search.stop_search()
    for chosen in latest[:]:
        yield Progress(chosen, int(instance.weights[chosen].sum()), bound)
