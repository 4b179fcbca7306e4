"""Output for people. Users' text is never read as markup."""

import shutil
import sys
from typing import TYPE_CHECKING

from harness.errors import printable

if TYPE_CHECKING:
    from rich.console import Console


def complain(message: object) -> None:
    print(f"widthbench: {printable(message)}", file=sys.stderr)


def console(stderr: bool = False) -> "Console":
    from rich.console import Console

    # In a pipe or a log there is no edge to fold a table at.
    at_terminal = (sys.stderr if stderr else sys.stdout).isatty()
    width = shutil.get_terminal_size().columns if at_terminal else 200
    return Console(stderr=stderr, markup=False, emoji=False, highlight=False, width=width)
