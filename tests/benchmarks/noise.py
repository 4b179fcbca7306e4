"""How often `regress` errs on this machine. The labels are measured one after the other, which is the harder case."""

import itertools
import json
import subprocess
import tempfile
from collections import Counter
from pathlib import Path

from tests.processes import WIDTHBENCH

_TRIALS = 20
_SUITE = """
problem = "treewidth"
seeds = [1, 2]
[[instances]]
generator = "lewis"
n = 1500
degree = 4
count = 10
[[solvers]]
name = "min-fill"
[[solvers]]
name = "mcs-m"
[[solvers]]
name = "mine"
function = "mine.py:solve"
"""
_SOLVER = """
import time
import networkx as nx

def solve(graph):
    started = time.process_time()
    for _ in range(8):
        nx.core_number(graph)
    answer = nx.empty_graph([frozenset(graph)])
    finish = started + {slowness} * (time.process_time() - started)
    while time.process_time() < finish:
        pass
    return answer
"""


def alarms():
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "suite.toml").write_text(_SUITE)

        def widthbench(*arguments):
            return subprocess.run([WIDTHBENCH, *arguments], cwd=folder, capture_output=True, text=True).stdout

        def measure(label, slowness):
            Path(folder, "mine.py").write_text(_SOLVER.format(slowness=slowness))
            widthbench("run", "suite.toml", "--label", label)

        def findings(baseline, candidate):
            report = widthbench("regress", "--baseline", baseline, "--candidate", candidate, "--format", "json")
            return {(one["solver"], one["aspect"], one["verdict"]) for one in json.loads(report)["findings"]}

        measure("same-0", 1)
        for trial in range(1, _TRIALS + 1):
            measure(f"slow-{trial}", 1.25)
            measure(f"same-{trial}", 1)
        counts = Counter()
        for before, trial in itertools.pairwise(range(_TRIALS + 1)):
            verdicts = {verdict for *_, verdict in findings(f"same-{before}", f"same-{trial}")}
            counts.update(false="regression" in verdicts, open="inconclusive" in verdicts)
            counts.update(caught=("mine", "time", "regression") in findings(f"same-{before}", f"slow-{trial}"))
    print(f"identical code: {counts['false']} false alarms and {counts['open']} inconclusive of {_TRIALS}")
    print(f"one solver of three 25% slower: caught in {counts['caught']} of {_TRIALS}")
