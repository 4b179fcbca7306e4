import inspect
import subprocess
import sys
from pathlib import Path

import networkx as nx
import pytest

import widthbench
from harness import python_api
from harness.problems.catalogue import PROBLEMS
from solvers.contract import Progress
from solvers.decomposition import TreeDecomposition
from tests.harness.formats.solutions.test_elimination_order import width_of
from tests.support.oracles import is_decomposition
from tests.support.stores import fill, run
from widthbench import read_graph, results, solve, treewidth, verify

LABELS = [0, "0", (1, 2), 2.5, frozenset("ab"), "Zoë", b"x", -7, object(), range(3)]


def assert_decomposes(graph, width, tree):
    numbers = {bag: number for number, bag in enumerate(tree)}
    assert is_decomposition(graph, list(tree), [(numbers[bag], numbers[other]) for bag, other in tree.edges])
    assert width == max(map(len, tree)) - 1


@pytest.mark.parametrize("solver", ["auto", "min-fill:build=bk", "lex-m", "flowcutter", "networkx-min-degree"])
@pytest.mark.parametrize("kind", [nx.Graph, nx.MultiDiGraph])
def test_any_labels_come_back_in_the_bags(solver, kind):
    graph = nx.relabel_nodes(nx.petersen_graph(), dict(enumerate(LABELS)))
    graph.add_edge("alone", "alone")
    width, tree = treewidth(kind(graph), solver)
    assert_decomposes(graph, width, tree)
    assert width == 4 or solver != "auto"


def test_the_graph_without_nodes_gets_what_networkx_gives():
    (width, tree), (their_width, theirs) = treewidth(nx.Graph()), nx.approximation.treewidth_min_degree(nx.Graph())
    assert (width, list(tree)) == (their_width, list(theirs))


def test_the_start_is_a_label():
    star = nx.star_graph(["hub", "a", "b", "c"])
    assert [treewidth(star, "amd", start=start)[0] for start in ("hub", "a")] == [3, 1]


def test_equal_bags_become_one_node_of_a_tree(monkeypatch):
    bags = [{1}, {0, 1}, {1, 2}, {1}, {1}, {1, 3}]
    found = TreeDecomposition.from_bags(bags, [(index, index + 1) for index in range(5)])
    monkeypatch.setattr(python_api, "solve_soon", lambda *_: Progress(found))
    graph = nx.Graph([(0, 1), (1, 2), (1, 3)])
    assert_decomposes(graph, *treewidth(graph))


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"solver": "minfill"}, ValueError, "did you mean 'min-fill'"),
        ({"time_limit": 0}, ValueError, "positive"),
        ({"solver": "amd", "start": "x"}, ValueError, "no node 'x'"),
        ({"start": 0}, ValueError, "unknown auto parameter 'start'"),
        ({"solver": "lex-m", "time_limit": 1e-9}, TimeoutError, "lex-m found no solution"),
        ({"solver": "goatd"}, RuntimeError, "pip install 'goatd>="),
    ],
)
def test_errors_name_their_cause(arguments, error, message, monkeypatch):
    monkeypatch.setitem(sys.modules, "goatd", None)
    with pytest.raises(error, match=message):
        treewidth(nx.path_graph(3), **arguments)


@pytest.fixture
def cycle():
    graph = nx.cycle_graph(LABELS)
    nx.set_node_attributes(graph, {0: "red", "Zoë": ("any", 1)}, "colour")
    nx.set_node_attributes(graph, {0: 10, "0": 3.0}, "weight")
    return graph


@pytest.mark.parametrize(("problem", "value"), [*zip(PROBLEMS, [7, 2, 2, 5, 14], strict=True)])
def test_every_problem_is_solved_and_verified_in_the_graphs_labels(cycle, problem, value):
    result = solve(problem, cycle)
    assert (result.value, result.bound, result.optimal) == (value, value, True)
    assert verify(problem, cycle, result.solution) == value
    assert type(result.value) is type(result.bound) is int


def test_solutions_are_plain_objects(cycle):
    assert set(solve("mhv", cycle).solution.values()) == {"red", ("any", 1)}
    assert solve("mwis", cycle).solution == set(LABELS[::2])
    assert solve("treedepth", nx.path_graph("abc")).solution == {"a": "b", "b": None, "c": "b"}
    assert verify("treedepth", nx.path_graph("abc"), ["b", None, "b"]) == 2
    assert sorted(*solve("twinwidth", nx.path_graph("ab")).solution) == ["a", "b"]


@pytest.mark.parametrize(
    ("problem", "solution", "message"),
    [
        ("mwis", ["Zoë", b"x"], "both ends of the edge 'Zoë' b'x' are chosen"),
        ("mwis", ["nobody"], "the graph has no 'nobody'"),
        ("mhv", dict.fromkeys(LABELS, "red"), r"vertex 'Zoë' is precoloured \('any', 1\), but has colour 'red'"),
        ("mhv", {0: "red"}, "node '0' has no colour"),
        ("treewidth", 7, "expected a networkx tree"),
        ("twinwidth", [(0, "0", 2.5)], "no solution of twinwidth"),
    ],
)
def test_a_verdict_uses_the_graphs_labels(cycle, problem, solution, message):
    with pytest.raises(ValueError, match=message):
        verify(problem, cycle, solution)


