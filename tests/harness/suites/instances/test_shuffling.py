import pickle

import networkx as nx
import numpy as np
import pytest

from harness.errors import InputError
from harness.problems.treewidth import checked_width
from harness.suites.instances.shuffling import shuffled
from harness.suites.instances.sources import portable, unshuffled
from harness.suites.suite import with_known
from harness.suites.suite_files import read_suites
from harness.tuning.holdout import split
from solvers.graph import Graph
from solvers.instance import Instance
from solvers.registry import solve

PATH = "p tw 9 8\n" + "".join(f"{vertex} {vertex + 1}\n" for vertex in range(1, 9))


def suite_with(folder, table):
    (folder / "path.gr").write_text(PATH)
    (folder / "known.csv").write_text("instance,value\npath,1\n")
    (folder / "suite.toml").write_text(f'problem = "treewidth"\n[[instances]]\n{table}\n')
    return read_suites(folder / "suite.toml")[0]


def test_everything_on_a_vertex_moves_with_it():
    graph = Graph.from_networkx(nx.gnm_random_graph(30, 60, 1))
    tree = solve("treewidth", Instance(graph), "min-degree").solution
    copy = shuffled(Instance(graph, np.arange(30) % 4 + 1, 7, tree, np.arange(30)))

    old = copy.weights
    assert sorted(old) == list(range(30)) != list(old)
    assert Graph(30, old[copy.graph.edges()]).digest == graph.digest
    assert (copy.precolours == old % 4 + 1).all() and copy.colour_count == 7
    assert checked_width(copy, copy.decomposition) == tree.width


@pytest.mark.parametrize("count", [0, 1, 5])
def test_a_plain_graph_stays_plain(count):
    copy = shuffled(Instance(Graph(count)))
    assert (copy.graph.vertex_count, copy.is_weighted, copy.decomposition) == (count, False, None)


@pytest.mark.parametrize(
    ("setting", "names"),
    [("true", ["path_shuffled"]), ("false", ["path"]), ("[true, false]", ["path", "path_shuffled"])],
)
def test_a_table_gives_either_or_both_with_the_known_value(tmp_path, setting, names):
    suite = suite_with(tmp_path, f'files = "path.gr"\nknown = "known.csv"\nshuffle = {setting}')
    for one in (suite, *with_known([suite], tmp_path / "known.csv")):
        assert [(source.name, one.known[source].value) for source in one.sources] == [(name, 1) for name in names]
        assert not one.notes


def test_the_copy_follows_its_file_and_travels_without_it(tmp_path):
    plain, copy = suite_with(tmp_path, 'files = "path.gr"\nshuffle = [false, true]').sources
    digest, fingerprint, parcel = copy.load(None).instance.digest, copy.fingerprint(), pickle.dumps(portable(copy))
    assert digest != plain.load(None).instance.digest and fingerprint != plain.fingerprint()
    (tmp_path / "path.gr").write_text("p tw 2 0\n")
    assert copy.fingerprint() != fingerprint
    assert pickle.loads(parcel).load(None).instance.digest == digest


def test_tuning_keeps_a_copy_with_its_original(tmp_path):
    suite = suite_with(tmp_path, 'generator = "tree"\nn = 9\ncount = 9\nshuffle = [false, true]')
    (training,), (test,) = split([suite], None, 1)
    assert len(test.sources) == 6
    assert not set(map(unshuffled, training.sources)) & set(map(unshuffled, test.sources))


@pytest.mark.parametrize("setting", ['shuffle = "yes"', "shuffle = 1", "shuffle = []", "shufle = true"])
def test_a_bad_setting_is_named(tmp_path, setting):
    with pytest.raises(InputError, match="shuffle"):
        suite_with(tmp_path, f'generator = "tree"\nn = 9\n{setting}')
