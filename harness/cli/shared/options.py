"""The arguments and options that several commands share."""

import math
from collections import Counter
from pathlib import Path
from typing import Annotated, Any

import typer
from typer.core import TyperCommand

from harness.display.text.terminal import complain
from harness.formats.text.files import decode
from harness.limits import MOST_MEMORY_MB, MOST_SEED

DEFAULT_STORE = Path("widthbench.duckdb")


class Command(TyperCommand):
    """Says so when an option that takes one value is given several, of which the last counts."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        values, _, given = self.make_parser(ctx).parse_args(list(args))
        for option, count in Counter(given).items():
            if count > 1 and not option.multiple and not getattr(option, "is_flag", False):
                last = values[option.name or ""]
                complain(f"{option.opts[0]} takes one value, but is given {count} times: only the last, {last}, counts")
        return super().parse_args(ctx, args)


def positive_seconds(seconds: float | None) -> float | None:
    if seconds is not None and not 0 < seconds < math.inf:
        raise typer.BadParameter("it must be a positive number of seconds")
    return seconds


ProblemName = Annotated[str, typer.Argument(metavar="PROBLEM", help="A problem that `widthbench solvers` lists.")]
Store = Annotated[Path, typer.Option("--db", metavar="FILE", help="The DuckDB file that holds the results.")]
Label = Annotated[
    str | None,
    typer.Option(
        metavar="NAME",
        callback=lambda label: label and decode(label),
        help="A name for this measurement. Reusing one resumes it. Default: the git commit and a hash of any edits.",
    ),
]
Solvers = Annotated[
    list[str] | None,
    typer.Option("--solver", metavar="SPEC", help="Use only this solver, as in tuple-dp:W=8. Give it again for more."),
]
Commands = Annotated[
    list[str] | None,
    typer.Option(
        "--command", metavar="COMMAND", help='A program of yours, as in "./mine -s {seed}". Give it again for more.'
    ),
]
Seeds = Annotated[
    list[int] | None,
    typer.Option(
        "--seed",
        metavar="N",
        min=0,
        max=MOST_SEED,
        help="Use this seed in place of the suite's. Give it again for more.",
    ),
]
Jobs = Annotated[int, typer.Option(metavar="N", min=1, help="How many runs to make in parallel.")]
InputFormat = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="Such as dimacs, metis, edges, adjlist, matrix or cnf. Default: by the content."),
]
GraphOf = Annotated[
    str | None,
    typer.Option(
        "--graph", metavar="KIND", help="For a formula, model or hypergraph: primal (the default), incidence or dual."
    ),
]
Complement = Annotated[
    bool, typer.Option("--complement", help="Swap edges and non-edges, so that mwis finds the file's heaviest clique.")
]
ValuesFor = Annotated[
    str | None,
    typer.Option("--problem", metavar="PROBLEM", help="Read the weights or precolours that this problem takes."),
]
Precolours = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Rows of vertex,colour. {name} stands for the instance's name.")
]
Weights = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="Rows of vertex,weight, or one column. {name} stands for the instance's name."),
]
DataDir = Annotated[
    Path | None, typer.Option(metavar="FOLDER", help="Take public sets from here, and download nothing.")
]
OutputFormat = Annotated[
    str | None,
    typer.Option(
        metavar="NAME",
        help="standard, or names for CSV in the instance's own labels; for treewidth also order, inddgo or graphviz; "
        "for mwis also list or indicator. Default: by --output's ending.",
    ),
]
Seed = Annotated[
    int, typer.Option("--seed", "-s", metavar="N", min=0, max=MOST_SEED, help="The seed of all random choices.")
]
TimeLimit = Annotated[
    float | None,
    typer.Option(
        metavar="S", callback=positive_seconds, help="The timeout of each run, in seconds. Default: the suite's, or 10."
    ),
]
MemoryLimit = Annotated[
    int | None,
    typer.Option(
        metavar="MB",
        min=1,
        max=MOST_MEMORY_MB,
        help="The memory limit of each run, in megabytes. Default: the suite's, or 8192.",
    ),
]
