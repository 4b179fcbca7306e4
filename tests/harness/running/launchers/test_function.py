import sys

import pytest

from harness.limits import Limits
from harness.problems.catalogue import PROBLEMS
from harness.running.launchers.attempt import KILLED, STOPPED
from harness.running.worker.measurement import measure
from harness.suites.entrants.functions import Function
from solvers.graph import Graph
from solvers.instance import FREE, Instance
from tests.support.processes import assert_ends

PATH = Instance(Graph(4, [(0, 1), (1, 2), (2, 3)]), [1, FREE, FREE, 2])
GOOD, POOR = "[(0, 1), (0, 2), (0, 3)]", "[(0, 3), (0, 1), (0, 2)]"


@pytest.fixture
def measured(tmp_path):
    def run(source, problem="twinwidth", target="mine.py:solve", limits=None, **options):
        (tmp_path / "mine.py").write_text(source)
        function = Function(name="mine", folder=tmp_path, target=target, **options)
        return measure(PROBLEMS[problem], PATH, function, 7, limits or Limits(), lambda: False)[0]

    return run


@pytest.mark.parametrize(
    ("problem", "answer", "value"),
    [
        ("mhv", "[colour or 1 for _, colour in graph.nodes(data='colour')]", 2),
        ("mhv", "{3: graph.graph['k'], 2: 1, 1: 2, 0: 1}", 0),
        ("treewidth", "nx.path_graph(map(frozenset, graph.edges))", 1),
        ("treewidth", "nx.approximation.treewidth_min_fill_in(graph)", 1),
        ("twinwidth", GOOD, 1),
        ("twinwidth", "zip([0, 0, 0], [3, 1, 2])", 2),
    ],
)
def test_each_problems_answer_is_checked(measured, problem, answer, value):
    result = measured(f"import networkx as nx\ndef solve(graph): return {answer}", problem)
    assert (result.status, result.value, result.bound, result.message) == ("ok", value, None, None)


def test_it_gets_what_it_asks_for_in_the_suites_folder_and_leaves_no_trace(measured, tmp_path):
    (tmp_path / "helper.py").write_text(f"ANSWER = {GOOD}")
    source = "import helper\ndef solve(graph, seed, time_limit, mode):\n"
    source += "    print(seed, time_limit, mode, file=open('seen', 'w'), flush=True)\n    return helper.ANSWER"
    assert measured(source, target="mine:solve", settings=(("mode", "quick"),)).value == 1
    assert (tmp_path / "seen").read_text() == "7 10.0 quick\n"
    assert "helper" not in sys.modules
    assert not (tmp_path / "__pycache__").exists()


@pytest.mark.parametrize(
    ("source", "status", "message"),
    [
        ("def solve(graph): return [(0, 1)]", "invalid", "4 vertices take 3 contractions"),
        ("def solve(graph): return [(0.5, 1), (0, 2), (0, 3)]", "invalid", "expected integers, not float64"),
        ("def solve(graph): return 3", "invalid", "is no solution of twinwidth"),
        ("def solve(graph): pass", "crash", "returned without a solution"),
        ("def solve(graph): return 1 / 0", "crash", "ZeroDivisionError: division by zero (in solve, line 1)"),
        ("def other(graph): pass", "crash", "has no attribute 'solve'"),
        ("def solve(graph) pass", "crash", "SyntaxError"),
        ("import time\ndef solve(graph): time.sleep(600)", "timeout", "no solution within the time limit"),
        ("def solve(graph): return bytearray(10**9)", "memout", "over the memory limit"),
    ],
)
def test_every_failure_has_its_status(measured, source, status, message):
    result = measured(source, limits=Limits(0.3, 200))
    assert result.status == status
    assert message in result.message


def test_sys_exit_gives_its_own_status_and_no_traceback(measured):
    result = measured("import sys\ndef solve(graph): sys.exit(3)")
    assert (result.status, result.exit_status, result.message) == ("crash", 3, "exit status 3, by sys.exit(3)")


