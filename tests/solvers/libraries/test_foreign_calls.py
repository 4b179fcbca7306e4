import os
import shlex
import signal
import threading
import time

import psutil
import pytest

from solvers.budget import Budget
from solvers.libraries.foreign_calls import how_to_install, in_a_process, in_a_thread


@pytest.mark.parametrize("call", [in_a_thread, in_a_process])
def test_results_and_errors_come_back(call):
    assert call(lambda: b"x" * 10**6, Budget.start()) == b"x" * 10**6
    with pytest.raises(ZeroDivisionError):
        call(lambda: 1 / 0, Budget.start())


@pytest.mark.parametrize("call", [in_a_thread, in_a_process])
def test_endless_code_is_ended_with_the_budget(call):
    def endless():
        while True:
            time.sleep(0.001)

    threads, children = set(threading.enumerate()), set(psutil.Process().children())
    assert call(endless, Budget.start(0.01)) is None
    for thread in set(threading.enumerate()) - threads:
        thread.join(20)
        assert not thread.is_alive()
    assert set(psutil.Process().children()) <= children


def test_a_library_that_dies_is_an_error():
    with pytest.raises(RuntimeError, match="died"):
        in_a_process(lambda: os.kill(os.getpid(), signal.SIGKILL), Budget.start())


def test_the_advice_on_an_extra_names_its_own_packages():
    words = shlex.split(how_to_install("cluster"))
    assert {word.partition(">")[0] for word in words[words.index("install") + 1 :]} == {
        "dask[distributed]",
        "dask-jobqueue",
    }
