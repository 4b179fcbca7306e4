"""The `widthbench` command."""

import gc
import signal
import sys
import traceback
from collections.abc import Callable

from widthbench._base.namesakes import OURS
from widthbench._base.signals import interrupt
from widthbench._platform import refusal


def main() -> int:
    def command() -> int:
        from harness import cli

        return cli.main()

    return guarded(command)


def guarded(command: Callable[[], int]) -> int:
    """Run a command that imports the harness."""
    if reason := refusal():
        print(reason, file=sys.stderr)
        return 2
    OURS.claim()
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, interrupt)
    try:
        return command()
    except Exception:
        # Python's own status would be 1, which stands for a verdict.
        traceback.print_exc()
        return 2
    finally:
        # As it exits, Python would spend a fifth of a second looking for garbage among the libraries.
        gc.freeze()


if __name__ == "__main__":
    sys.exit(main())
