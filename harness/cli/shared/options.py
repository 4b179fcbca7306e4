"""The arguments and options that several commands share."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import typer

from harness.limits import MOST_MEMORY_MB, MOST_SEED

DEFAULT_STORE = Path("widthbench.duckdb")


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
Threshold = Annotated[
    float, typer.Option(metavar="PERCENT", min=0.1, max=10_000, help="The least rise in time or memory that counts.")
]
InputFormat = Annotated[
    str | None,
    typer.Option(
        metavar="NAME",
        help="The graph's format, such as dimacs, metis, edges, adjlist or cnf. Default: it is detected.",
    ),
]
GraphOf = Annotated[
    str | None,
    typer.Option(
        "--graph",
        metavar="KIND",
        help="Which graph of a formula or hypergraph: primal (the default), incidence or dual.",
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
    Path | None,
    typer.Option(metavar="FILE", help="A table of vertex,colour. In its path, {name} is the instance's name."),
]
Weights = Annotated[
    Path | None,
    typer.Option(
        metavar="FILE",
        help="A table of vertex,weight, or a column of weights. In its path, {name} is the instance's name.",
    ),
]
DataDir = Annotated[
    Path | None, typer.Option(metavar="FOLDER", help="Take public sets from here, and download nothing.")
]
OutputFormat = Annotated[
    str | None,
    typer.Option(
        metavar="NAME",
        help="The solution's format: standard, or names for CSV with the instance's own labels. Treewidth also has "
        "order, inddgo and graphviz, and mwis has list and indicator. Default: what the ending of --output suggests.",
    ),
]
Seed = Annotated[
    int, typer.Option("--seed", "-s", metavar="N", min=0, max=MOST_SEED, help="The seed of all random choices.")
]
TimeLimit = Annotated[
    float | None,
    typer.Option(
        metavar="S",
        callback=positive_seconds,
        help="The timeout of a run, in seconds. Default: 10, unless a suite sets one.",
    ),
]
MemoryLimit = Annotated[
    int | None,
    typer.Option(
        metavar="MB",
        min=1,
        max=MOST_MEMORY_MB,
        help="The memory limit of a run, in megabytes. Default: 8192, unless a suite sets one.",
    ),
]


@dataclass(frozen=True)
class RunOptions:
    """These say who runs, and under which conditions."""

    solver: Solvers = None
    command: Commands = None
    seed: Seeds = None
    time_limit: TimeLimit = None
    memory_limit: MemoryLimit = None
    jobs: Jobs = 1
