"""`widthbench show`."""

import math
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from harness.cli.shared.filters import OnlyLabel, OnlyProblem, OnlySuite, pools_in, spec_meant
from harness.cli.shared.options import DEFAULT_STORE, Store
from harness.display.text.terminal import remedy_lines
from harness.errors import UsageError, printable
from harness.names import counted, listed

if TYPE_CHECKING:
    import pandas as pd

    from harness.analysis.comparable import Pool
    from harness.analysis.run_records import Record

_MOST_POINTS = 30


def show(
    instance: Annotated[str, typer.Option(metavar="NAME", help="The instance's name.")],
    solver: Annotated[str, typer.Option(metavar="SPEC", help="A solver in the store.")],
    label: OnlyLabel = None,
    seed: Annotated[
        int | None, typer.Option(metavar="N", help="The run's seed. Default: one that failed, or else the lowest.")
    ] = None,
    db: Store = DEFAULT_STORE,
    problem: OnlyProblem = None,
    suite: OnlySuite = None,
) -> None:
    """Show one run: its status, the checker's complaint, its logs and trace, and the command that repeats it."""
    from harness.analysis.caveats import of_disturbances
    from harness.analysis.run_records import record_of
    from harness.store import details

    runs = _matching(pools_in(db, problem, suite, label), instance, solver, seed)
    run = runs[:1].to_dict("records")[0]
    if run["reported"]:
        lines = [_title(run), f"Value: {_number(run['value'])}, {run['message']}. It is not checked, and has no logs."]
    else:
        run |= details.particulars(db, [run["run_id"]]).to_dict("records")[0]
        record = record_of(db, run)
        lines = [_title(run), *_outcome(run, record.logs.get("stderr", ""))]
        doubts, remedies = of_disturbances(db, runs[:1])
        lines += [*doubts, *remedy_lines(remedies), *_details(record)]
    others = [
        f"--{name} {listed(runs[name].astype('str'))}"
        for name in ("problem", "suite", "label", "seed")
        if runs[name].nunique() > 1
    ]
    lines += ["", f"This is one of {counted(len(runs), 'run')}. Choose with {'; '.join(others)}."] * bool(others)
    print("\n".join(map(printable, lines)))


def _matching(pools: "list[Pool]", instance: str, solver: str, seed: int | None) -> "pd.DataFrame":
    """Find the runs that fit. Those that count in the leaderboard come first, and among them those that failed."""
    import difflib

    import pandas as pd

    from harness.suites.instances.sources import instance_name
    from solvers.specs import unknown

    names = {name for pool in pools for name in pool.instances["instance"]}
    if (name := instance if instance in names else instance_name(Path(instance))) not in names:
        nearest = difflib.get_close_matches(name, names, n=1, cutoff=0)[0]
        raise UsageError(f"these runs have no instance {instance!r}: did you mean {nearest!r}?")
    parts = (
        pool.runs_on(number).assign(problem=pool.problem)
        for pool in pools
        for number in pool.instances.index[pool.instances["instance"] == name]
    )
    runs = pd.concat(parts, ignore_index=True)
    is_meant = runs["solver"].isin([])
    for problem, own in runs.groupby("problem"):
        is_meant |= (runs["problem"] == problem) & runs["solver"].isin(
            [spec_meant(str(problem), solver, set(own["solver"]))]
        )
    if not is_meant.any():
        raise UsageError(f"on {name}: {unknown('solver', solver, runs['solver'].unique())}")
    runs = runs[is_meant]
    if seed is not None and seed not in set(runs["seed"]):
        raise UsageError(
            f"{solver} did not run on {name} with the seed {seed}, but with {listed(runs['seed'].astype('str'))}"
        )
    runs = runs if seed is None else runs[runs["seed"] == seed]
    is_fine = (runs["status"] == "ok") & ~runs["abnormal"] & ~runs["refuted"]
    order = {"current": False, "is_fine": True, "recency": False, "seed": True}
    return runs.assign(is_fine=is_fine).sort_values(list(order), ascending=list(order.values()))


def _title(run: Mapping[Any, Any]) -> str:
    seed = "" if run["reported"] else f", seed {run['seed']}"
    return f"{run['solver']} on {run['instance']} ({run['problem']}){seed}, under the label {run['label']}"


def _outcome(run: Mapping[Any, Any], stderr: str) -> Iterator[str]:
    import pandas as pd

    from harness.analysis.run_records import message_lines

    yield f"Status: {run['status']}{', but it ended abnormally' * run['abnormal']}"
    if lines := message_lines(run["message"], stderr):
        first, *rest = lines
        yield f"{'Complaint' if run['status'] == 'invalid' else 'Message'}: {first}"
        yield from (f"  {line}" for line in rest)
    if run["status"] == "ok":
        proved = ", proved optimal" * run["optimal"]
        yield f"Value: {_number(run['value'])}{proved} (the best is {_number(run['best'])})"
    if not math.isnan(run["bound"]):
        yield f"Bound: {_number(run['bound'])}{', which is REFUTED' * run['refuted']}"
    if not math.isnan(run["solve_s"]):
        yield f"Time: {run['solve_s']:.3g} s, of {run['time_limit_s']:g} s"
    if pd.notna(run["exit_status"]):
        yield f"Exit status: {_number(run['exit_status'])}"


def _details(record: "Record") -> Iterator[str]:
    from harness.analysis.run_records import scale_note

    yield from filter(None, [scale_note(record.files)])
    if record.metrics:
        yield from ("", "Metrics:", *(f"  {name} = {_number(value)}" for name, value in record.metrics.items()))
    if len(trace := record.trace):
        yield from ("", "Trace, by the solver's own account:", f"{'seconds':>12}{'value':>14}{'bound':>14}")
        shown = sorted({*range(0, len(trace), -(-len(trace) // _MOST_POINTS)), len(trace) - 1})
        for point in trace.iloc[shown].to_dict("records"):
            yield f"{point['seconds']:>12.4f}{_number(point['value']):>14}{_number(point['bound']):>14}"
    for name in ("stdout", "stderr"):
        yield from ("", f"{name}:" if name in record.logs else f"{name}: nothing")
        yield from (f"  {line.expandtabs()}" for line in record.logs.get(name, "").splitlines())
    yield from ["", "To repeat it outside the harness:", f"  {record.command}"] if record.command else [""]
    yield from [record.caveat] * bool(record.caveat)


def _number(number: float) -> str:
    return "-" if math.isnan(number) else f"{number:.16g}"
