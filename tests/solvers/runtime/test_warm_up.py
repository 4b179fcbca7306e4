"""A kernel that only a rare branch calls would be compiled on some run's clock. This finds it in the source."""

import subprocess
import sys

from tests.solvers.test_conformance import SPECS

PROBE = """
import ast, inspect, sys
from numba.core.dispatcher import Dispatcher
from solvers.registry import variant
from solvers.runtime.warm_up import warm_up

for problem, spec in ast.literal_eval(sys.argv[1]):
    warm_up(variant(problem, spec))
for module in [module for name, module in sys.modules.items() if name.startswith("solvers.")]:
    for function in ast.walk(ast.parse(inspect.getsource(module))):
        if isinstance(function, ast.FunctionDef) and not isinstance(vars(module).get(function.name), Dispatcher):
            for name in {node.id for node in ast.walk(function) if isinstance(node, ast.Name)}:
                if isinstance(kernel := vars(module).get(name), Dispatcher):
                    print("ready" if kernel.signatures else f"{module.__name__}.{name}")
"""


def test_the_warm_ups_reach_every_kernel_that_python_calls():
    """With their default parameters, which are all that `widthbench compile` knows."""
    defaults = [(problem, spec) for problem, spec in SPECS if ":" not in spec]
    assert set(subprocess.check_output([sys.executable, "-c", PROBE, repr(defaults)], text=True).split()) == {"ready"}


def test_a_peer_that_is_stopped_at_once_leaves_networkx_whole():
    script = """
from solvers.budget import Budget
from solvers.graph import Graph
from solvers.instance import Instance
from solvers.registry import solve
path = Instance(Graph(2, [(0, 1)]))
solve("treewidth", path, "networkx-min-degree", budget=Budget.start(0))
print(solve("treewidth", path, "networkx-min-degree").value)
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "1\n"