@pytest.mark.parametrize("weight", [-1, 0.5, "3", None, float("nan"), 2**53 + 1, 10**400])
def test_a_bad_weight_is_refused(cycle, weight):
    cycle.nodes["Zoë"]["weight"] = weight
    with pytest.raises(ValueError, match="the weight of 'Zoë' must be an integer"):
        solve("mwis", cycle)


def test_a_file_becomes_a_graph_with_its_labels(scratch):
    Path("g.csv").write_text("a,b\nb,c\nc,c\n")
    Path("v.csv").write_text("a,red\nc,blue\n")
    with pytest.warns(UserWarning, match="dropped 1 loop") as warned:
        graph = read_graph("g.csv", "mhv", values="v.csv")
    assert warned[0].filename == __file__
    assert (list(graph.edges), dict(graph.nodes(data="colour"))) == (
        [("a", "b"), ("b", "c")],
        {"a": "red", "b": None, "c": "blue"},
    )
    with pytest.raises(ValueError, match="absent: no such file"):
        read_graph("absent")


def test_results_is_the_view(scratch, sql):
    fill(scratch / "widthbench.duckdb", run("a", "g", 4), run("b", "g", 8))
    table = results()
    assert (list(table), table["value"].tolist()) == ([row[0] for row in sql("DESCRIBE results")], [4, 8])


def test_the_public_names_and_their_arguments():
    """Programs rely on these. Add to them, and change none."""
    assert {name: list(inspect.signature(getattr(widthbench, name)).parameters) for name in widthbench.__all__} == {
        "Result": ["solution", "value", "bound"],
        "Problem": ["name", "maximise", "check", "header"],
        "elimination_order": ["graph", "solver", "time_limit", "seed"],
        "read_graph": ["path", "problem", "values", "input_format", "graph"],
        "report": ["numbers"],
        "results": ["db"],
        "solve": ["problem", "graph", "solver", "time_limit", "seed"],
        "treewidth": ["graph", "solver", "time_limit", "seed", "start"],
        "verify": ["problem", "graph", "solution"],
    }


@pytest.mark.parametrize("first", ["import solvers.mine, harness", "pass"])
def test_a_script_keeps_its_own_modules_of_our_names(scratch, first):
    Path("solvers").mkdir()
    for name in ("solvers/__init__.py", "solvers/mine.py", "harness.py"):
        Path(name).write_text("OWNER = 'user'")
    width = "print(widthbench.treewidth(nx.cycle_graph(5), 'min-fill')[0])"
    theirs = "import solvers.mine, harness; print(solvers.mine.OWNER, harness.OWNER)"
    Path("script.py").write_text("\n".join([first, "import widthbench, networkx as nx", width, theirs, width]))
    assert subprocess.check_output([sys.executable, "script.py"], text=True).split() == ["2", "user", "user", "2"]


THREADS = """
from concurrent.futures import ThreadPoolExecutor
import harness, networkx as nx, widthbench
with ThreadPoolExecutor(4) as threads:
    print(*threads.map(lambda size: widthbench.treewidth(nx.complete_graph(size), "min-fill")[0], range(2, 14)))
import harness
print(harness.OWNER)
"""


def test_threads_may_call_at_once_beside_a_module_of_one_of_our_names(scratch):
    Path("harness.py").write_text("OWNER = 'user'")
    Path("script.py").write_text(THREADS)
    printed = subprocess.check_output([sys.executable, "script.py"], text=True)
    assert printed.split() == [*map(str, range(1, 13)), "user"]


INTERRUPTS = """
import random, signal, networkx as nx, widthbench
signal.signal(signal.SIGALRM, signal.default_int_handler)
chance, graph = random.Random(1), nx.convert_node_labels_to_integers(nx.grid_2d_graph(20, 20))
graph.add_edges_from(nx.gnm_random_graph(400, 600, 1).edges)
nx.set_node_attributes(graph, {node: node % 7 for node in range(0, 400, 3)}, "colour")
for problem in ("treewidth", "twinwidth", "treedepth", "mwis", "mhv"):
    widthbench.solve(problem, graph, time_limit=0.05)
    interrupts = 0
    for _ in range(ROUNDS):
        try:
            signal.setitimer(signal.ITIMER_REAL, chance.uniform(0.001, 0.1))
            while True:
                widthbench.solve(problem, graph, time_limit=600)
        except KeyboardInterrupt:
            interrupts += 1
    print(interrupts, widthbench.solve(problem, nx.path_graph(3)).value)
"""


def test_an_interrupt_at_any_moment_raises_and_leaves_the_process_sound():
    done = subprocess.run([sys.executable, "-c", f"ROUNDS = 20{INTERRUPTS}"], capture_output=True, text=True)
    assert (done.returncode, done.stderr, done.stdout) == (0, "", "20 1\n20 0\n20 2\n20 2\n20 3\n")


def test_an_elimination_order_has_the_graphs_nodes_and_its_width():
    graph = nx.les_miserables_graph()
    order = widthbench.elimination_order(graph, time_limit=5)
    assert (sorted(order), width_of(graph, order)) == (sorted(graph), 9)
    assert widthbench.elimination_order(nx.Graph()) == []
