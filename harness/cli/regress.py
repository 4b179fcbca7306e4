"""`widthbench regress`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from harness.cli.filters import OnlySuite, nothing_fits
from harness.cli.options import DEFAULT_STORE, DataDir, Jobs, MemoryLimit, Seeds, Solvers, Store, TimeLimit
from harness.cli.selection import Selection
from harness.errors import InputError, UsageError

if TYPE_CHECKING:
    import pandas as pd

_ENDINGS = {".txt": "text", ".md": "markdown", ".json": "json", ".xml": "junit"}


def regress(
    targets: Annotated[
        list[str] | None,
        typer.Argument(metavar="[SUITE]...", help="Run these first, for the candidate. As for `widthbench run`."),
    ] = None,
    baseline: Annotated[str | None, typer.Option(metavar="LABEL", help="The label to compare with.")] = None,
    candidate: Annotated[
        str | None, typer.Option(metavar="LABEL", help="The label to judge. Default: that of the present code.")
    ] = None,
    baseline_file: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Compare with this file of `export --format baseline`.")
    ] = None,
    against: Annotated[
        str | None, typer.Option(metavar="GIT_REF", help="Run the suites on this revision too, and compare with it.")
    ] = None,
    build: Annotated[
        str | None, typer.Option(metavar="COMMAND", help="With --against: what builds your solver in a copy of it.")
    ] = None,
    db: Store = DEFAULT_STORE,
    problem: Annotated[
        str | None, typer.Option("--problem", metavar="PROBLEM", help="Only this problem; SUITE may then be a folder.")
    ] = None,
    suite: OnlySuite = None,
    solver: Solvers = None,
    seed: Seeds = None,
    time_limit: TimeLimit = None,
    memory_limit: MemoryLimit = None,
    jobs: Jobs = 1,
    data_dir: DataDir = None,
    threshold: Annotated[
        float,
        typer.Option(metavar="PERCENT", min=0.1, max=10_000, help="The least rise in time or memory that counts."),
    ] = 12,
    across_machines: Annotated[bool, typer.Option("--across-machines", help="Compare their times, too.")] = False,
    style: Annotated[Literal["text", "markdown", "json", "junit"], typer.Option("--format")] = "text",
    output: Annotated[
        list[Path] | None,
        typer.Option(metavar="FILE", help="Also write the report to a .md, .json, .xml or .txt file."),
    ] = None,
) -> int:
    """Judge a candidate against a baseline, run by run. A regression is exit status 1."""
    if [baseline if against is None else None, baseline_file, against].count(None) != 2:
        raise UsageError("give one of --baseline, --baseline-file and --against")
    if not targets and (against or seed or time_limit or memory_limit):
        raise UsageError("--against, --seed and the limits are for making runs: name a suite to run")
    if build and not against:
        raise UsageError("--build is for --against")
    for path in output or ():
        if path.suffix.lower() not in _ENDINGS or not path.parent.is_dir():
            raise InputError(path, f"a report needs a folder that exists, and a name ending in {', '.join(_ENDINGS)}")

    from harness.analysis.regression.verdicts import Rules, compare
    from harness.cli.findings import FORMATS
    from harness.cli.measuring import measure_against, measure_candidate
    from harness.formats.baselines import read_baseline
    from harness.formats.text import read_text, write_file
    from harness.problems.catalogue import PROBLEMS
    from harness.running.provenance import describe_batch

    text = read_text(baseline_file) if baseline_file else None
    selection = Selection(
        targets or [], problem, solver, seed, time_limit, memory_limit, only_problem=True, data_dir=data_dir
    )
    if against:
        baseline, candidate = measure_against(selection, against, build, (baseline, candidate), db, jobs)
    candidate = candidate or describe_batch(None, jobs).label
    if candidate == baseline:
        raise UsageError(f"the baseline and the candidate are both {baseline}")
    old = _runs_of(db, problem, suite, baseline) if baseline else None
    if targets and not against:
        measure_candidate(selection, candidate, db, jobs)
    new = _runs_of(db, problem, suite, candidate)
    if text is not None:
        old = read_baseline(text, new)
        old["maximise"] = old["problem"].map({name: entry.maximise for name, entry in PROBLEMS.items()})
    assert old is not None
    old, new = (selection.among(runs, suite) for runs in (old, new))
    if old.empty:
        raise UsageError(f"{baseline or baseline_file} has no run that fits all of these filters")

    rules = Rules(threshold / 100, across_machines, values_only=text is not None)
    report = compare(old, new, (baseline or str(baseline_file), candidate), rules)
    for path in output or ():
        write_file(path, FORMATS[_ENDINGS[path.suffix.lower()]](report).encode())
    print(FORMATS[style](report), end="")
    return int(report.verdict == "regression")


def _runs_of(db: Path, problem: str | None, suite: str | None, label: str) -> "pd.DataFrame":
    from harness.store import queries

    runs = queries.measurements(db, problem, suite, label)
    if runs.empty:
        raise nothing_fits(db, problem, suite, label)
    return runs
