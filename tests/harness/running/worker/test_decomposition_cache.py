import networkx as nx
import pytest

from harness.limits import Limits
from harness.problems.mhv import PROBLEM
from harness.running.worker import decomposition_cache
from harness.running.worker.measurement import measure
from harness.suites.entrants.kinds import BuiltIn
from solvers.graph import Graph
from tests.support.oracles import precolour

GRAPH = Graph.from_networkx(nx.gnm_random_graph(60, 130, seed=1))


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setattr(decomposition_cache, "folder_for", lambda kind, module: tmp_path / kind / module)
    return tmp_path


def decomposition_of(spec, seed):
    result, _ = measure(PROBLEM, precolour(GRAPH, seed), BuiltIn.named("mhv", spec), seed, Limits(), lambda: False)
    return result.decomposition_digest, result.decomposition_width, pytest.approx(result.decomposition_s, abs=1e-8)


def test_variants_seeds_and_precolourings_of_one_graph_share_one_decomposition(cache):
    first = decomposition_of("tuple-dp:W=2", 1)
    assert first == decomposition_of("tuple-dp:W=9", 2) == decomposition_of("exact-dp", 3)
    assert len(list(cache.rglob("*.td.gz"))) == 1
    assert decomposition_of("tuple-dp:decomposition=min-degree", 1)[0] != first[0]


def test_a_damaged_cache_file_is_replaced(cache):
    first = decomposition_of("tuple-dp", 1)
    (file,) = cache.rglob("*.td.gz")
    file.write_text("c seconds 0.1\ns td 1 1 60\nb 1 1\n")
    assert decomposition_of("tuple-dp", 1)[:2] == first[:2]
