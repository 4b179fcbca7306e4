"""Which code ran, on which libraries and which machine."""

import json
import platform
import re
import subprocess
import uuid
from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path

from harness.digests import digest_of, digest_of_source, installed_version
from harness.formats.text.files import decode
from harness.store.rows import Provenance, utc_now
from solvers import machine
from solvers.compiler.fingerprints import ROOT

_LIBRARIES = ("widthbench", "numba", "llvmlite", "numpy", "networkx", "duckdb", "highspy", "pymetis", "goatd")


def describe_batch(label: str | None, jobs: int, arguments: Sequence[str] = ()) -> Provenance:
    """The default label is the git commit, where there is one, and a hash of our code and the uncommitted edits."""
    fingerprint = code_fingerprint()
    commit, changes = _git("rev-parse", "HEAD"), _git("diff", "HEAD", "--binary", "--no-ext-diff", "--submodule=diff")
    hardware = {
        "processor": processor(),
        "cores": machine.cores(),
        "memory_mb": machine.memory_bytes() // 2**20,
        "system": platform.platform(),
    }
    libraries = {name: version for name in _LIBRARIES if (version := installed_version(name))}
    return Provenance(
        batch_id=uuid.uuid4().hex,
        label=label or (f"{commit[:7]}-{digest_of(fingerprint, changes)[:8]}" if commit else fingerprint[:8]),
        started_at=utc_now(),
        code_fingerprint=fingerprint,
        git_commit=commit,
        git_dirty=bool(changes) if commit else None,
        machine=platform.node(),
        hardware=json.dumps(hardware),
        libraries=json.dumps({"python": platform.python_version(), **libraries}),
        jobs=jobs,
        arguments=json.dumps(list(map(decode, arguments))),
        commit_rank=commit_rank(commit) if commit else None,
    )


def version_text() -> str:
    """The package's version stays the same from one commit to the next, so a hash of the code follows it."""
    libraries = f"Python {platform.python_version()}, numba {installed_version('numba')}"
    return f"widthbench {installed_version('widthbench') or 'unknown'} (code {code_fingerprint()[:8]}; {libraries})"


def commit_rank(commit: str) -> int | None:
    seconds, count = (
        _git("log", "-1", "--no-show-signature", "--format=%ct", commit),
        _git("rev-list", "--count", commit),
    )
    return int(seconds) * 10**6 + min(int(count), 10**6 - 1) if seconds and count else None


def code_fingerprint() -> str:
    """Read the files anew each time, since a cluster's worker may outlive an update of the code."""
    return digest_of_source(ROOT / "solvers", ROOT / "harness")


def _git(*arguments: str) -> str | None:
    """Ask the repository of the current folder, which is the solver author's, or else widthbench's own checkout."""
    for folder in (".", ROOT) if (ROOT / ".git").exists() else (".",):
        with suppress(OSError, subprocess.SubprocessError):
            done = subprocess.run(["git", *arguments], cwd=folder, capture_output=True, check=True, timeout=10)
            return done.stdout.decode(errors="replace").strip()
    return None


@cache
def processor() -> str:
    with suppress(OSError):
        if model := re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text()):
            return model[1]
    return platform.processor() or platform.machine()
