"""Runs in the process from which `warm_workers` are forked: it imports their modules, and loads a few kernels."""

import os

os.environ |= dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "NUMBA_NUM_THREADS"), "1")


def _warm_up():
    import tests.support.warm_workers  # noqa: F401
    from harness.formats.graphs.reading import read_instance
    from harness.formats.text.files import Text
    from harness.problems.catalogue import PROBLEMS
    from harness.running.worker.speed_probe import probe_seconds

    probe_seconds()
    PROBLEMS["twinwidth"].write_instance(read_instance(Text("", b"p tww 2 1\n1 2\n")).instance)


_warm_up()
