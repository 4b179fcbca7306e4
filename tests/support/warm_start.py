"""Runs in the process from which `warm_workers` are forked: it imports their modules, and loads the kernels."""

import os

os.environ |= dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "NUMBA_NUM_THREADS"), "1")


def _warm_up():
    import tests.support.warm_workers  # noqa: F401
    from harness.problems.catalogue import PROBLEMS
    from harness.running.first_call.stand_ins import is_compiled
    from harness.running.provenance import processor
    from harness.running.worker.harness_kernels import warm_up_checker, warm_up_readers
    from harness.suites.entrants.kinds import BuiltIn
    from solvers.registry import solvers_for

    processor()
    warm_up_readers()
    for problem in PROBLEMS.values():
        warm_up_checker(problem)
        for name, solver in solvers_for(problem.name).items():
            # The others' libraries start threads, or take long to import.
            if solver.libraries in ((), ("networkx",)) or (problem.name, name) == ("mhv", "auto"):
                is_compiled(BuiltIn.named(problem.name, name))


_warm_up()
