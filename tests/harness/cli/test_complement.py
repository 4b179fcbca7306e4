import json
from pathlib import Path

import duckdb
import networkx as nx
import pytest

# A triangle of weight 6 with a tail, whose end and one corner weigh 12 and are not adjacent.
KITE = "p edge 5 5\nn 1 2\nn 2 2\nn 3 2\nn 4 1\nn 5 10\ne 1 2\ne 2 3\ne 1 3\ne 3 4\ne 4 5\n"


@pytest.fixture(autouse=True)
def kite(widthbench):
    Path("kite.clq").write_text(KITE)


def values():
    with duckdb.connect("s.duckdb", read_only=True) as store:
        return dict(store.execute("SELECT instance, value FROM results").fetchall())


def test_solve_finds_the_heaviest_clique_and_verify_agrees_only_with_the_flag(widthbench):
    found = json.loads(widthbench("solve", "mwis", "kite.clq", "--complement", "--json", "--output", "set.txt").out)
    assert (found["instance"], found["m"], found["value"], found["optimal"]) == ("kite_complement", 5, 11, True)
    assert widthbench("verify", "mwis", "kite.clq", "set.txt", "--complement").status == 0
    assert widthbench("verify", "mwis", "kite.clq", "set.txt").status == 1


def test_a_file_and_its_complement_are_two_instances(widthbench):
    for flags in ([], ["--complement"]):
        assert (
            widthbench("run", "--problem", "mwis", "kite.clq", "--solver", "auto", "--db", "s.duckdb", *flags).status
            == 0
        )
    assert values() == {"kite": 12, "kite_complement": 11}


def test_a_suite_takes_complements_of_files_and_of_listed_graphs(widthbench):
    Path("list.g6").write_bytes(b"".join(nx.to_graph6_bytes(nx.complete_graph(size), header=False) for size in (3, 4)))
    Path("s.toml").write_text('problem = "mwis"\n[[instances]]\nfiles = ["kite.clq", "list.g6"]\ncomplement = true\n')
    assert widthbench("run", "s.toml", "--solver", "auto", "--db", "s.duckdb").status == 0
    assert values() == {"kite_complement": 11, "list_complement_1": 3, "list_complement_2": 4}
    assert "a suite has keys of those names" in widthbench("run", "s.toml", "--complement", "--db", "s.duckdb").err


def test_a_huge_complement_is_refused_before_it_is_built(widthbench):
    Path("huge.clq").write_text("p edge 100000 1\ne 1 2\n")
    refused = widthbench("solve", "mwis", "huge.clq", "--complement")
    assert refused.status == 2
    assert "huge.clq: its complement is too large: 4,999,949,999 edges" in refused.err
