"""How often `regress` errs on this machine, for labels and for `--against`, quiet and beside a busy process.

The solver is a C program of about 30 ms, with 20 runs a side. It leans on the caches, which other machines on the
same host share.  Every version has other bytes, so that the rule for
unchanged solvers never helps. The neighbour shares the solver's processor. For labels it is there for every other
one, so that each comparison has it on one side only.
"""

import contextlib
import io
import itertools
import json
import os
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

from harness.cli import main

_SAME, _SLOWER = 50, 20
_SUITE = """
problem = "mwis"
seeds = [1, 2]
[[instances]]
generator = "tree"
n = 10
count = 10
[[solvers]]
name = "mine"
command = ["./mine"]
"""
_SOLVER = """
#include <stdio.h>
static unsigned table[1 << 18];
const char *version = "%s";
int main(void) {
    unsigned state = 1;
    for (long turn = 0; turn < %d; turn++) {
        state = state * 1103515245 + 12345 + (table[state >> 14] & 1);
        table[state >> 14] += state >> 8;
    }
    puts("1\\n1");
    return state == 0 && !version;
}
"""
_VERSIONS = itertools.count()


def build(slowness=1.0):
    source = _SOLVER % (f"{next(_VERSIONS):06}", 4_000_000 * slowness)
    subprocess.run(["cc", "-O1", "-o", "mine", "-x", "c", "-"], input=source.encode(), check=True)


def widthbench(*arguments):
    with contextlib.redirect_stdout(io.StringIO()) as out, contextlib.redirect_stderr(io.StringIO()):
        main(list(arguments))
    return out.getvalue()


def verdict(*arguments):
    return json.loads(widthbench("regress", *arguments, "--format", "json"))["verdict"]


@contextlib.contextmanager
def neighbour(is_there):
    with subprocess.Popen([sys.executable, "-c", "for _ in range(10**11): pass" if is_there else ""]) as process:
        try:
            yield
        finally:
            process.kill()


def by_labels(is_busy):
    labels = [f"{is_busy}-{number}" for number in range(_SAME + 1)]
    for number, label in enumerate(labels):
        build()
        with neighbour(is_busy and number % 2):
            widthbench("run", "suite.toml", "--label", label)
    return Counter(verdict("--baseline", old, "--candidate", new) for old, new in itertools.pairwise(labels))


def against(is_busy, slowness, trials):
    verdicts = Counter()
    with neighbour(is_busy):
        for _ in range(trials):
            build(slowness)
            verdicts[verdict("suite.toml", "--against", "HEAD")] += 1
    return verdicts


def alarms():
    allowed = os.sched_getaffinity(0)
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        Path("suite.toml").write_text(_SUITE)
        build()
        for words in (["init"], ["add", "."], ["-c", "user.name=t", "-c", "user.email=t@example.org", "commit", "-m1"]):
            subprocess.run(["git", *words], check=True, capture_output=True)
        for is_busy, machine in ((False, "quiet"), (True, "busy")):
            os.sched_setaffinity(0, {min(allowed)} if is_busy else allowed)
            print(f"labels, {machine}, the same speed: {dict(by_labels(is_busy))}", flush=True)
            print(f"--against, {machine}, the same speed: {dict(against(is_busy, 1, _SAME))}", flush=True)
            print(f"--against, {machine}, 15% more work: {dict(against(is_busy, 1.15, _SLOWER))}", flush=True)
        os.sched_setaffinity(0, allowed)
