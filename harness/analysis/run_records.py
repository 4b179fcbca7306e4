"""All that the store knows of one run, and the commands that show and repeat it."""

import json
import re
import shlex
import sys
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from harness.formats.text.labels import Naming
from harness.formats.text.terminal_codes import without_terminal_codes
from harness.limits import Limits
from harness.problems.catalogue import PROBLEMS
from harness.store import details
from solvers.compiler.cache import cache_directory
from solvers.specs import format_value

INSTANCE_COPIES = "instances"
"""This folder of the cache holds the instance files that the commands for repeating a run read."""


class RunRecord(NamedTuple):
    """`command` repeats the run outside the harness, and `caveat` says what that takes, or why there is none."""

    logs: dict[str, str]
    metrics: dict[str, float]
    trace: pd.DataFrame
    command: str | None
    caveat: str
    files: details.Files


def record_of(store: Path, run: Mapping[Any, Any]) -> RunRecord:
    """Gather what the store has about a run. `run` must include the columns of `details.particulars`."""
    with details.at_once(store):
        metrics, trace = (fetch(store, [run["run_id"]]) for fetch in (details.metrics, details.traces))
        logs, files = details.logs(store, run["run_id"]), details.files(store, run["run_id"])
    numbers = dict(zip(metrics["name"], metrics["value"], strict=True))
    logs = {name: without_terminal_codes(log) for name, log in logs.items()}
    command, caveat = _command(run, files.instance)
    return RunRecord(logs, numbers, trace.sort_values("seconds", kind="stable"), command, caveat, files)


def scale_note(files: details.Files) -> str:
    scale = Naming.from_json(files.labels, 0).weight_scale if files.labels else 1
    sentence = f"The file's weights have fractions, so values and bounds are scaled by {scale:,} to make them whole."
    return sentence if scale != 1 else ""


def message_lines(message: object, stderr: str) -> list[str]:
    """Split a message into lines. Older messages repeat much of stderr, of which only the last line is kept."""
    lines = without_terminal_codes(message).splitlines() if isinstance(message, str) else []
    if lines[1:] and all(line in stderr for line in lines[1:]):
        return [f"{lines[0]} ... {lines[-1].strip()}"]
    return lines


def show_command(run: Mapping[Any, Any], store: Path | None) -> str:
    options = {name: run[name] for name in ("instance", "solver", "label", "seed")} | {"db": store}
    words = [f"--{key}={value}" for key, value in options.items() if value is not None]
    return shlex.join(["widthbench", "show", *words])


def _command(run: Mapping[Any, Any], content: bytes | None) -> tuple[str | None, str]:
    if not isinstance(run["invocation"], str):
        return None, "The version of widthbench that made this run did not keep its command."
    invocation, limits = json.loads(run["invocation"]), Limits(float(run["time_limit_s"]))
    ending = PROBLEMS[run["problem"]].instance_ending if run["problem"] in PROBLEMS else ".gr"
    name = re.sub(r"\W", "_", f"{run['instance'][:60]}_{run['instance_id'][:8]}", flags=re.ASCII)
    file, caveats = cache_directory() / INSTANCE_COPIES / f"{name}{ending}", []
    with suppress(OSError):
        file.parent.mkdir(exist_ok=True)
        if content is not None:
            file.write_bytes(content)
    if not file.exists():
        advice = f"write {run['origin']} to that file with `widthbench convert`"
        caveats.append(f"The instance is not in the store: {advice}.")
    if run["is_revision"]:
        caveats.append(f"This run was made at the commit {run['commit']}: check that out first.")
    values = {"instance": file, "output": "/dev/stdout", "seed": run["seed"], "time_limit": limits.time_s}
    words = [
        re.sub(r"\{(\w+)\}", lambda found: format_value(values.get(found[1], found[0])), word)
        for word in invocation["words"]
    ]
    command = shlex.join(words)
    # Only a user's program has its instance on stdin. The commands for the other solvers keep the limit themselves.
    if invocation["has_stdin"]:
        limiter = [sys.executable, "-P", "-m", "widthbench._limit", f"{limits.time_s:.12g}", f"{limits.grace_s:.12g}"]
        command = f"{shlex.join(limiter)} {command} < {shlex.quote(str(file))}"
    if invocation["folder"]:
        command = f"(cd {shlex.quote(invocation['folder'])} && {command})"
    return command, " ".join(caveats)
