"""`widthbench regress`."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from harness.cli.shared.command import with_option_groups
from harness.cli.shared.filters import OnlySuite, nothing_fits
from harness.cli.shared.options import DEFAULT_STORE, DataDir, RunOptions, Store, Threshold
from harness.cli.shared.selection import Selection
from harness.display.text.terminal import complain
from harness.errors import InputError, UsageError
from harness.formats.text.files import read_text, write_file

if TYPE_CHECKING:
    import pandas as pd

    from harness.analysis.regression.findings import Report
    from harness.analysis.regression.verdicts import Rules

_ENDINGS = {".txt": "text", ".md": "markdown", ".json": "json", ".xml": "junit"}
_EXIT_STATUSES = {"regression": 1, "could not judge": 2}


@with_option_groups
def regress(
    targets: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[SUITE]...", help="Suites to run first, as `widthbench run` would. They are the candidate."
        ),
    ] = None,
    *,
    baseline: Annotated[str | None, typer.Option(metavar="LABEL", help="The label to compare with.")] = None,
    candidate: Annotated[
        str | None, typer.Option(metavar="LABEL", help="The label to judge. Default: the current code's label.")
    ] = None,
    baseline_file: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Compare with this file of `export --format baseline`.")
    ] = None,
    against: Annotated[
        str | None, typer.Option(metavar="GIT_REF", help="Run the suites on this revision too, and compare with it.")
    ] = None,
    build: Annotated[
        str | None, typer.Option(metavar="COMMAND", help="With --against: a command that builds the revision.")
    ] = None,
    build_both: Annotated[
        str | None,
        typer.Option(
            metavar="COMMAND", help="With --against: a command that builds both the revision and the working tree."
        ),
    ] = None,
    db: Store = DEFAULT_STORE,
    problem: Annotated[
        str | None, typer.Option("--problem", metavar="PROBLEM", help="Only this problem; SUITE may then be a folder.")
    ] = None,
    suite: OnlySuite = None,
    runs: RunOptions,
    data_dir: DataDir = None,
    threshold: Threshold = 12,
    across_machines: Annotated[
        bool, typer.Option("--across-machines", help="Also compare times that were measured on different machines.")
    ] = False,
    style: Annotated[
        Literal["text", "markdown", "json", "junit"], typer.Option("--format", help="How to print it.")
    ] = "text",
    output: Annotated[
        list[Path] | None,
        typer.Option(metavar="FILE", help="Also write the report to a .md, .json, .xml or .txt file."),
    ] = None,
) -> int:
    """Compare a candidate with a baseline. Exits with 1 on a regression, and with 2 if it cannot judge."""
    for path in output or ():
        if path.suffix.lower() not in _ENDINGS or not path.parent.is_dir():
            raise InputError(path, f"a report needs a folder that exists, and a name ending in {', '.join(_ENDINGS)}")
        if baseline_file and path.resolve() == baseline_file.resolve():
            raise InputError(path, "the report would overwrite the baseline")

    from harness.analysis.regression.findings import Report
    from harness.analysis.regression.verdicts import Rules
    from harness.cli.shared.candidate_runs import measure_against
    from harness.display.text.regressions import FORMATS
    from solvers.specs import SpecError

    def write(report: Report) -> None:
        for path in output or ():
            write_file(path, FORMATS[_ENDINGS[path.suffix.lower()]](report).encode())

    selection = Selection(targets or [], problem, runs, only_problem=True, data_dir=data_dir)
    rules = Rules(threshold / 100, across_machines, values_only=baseline_file is not None)
    names, notes = (str(against or baseline_file or baseline), candidate or "the present code"), list[str]()
    # However this ends, no report of an earlier time is left to pass for this one.
    write(Report.unjudged(*names, "the command did not finish"))
    try:
        if [baseline if against is None else None, baseline_file, against].count(None) != 2 or against == "":
            raise UsageError("give one of --baseline, --baseline-file and --against")
        if not targets and (against or runs.command or runs.seed or runs.time_limit or runs.memory_limit):
            raise UsageError("--against, --command, --seed and the limits are for making runs: name a suite to run")
        if (build or build_both) and not against:
            raise UsageError("--build and --build-both are for --against")
        if build and build_both:
            raise UsageError("give either --build or --build-both")
        keys = None
        if against:
            baseline, candidate, keys, notes = measure_against(
                selection, against, build or build_both, bool(build_both), (baseline, candidate), rules, db
            )
        report = _judged(selection, baseline_file or baseline or "", candidate, keys, suite, rules, db)
    except (UsageError, SpecError) as error:
        write(report := Report.unjudged(*names, str(error)))
        print(FORMATS[style](report) if style != "text" else "", end="")
        raise
    write(report := replace(report, notes=[*notes, *report.notes]))
    print(FORMATS[style](report), end="")
    if report.verdict == "could not judge":
        complain(f"could not judge: {report.findings[0].title}")
    return _EXIT_STATUSES.get(report.verdict, 0)


def _judged(
    selection: Selection,
    baseline: str | Path,
    candidate: str | None,
    keys: set[str] | None,
    suite: str | None,
    rules: "Rules",
    db: Path,
) -> "Report":
    """Compare with the baseline, a label or a file. Unless `keys` names both sides' runs, run the candidate first."""
    from harness.analysis.regression.verdicts import compare
    from harness.cli.shared.candidate_runs import measure_candidate
    from harness.formats.tables.baselines import read_baseline
    from harness.problems.catalogue import PROBLEMS
    from harness.running.provenance import describe_batch
    from harness.store.lineage import under_new_specs

    candidate = candidate or describe_batch(None, selection.options.jobs).label
    if candidate == baseline:
        raise UsageError(f"the baseline and the candidate are both {baseline}")
    # Before the runs, which may take long.
    text = read_text(baseline) if isinstance(baseline, Path) else None
    old = None if text is not None else _runs_of(db, selection.problem_name, suite, str(baseline))
    if keys and old is not None:
        old = old[old["run_key"].isin(keys)]
    elif selection.targets:
        keys = measure_candidate(selection, candidate, db)
    new = _runs_of(db, selection.problem_name, suite, candidate)
    new = new[new["run_key"].isin(keys)] if keys else new
    if text is not None:
        old = read_baseline(text, new)
        directions = dict(zip(new["problem"], new["maximise"], strict=True))
        old["maximise"] = old["problem"].map({name: entry.maximise for name, entry in PROBLEMS.items()} | directions)
    assert old is not None
    old, new = (selection.among(runs, suite) for runs in (under_new_specs(old, new), new))
    if old.empty:
        raise UsageError(f"{baseline} has no run that fits all of these filters")
    return compare(old, new, (str(baseline), candidate), rules)


def _runs_of(db: Path, problem: str | None, suite: str | None, label: str) -> "pd.DataFrame":
    from harness.analysis.comparable import label_runs

    runs = label_runs(db, problem, suite, label)
    if runs.empty:
        raise nothing_fits(db, problem, suite, label)
    return runs
