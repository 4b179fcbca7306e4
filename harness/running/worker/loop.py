"""A worker's main loop. It has no threads, so that it can fork safely, and it ends when its coordinator does."""

import os
import signal
import sys
import traceback
from contextlib import suppress
from multiprocessing.connection import Connection

from harness.running.worker.tasks import Failed


def serve(connection: Connection) -> None:
    coordinator = os.getppid()
    # As an exception, so that the supervisor kills the run in progress on the way out.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))

    def orphaned() -> bool:
        return os.getppid() != coordinator

    with suppress(EOFError, ConnectionError):
        while True:
            task = connection.recv()
            try:
                result = task.perform(orphaned)
            except Exception as error:
                result = Failed(f"{type(error).__name__}: {error}")
            connection.send(result)


if __name__ == "__main__":
    try:
        serve(Connection(int(sys.argv[1])))
    except Exception:
        traceback.print_exc()
    finally:
        # There is nothing to save, and an orderly shutdown of numba takes a quarter of a second.
        os._exit(1)
