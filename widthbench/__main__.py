"""The `widthbench` command."""

import sys

from widthbench._namesakes import OURS


def main() -> int:
    OURS.claim()
    from harness import cli

    return cli.main()


if __name__ == "__main__":
    sys.exit(main())
