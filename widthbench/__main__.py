"""The `widthbench` command."""

import sys
import traceback
from collections.abc import Callable

from widthbench._base.namesakes import OURS
from widthbench._platform import refusal


def main() -> int:
    def command() -> int:
        from harness import cli

        return cli.main()

    return guarded(command)


def guarded(command: Callable[[], int]) -> int:
    """Runs a command that imports the harness."""
    if reason := refusal():
        print(reason, file=sys.stderr)
        return 2
    OURS.claim()
    try:
        return command()
    except Exception:
        # Python's own status would be 1, which stands for a verdict.
        traceback.print_exc()
        return 2


if __name__ == "__main__":
    sys.exit(main())
