"""Output for people. Users' text is never read as markup."""

import shutil
import sys
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from harness.errors import printable

if TYPE_CHECKING:
    from rich.console import Console
    from rich.table import Table


def complain(message: object) -> None:
    print(f"widthbench: {printable(message)}", file=sys.stderr)


def remedy_lines(commands: Iterable[str]) -> list[str]:
    return [f"To repeat the disturbed runs: {command}" for command in commands]


def console(stderr: bool = False) -> "Console":
    from rich.console import Console

    # In a pipe or a log there is no edge to fold a table at.
    at_terminal = (sys.stderr if stderr else sys.stdout).isatty()
    width = shutil.get_terminal_size().columns if at_terminal else 200
    return Console(stderr=stderr, markup=False, emoji=False, highlight=False, width=width)


def plain_table(headings: Sequence[str], rows: Sequence[Sequence[str]], to_the_left: Sequence[str]) -> "Table":
    from rich import box
    from rich.table import Table
    from rich.text import Text

    table = Table(box=box.SIMPLE_HEAD, show_edge=False)
    for heading in headings:
        table.add_column(
            Text(printable(heading)), justify="left" if heading in to_the_left else "right", overflow="fold"
        )
    for row in rows:
        table.add_row(*map(printable, row))
    return table
