"""One run in full, for the terminal."""

import math
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from harness.analysis.caveats import of_disturbances
from harness.analysis.run_records import RunRecord, message_lines, record_of, scale_note
from harness.display.text.terminal import remedy_lines
from harness.store import details

_MOST_POINTS = 30


def describe_first(store: Path, runs: pd.DataFrame) -> list[str]:
    run = runs[:1].to_dict("records")[0]
    if run["reported"]:
        return [_title(run), f"Value: {_number(run['value'])}, {run['message']}. It is not checked, and has no logs."]
    run |= details.particulars(store, [run["run_id"]]).to_dict("records")[0]
    record = record_of(store, run)
    outcome = _outcome(run, record.logs.get("stderr", ""))
    doubts, remedies = of_disturbances(store, runs[:1])
    return [_title(run), *outcome, *doubts, *remedy_lines(remedies), *_details(record)]


def _title(run: Mapping[Any, Any]) -> str:
    seed = "" if run["reported"] else f", seed {run['seed']}"
    return f"{run['solver']} on {run['instance']} ({run['problem']}){seed}, under the label {run['label']}"


def _outcome(run: Mapping[Any, Any], stderr: str) -> Iterator[str]:
    yield f"Status: {run['status']}{', but it ended abnormally' if run['abnormal'] else ''}"
    if lines := message_lines(run["message"], stderr):
        first, *rest = lines
        yield f"{'Complaint' if run['status'] == 'invalid' else 'Message'}: {first}"
        yield from (f"  {line}" for line in rest)
    if run["status"] == "ok":
        proved = ", proved optimal" if run["optimal"] else ""
        yield f"Value: {_number(run['value'])}{proved} (the best is {_number(run['best'])})"
    if not math.isnan(run["bound"]):
        yield f"Bound: {_number(run['bound'])}{', which is REFUTED' if run['refuted'] else ''}"
    if not math.isnan(run["solve_s"]):
        yield f"Time: {run['solve_s']:.3g} s, of {run['time_limit_s']:g} s"
    if pd.notna(run["exit_status"]):
        yield f"Exit status: {_number(run['exit_status'])}"


def _details(record: RunRecord) -> Iterator[str]:
    yield from filter(None, [scale_note(record.files)])
    if record.metrics:
        yield from ("", "Metrics:", *(f"  {name} = {_number(value)}" for name, value in record.metrics.items()))
    if len(trace := record.trace):
        yield from ("", "Trace, by the solver's own account:", f"{'seconds':>12}{'value':>14}{'bound':>14}")
        shown = sorted({*range(0, len(trace), math.ceil(len(trace) / _MOST_POINTS)), len(trace) - 1})
        for point in trace.iloc[shown].to_dict("records"):
            yield f"{point['seconds']:>12.4f}{_number(point['value']):>14}{_number(point['bound']):>14}"
    for name in ("stdout", "stderr"):
        yield from ("", f"{name}:" if name in record.logs else f"{name}: nothing")
        yield from (f"  {line.expandtabs()}" for line in record.logs.get(name, "").splitlines())
    yield from ["", "To repeat it outside the harness:", f"  {record.command}"] if record.command else [""]
    yield from filter(None, [record.caveat])


def _number(number: float) -> str:
    return "-" if math.isnan(number) else f"{number:.16g}"
