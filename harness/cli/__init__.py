"""The `widthbench` command: a module for each subcommand, with a function of the same name. Start at `run`."""

import importlib
import io
import os
import sys
from collections.abc import Callable
from typing import Annotated

import typer

from harness.cli.shared.command import Command
from harness.display.text.terminal import complain
from harness.errors import UsageError

_COMMANDS = """
run solve verify inspect convert leaderboard compare show regress history bisect dashboard report plot export import_
merge labels solvers suites generate tune compile_ cache
"""

app = typer.Typer(
    help="Run graph solvers over instance suites, check every answer, and rank them.",
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for _name in _COMMANDS.split():
    _function = getattr(importlib.import_module(f"harness.cli.{_name}"), _name)
    # Left to itself, the list of commands cuts each sentence off at the end of the line.
    app.command(_name.rstrip("_"), cls=Command, short_help=_function.__doc__.partition(". ")[0].rstrip(".") + ".")(
        _function
    )


@app.callback(invoke_without_command=True)
def _options(version: Annotated[bool, typer.Option("--version", help="Show the version and exit.")] = False) -> None:
    if version:
        from harness.running.provenance import version_text

        print(version_text())
        raise typer.Exit


def main(arguments: list[str] | None = None) -> int:
    words = (sys.argv[1:] if arguments is None else arguments) or ["--help"]
    return with_exit_status(lambda: app(words, prog_name="widthbench", standalone_mode=False))


def with_exit_status(command: Callable[[], int | None]) -> int:
    """Run the command, and return 0 if all is fine, 1 for a negative verdict, and 2 for bad input or usage."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        if isinstance(sys.stdout.buffer, io.FileIO):
            # Under PYTHONUNBUFFERED, Python drops the rest of a write that a signal interrupts.
            sys.stdout = os.fdopen(sys.stdout.fileno(), "w", 1, sys.stdout.encoding, closefd=False)
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        status = command()
        sys.stdout.flush()
    except typer.TyperException as error:
        complain(error.format_message())
        return 2
    except BrokenPipeError:
        # The reader, such as `head`, has gone. Python would complain again as it closes stdout.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except MemoryError:
        complain("the input is too large for this machine's memory")
        return 2
    except Exception as error:
        from solvers.specs import SpecError

        if not isinstance(error, UsageError | SpecError):
            raise
        complain(error)
        return 2
    return status or 0
