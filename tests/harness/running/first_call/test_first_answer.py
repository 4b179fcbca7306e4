"""With an empty cache."""

import json
import shutil
import signal
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import networkx as nx
import psutil
import pytest

from harness.problems.catalogue import PROBLEMS
from harness.running.first_call.first_answer import _is_final
from harness.running.processes.guardian import MARK
from harness.suites.entrants.kinds import BuiltIn
from solvers.compiler.cache import cache_directory, exclusive
from solvers.compiler.kernel_files import KERNELS
from solvers.contract import Progress
from solvers.graph import Graph
from solvers.instance import Instance
from solvers.registry import variant
from solvers.runtime.warm_up import warm_up
from tests.support.cold_cache import cold_cache, users_of
from tests.support.graph_files import pace
from tests.support.oracles import precolour
from tests.support.processes import WIDTHBENCH, wait_for


@pytest.fixture
def cold(scratch):
    with cold_cache() as environment:
        yield environment


@pytest.fixture
def never_compiled(cold):
    """The compilers wait for their turn, which never comes."""
    with ExitStack() as locks:
        for problem in PROBLEMS:
            locks.enter_context(exclusive(Path(cold["WIDTHBENCH_CACHE_DIR"], "compiling", problem)))
        yield cold


def write(graph):
    Path("g.gr").write_text(pace(nx.convert_node_labels_to_integers(graph, 1)))


def solved(environment, *words):
    done = subprocess.run([WIDTHBENCH, "solve", *words, "--json"], env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout) | {"err": done.stderr}


def kept_in(environment):
    cache = Path(environment["WIDTHBENCH_CACHE_DIR"])
    return [*cache.glob("numba-*/*/*"), *cache.rglob("*.gz")]


def test_the_library_reads_solves_and_checks_every_problem_without_a_compiler(never_compiled):
    write(nx.petersen_graph())
    script = """
import widthbench
graph = widthbench.read_graph("g.gr")
for problem in ("mhv", "treewidth", "twinwidth", "treedepth", "mwis"):
    found = widthbench.solve(problem, graph, time_limit=600)
    print(widthbench.verify(problem, graph, found.solution), found.bound)
"""
    done = subprocess.run([sys.executable, "-W", "error", "-c", script], env=never_compiled, capture_output=True)
    assert (done.stdout.split(), done.stderr) == (b"10 10 4 4 4 4 6 6 4 4".split(), b"")
    assert not kept_in(never_compiled)


def test_an_interpreted_run_says_so_and_leaves_no_decomposition_for_benchmarks(never_compiled):
    write(nx.petersen_graph())
    row = solved(never_compiled, "mwis", "g.gr", "--solver", "td-dp")
    assert (row["value"], row["optimal"], row["err"], "interpreted" in row["message"]) == (4, True, "", True)
    assert not kept_in(never_compiled)


def test_a_small_graph_gets_its_answer_at_the_limit(never_compiled):
    write(nx.gnm_random_graph(90, 400, seed=1))
    row = solved(never_compiled, "treewidth", "g.gr", "--time-limit", "0.1")
    assert (row["status"], row["optimal"], "this run was interpreted" in row["err"]) == ("ok", False, True)


def test_the_compiler_outlives_the_call_and_the_next_call_is_compiled(cold):
    write(nx.petersen_graph())
    first = solved(cold, "mwis", "g.gr", "--solver", "greedy")
    wait_for(lambda: not users_of(cold["WIDTHBENCH_CACHE_DIR"]))
    second = solved(cold, "mwis", "g.gr", "--solver", "greedy")
    assert ("interpreted" in first["message"], second["message"], second["value"]) == (True, None, first["value"])


def test_a_large_graph_waits_for_the_compiler_and_then_has_its_whole_limit(cold):
    write(nx.path_graph(400_000))
    row = solved(cold, "mwis", "g.gr", "--solver", "greedy", "--time-limit", "1")
    assert (row["value"], "interpreted" in (row["message"] or "")) == (200_000, False)


def test_within_a_benchmark_run_nothing_is_interpreted(never_compiled):
    write(nx.petersen_graph())
    assert solved(never_compiled | {MARK: "worker"}, "mwis", "g.gr", "--solver", "greedy")["message"] is None
    assert {"_scan", "_build_adjacency"} <= {path.name.split("-")[0] for path in kept_in(never_compiled)}


def test_a_solver_is_not_compiled_until_its_decomposer_is(never_compiled):
    write(nx.petersen_graph())
    cache = Path(never_compiled["WIDTHBENCH_CACHE_DIR"])
    warm_up(variant("mwis", "td-dp"))
    shutil.copytree(cache_directory() / KERNELS, cache / KERNELS, ignore=shutil.ignore_patterns("*.treewidth.mmd-*"))
    assert "interpreted" not in solved(never_compiled, "mwis", "g.gr", "--solver", "td-dp")["message"]
    assert "interpreted" in solved(never_compiled, "mwis", "g.gr", "--solver", "td-dp:decomposition=mmd")["message"]


@pytest.mark.parametrize(
    ("spec", "share_used", "is_final"),
    [("greedy", 0.9, True), ("greedy", 1, False), ("tuple-dp", 0.4, True), ("tuple-dp", 0.5, False)],
)
def test_an_answer_is_final_only_if_the_clock_cut_neither_solver_nor_decomposer(spec, share_used, is_final):
    assert _is_final(BuiltIn("mhv", spec), Progress(value=3), share_used) == is_final


@pytest.mark.parametrize("problem", ["treewidth", "twinwidth", "treedepth"])
def test_sigterm_is_answered_without_a_compiler(never_compiled, widthbench, problem):
    write(nx.gnm_random_graph(1000, 3000, seed=1))
    with Path("answer").open("w") as answer:
        process = subprocess.Popen([f"{WIDTHBENCH}-{problem}", "g.gr"], env=never_compiled, stdout=answer)
    wait_for(psutil.Process(process.pid).children)
    process.send_signal(signal.SIGTERM)
    assert process.wait(240) == 0
    assert widthbench("verify", problem, "g.gr", "answer").status == 0


@pytest.mark.parametrize("problem", PROBLEMS.values(), ids=PROBLEMS)
@pytest.mark.parametrize("graph", [nx.empty_graph(0), nx.empty_graph(1), nx.petersen_graph()], ids=len)
def test_the_plain_solution_is_valid(problem, graph):
    for instance in (Instance(Graph.from_networkx(graph)), precolour(Graph.from_networkx(graph), seed=1)):
        assert -1 <= problem.check(instance, problem.plain_solution(instance)) <= len(graph)


def test_compile_takes_problems_and_says_when_there_was_nothing_to_do(widthbench):
    widthbench("compile", "mhv")
    assert widthbench("compile", "mhv").out.startswith("8 solvers compiled already, in ")
    assert "did you mean 'treewidth'" in widthbench("compile", "treewith").err
