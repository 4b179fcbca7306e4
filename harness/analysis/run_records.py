"""All that the store knows of one run, and the commands that show and repeat it."""

import json
import re
import shlex
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from harness.problems.catalogue import PROBLEMS
from harness.store import snapshots
from solvers.compiler.cache import cache_directory
from solvers.specs import format_value

INSTANCE_COPIES = "instances"
"""The cache's folder for the files that those commands read."""


class Record(NamedTuple):
    """`command` repeats the run outside the harness, and `caveat` says what that takes, or why there is none."""

    logs: dict[str, str]
    metrics: dict[str, float]
    trace: pd.DataFrame
    command: str | None
    caveat: str


def record_of(store: Path, run: Mapping[Any, Any]) -> Record:
    """Of a run with its `snapshots.particulars`."""
    metrics, trace = (fetch(store, [run["run_id"]]) for fetch in (snapshots.metrics, snapshots.traces))
    numbers = dict(zip(metrics["name"], metrics["value"], strict=True))
    command, caveat = _command(store, run)
    return Record(
        snapshots.logs(store, run["run_id"]), numbers, trace.sort_values("seconds", kind="stable"), command, caveat
    )


def show_command(run: Mapping[Any, Any], store: Path | None) -> str:
    options = {name: run[name] for name in ("instance", "solver", "label", "seed")} | {"db": store}
    return shlex.join(
        ["widthbench", "show", *(f"--{key}={value}" for key, value in options.items() if value is not None)]
    )


def other_run_command(store: Path, run_id: int, option: str) -> str:
    """The command that made a run, with another option."""
    arguments = snapshots.particulars(store, [run_id])["arguments"].tolist()
    return shlex.join(
        ["widthbench", "run", *((arguments and json.loads(arguments[0])) or ["SUITE"]), option, f"--db={store}"]
    )


def _command(store: Path, run: Mapping[Any, Any]) -> tuple[str | None, str]:
    if not isinstance(run["invocation"], str):
        return None, "The version of widthbench that made this run did not keep its command."
    invocation, content = json.loads(run["invocation"]), snapshots.files(store, run["run_id"]).instance
    ending = PROBLEMS[run["problem"]].instance_ending if run["problem"] in PROBLEMS else ".gr"
    name = re.sub(r"\W", "_", f"{run['instance'][:60]}_{run['instance_id'][:8]}", flags=re.ASCII)
    file, caveats = cache_directory() / INSTANCE_COPIES / f"{name}{ending}", []
    with suppress(OSError):
        file.parent.mkdir(exist_ok=True)
        if content is not None:
            file.write_bytes(content)
    if not file.exists():
        caveats.append(
            f"The instance is not in the store: write {run['origin']} to that file with `widthbench convert`."
        )
    if run["is_revision"]:
        caveats.append(f"This run was made at the commit {run['commit']}: check that out first.")
    values = {"instance": file, "output": "/dev/stdout", "seed": run["seed"], "time_limit": float(run["time_limit_s"])}
    words = (
        re.sub(r"\{(\w+)\}", lambda found: format_value(values.get(found[1], found[0])), word)
        for word in invocation["words"]
    )
    command = shlex.join(words) + f" < {shlex.quote(str(file))}" * invocation["has_stdin"]
    return f"(cd {shlex.quote(invocation['folder'])} && {command})" if invocation["folder"] else command, " ".join(
        caveats
    )
