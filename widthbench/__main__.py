"""The `widthbench` command."""

import sys

from widthbench._namesakes import OURS
from widthbench._platform import refusal


def main() -> int:
    if reason := refusal():
        print(reason, file=sys.stderr)
        return 2
    OURS.claim()
    from harness import cli

    return cli.main()


if __name__ == "__main__":
    sys.exit(main())