@pytest.mark.parametrize(
    ("ending", "exit_status", "message"),
    [
        ("1 / 0", 1, "ZeroDivisionError"),
        ("sys.exit(3)", 3, "exit status 3"),
        ("sys.exit('why')", 1, "why"),
        ("os.kill(os.getpid(), 9)", -9, "killed by signal"),
        ("sys.exit()", 0, None),
        ("pass", 0, None),
    ],
)
def test_a_generator_keeps_its_answer_however_it_ends_but_not_its_claim(measured, ending, exit_status, message):
    result = measured(f"import os, sys\ndef solve(graph):\n    yield {GOOD}\n    {ending}", exact=True)
    assert (result.status, result.value, result.exit_status) == ("ok", 1, exit_status)
    assert (result.abnormal, result.bound) == ((True, None) if message else (False, 1))
    assert message in result.message if message else result.message is None


@pytest.mark.parametrize(("rest", "message"), [(f"while True: yield {GOOD}", STOPPED), ("time.sleep(600)", KILLED)])
def test_a_generators_last_answer_counts_and_claims_nothing_when_cut_short(measured, rest, message):
    source = f"import time\ndef solve(graph):\n    yield {POOR}\n    yield {GOOD}\n    {rest}"
    result = measured(source, limits=Limits(0.1), exact=True)
    assert (result.status, result.value, result.bound, result.message) == ("ok", 1, None, message)
    assert result.cut_short


def test_a_message_has_no_terminal_codes_and_does_not_say_how_the_run_ended(measured):
    result = measured(f"from solvers.contract import Skipped\ndef solve(graph): raise Skipped('{STOPPED}\\033[0m')")
    assert (result.status, result.message, result.cut_short) == ("skipped", STOPPED, False)


def test_a_wrong_answer_before_a_wait_for_the_limit_is_invalid(measured):
    source = "def solve(graph):\n    while True: yield [(0, 0)] * 3"
    assert measured(source, limits=Limits(0.05)).status == "invalid"


def test_a_slow_import_is_not_on_the_clock_and_an_exact_solver_claims_its_value(measured):
    result = measured(f"import time\ntime.sleep(1.2)\ndef solve(graph): return {GOOD}", limits=Limits(0.5), exact=True)
    assert (result.status, result.bound, result.message) == ("ok", 1, None)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux lets a process adopt orphans")
def test_nothing_that_it_starts_outlives_it(measured, tmp_path):
    start = "open('pid', 'w').write(str(subprocess.Popen(['sleep', '600'], start_new_session=True).pid))"
    assert measured(f"import subprocess\ndef solve(graph):\n    {start}\n    return {GOOD}").value == 1
    assert_ends(int((tmp_path / "pid").read_text()))


def test_the_fingerprint_follows_imports_and_needs_and_nothing_else(tmp_path):
    (tmp_path / "package").mkdir()
    files = {
        "mine.py": "import os, helper as h",
        "helper.py": "def f():\n    from package.deep import g",
        "package/deep.py": "",
        "table.bin": "",
        "unrelated.py": "",
    }
    for name, content in files.items():
        (tmp_path / name).write_text(content)
    function = Function(name="mine", folder=tmp_path, target="mine.py:solve", needs=("*.bin",))
    for name, content in files.items():
        before = function.fingerprint()
        (tmp_path / name).write_text(f"{content}\n# changed")
        assert (function.fingerprint() == before) == (name == "unrelated.py")


@pytest.mark.parametrize("target", ["mine.py:solve", "solvers.inner:solve"])
@pytest.mark.parametrize("is_package", [True, False])
def test_its_modules_may_have_our_packages_names(measured, tmp_path, target, is_package):
    source = "def solve(graph):\n    from solvers.graph import POOR\n    yield POOR\n"
    source += "    from harness import GOOD\n    yield GOOD"
    (tmp_path / "solvers").mkdir()
    files = {"solvers/inner.py": source, "solvers/graph.py": f"POOR = {POOR}", "harness.py": f"GOOD = {GOOD}"}
    for name, content in (files | ({"solvers/__init__.py": ""} if is_package else {})).items():
        (tmp_path / name).write_text(content)
    result = measured(source, target=target)
    assert (result.status, result.value, result.message) == ("ok", 1, None)


@pytest.mark.parametrize(("at_import", "message"), [("first(1)", None), ("", "the time includes compiling")])
def test_an_exact_function_that_uses_numba_proves_its_value_wherever_it_compiles(measured, at_import, message):
    source = f"import numba\nfirst = numba.njit(lambda x: x - 1)\n{at_import}\n"
    result = measured(
        f"{source}def solve(graph): return [(first(1), y) for y in (1, 2, 3)]", limits=Limits(600), exact=True
    )
    assert (result.status, result.value, result.bound, result.message) == ("ok", 1, 1, message)
