"""The interpreter gives what the machine code gives."""

import pickle
from contextlib import contextmanager
from unittest import mock

import networkx as nx
import numpy as np
import pytest

from harness.errors import InputError
from harness.formats.graphs.reading import read_instance
from harness.formats.text.files import Text
from harness.problems.catalogue import PROBLEMS
from harness.running.first_call.interpreter import interpreted
from solvers.budget import Budget
from solvers.compiler.decorators import kernel
from solvers.graph import Graph
from solvers.instance import FREE, Instance
from solvers.kernels.bits import bit_length, lowest_bit, popcount
from solvers.registry import variant
from tests.harness.formats.graphs.test_formats import ALL, PETERSEN
from tests.solvers.test_conformance import SPECS

STEPS = {"twinwidth": 100_000, "mwis": 50_000}


@contextmanager
def all_interpreted():
    """Also the kernels that this process has loaded already. Yields the names of those that were called."""
    called = set()

    def call(self, *arguments):
        called.add(self.__name__)
        return interpreted(self.py_func)(*arguments)

    with mock.patch.object(type(awkward), "__call__", call):
        yield called


def shapes(seed):
    """Each solver gets graphs of its own, under a numbering of its own."""
    chance = np.random.default_rng(seed)
    size = int(chance.integers(7, 11))
    graphs = [
        nx.gnm_random_graph(11, 22, seed),
        nx.gnp_random_graph(size, 0.8, seed),
        nx.random_labeled_tree(size, seed=seed),
        nx.random_regular_graph(3, 10, seed),
        nx.barabasi_albert_graph(size, 2, seed),
        nx.bipartite.random_graph(4, size - 4, 0.7, seed),
        nx.grid_2d_graph(3, 3),
        nx.complete_multipartite_graph(1, 2, size - 4),
        nx.disjoint_union_all([nx.cycle_graph(5), nx.complete_graph(3), nx.empty_graph(2)]),
        nx.empty_graph(seed % 3),
    ]
    return [
        nx.from_numpy_array(nx.to_numpy_array(one, [list(one)[i] for i in chance.permutation(len(one))]))
        for one in graphs
    ]


def everything_yielded(chosen, graph, seed):
    chance, problem = np.random.default_rng(seed), PROBLEMS[chosen.solver.problem]
    colours = np.where(chance.random(len(graph)) < 0.4, chance.integers(1, 4, len(graph)), FREE)
    instance = Instance(Graph.from_networkx(graph), colours, weights=chance.integers(1, 50, len(graph)))
    found = []
    for step in chosen.run(instance, seed, Budget.start(memory_mb=500)):
        value = step.solution is not None and problem.check(instance, step.solution)
        text = step.solution is not None and problem.write_solution(step.solution, instance, value)
        found.append((step.value, step.bound, value, text, pickle.dumps(step.certificate)))
    return found


@pytest.mark.parametrize(("problem", "spec"), SPECS, ids=map("/".join, SPECS))
def test_every_solver_yields_the_same_and_every_checker_agrees(problem, spec):
    chosen = variant(problem, spec)
    if chosen.solver.optional:
        pytest.importorskip(chosen.solver.library)
    if "steps" in chosen.solver.parameters.model_fields:
        chosen = variant(problem, spec, {"steps": STEPS.get(problem, 3)})
    graphs = shapes(SPECS.index((problem, spec)))
    # Two words of bits, and enough to outlast the reductions.
    if chosen.solver.name not in ("brute-force", "exact-dp", "td-dp", "pid", "rtw", "mip", "goatd", "cp-sat"):
        graphs.append(nx.gnm_random_graph(66, 170, seed=2))
    for seed, graph in enumerate(graphs):
        with all_interpreted() as called:
            slowly = everything_yielded(chosen, graph, seed)
        assert called or not len(graph)
        assert slowly == everything_yielded(chosen, graph, seed)


@pytest.mark.parametrize("writer", sorted(ALL))
def test_every_reader_gives_the_same_graph_or_error(writer):
    def outcome(data):
        try:
            loaded = read_instance(Text("f", data))
        except InputError as error:
            return str(error)
        return loaded.instance.digest, loaded.naming.vertices.texts()

    written = ALL[writer](PETERSEN)
    whole = written if isinstance(written, bytes) else written.encode()
    files = [whole, whole[:-9], whole[:-4] + b"9" * 25 + b"x\n"]
    with all_interpreted():
        slowly = list(map(outcome, files))
    assert slowly == list(map(outcome, files))


@kernel
def awkward(numbers, divisor):
    small, words = np.zeros(3, np.int8), np.zeros(2, np.uint64)
    small[0], small[1] = numbers[0], 127
    small[1] += 1
    small[2] = first = numbers[1] * numbers[1] * numbers[1]
    words[0] = np.uint64(numbers[0]) * np.uint64(0x9E3779B97F4A7C15)
    words[1] |= ~words[0] | np.uint64(1)
    total = 0
    for number in numbers:
        numbers[-1] = 7
        total += number << 40
    one, two = numbers[:2]
    bits = popcount(words[1]), lowest_bit(words[1]), bit_length(one)
    divided = one // divisor, one % divisor, two / divisor
    return small[0], small[1], small[2], first, words[0], total, one * two, ~(one > two), bits, divided


@pytest.mark.parametrize("divisor", [0, -3])
@pytest.mark.parametrize("numbers", [[300, 2**31 - 1, 0], [-5, -(2**31), 1]])
def test_overflow_truncation_and_division_by_zero_are_the_machines(numbers, divisor):
    slowly = interpreted(awkward.py_func)(np.array(numbers, np.int32), divisor)
    assert repr(slowly) == repr(awkward(np.array(numbers, np.int32), divisor))
