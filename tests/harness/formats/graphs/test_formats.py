"""Every format against files that networkx and scipy wrote, whole, saved in other ways, cut short and mutated."""

import random
import re
from functools import cache

import networkx as nx
import pytest

from harness.errors import InputError
from harness.formats.graphs.catalogue import ENDINGS, FORMATS
from harness.formats.graphs.reading import read_instance
from harness.formats.text.files import as_text
from tests.support.graph_files import MORE_WRITERS, WRITERS, lines

ALL = WRITERS | MORE_WRITERS
PETERSEN = nx.convert_node_labels_to_integers(nx.petersen_graph(), 1)


def read(content, kind=None, input_format=None, name="f"):
    return read_instance(as_text(name, content if isinstance(content, bytes) else content.encode()), kind, input_format)


def shape(loaded):
    return loaded.instance.graph.vertex_count, (loaded.instance.graph.edges() + 1).tolist()


def expected(graph):
    return len(graph), sorted(map(sorted, graph.edges))


def graphs():
    for seed in range(150):
        chance = random.Random(seed)
        count = chance.choice([3, 4, 5, 7, 8, 16, 17, 32, 62, 63, 64, 90])
        yield nx.gnm_random_graph(count, chance.randint(2, 3 * count), seed)
    yield from (nx.random_regular_graph(degree, 12, 1) for degree in (1, 2, 3))
    yield from (make(count) for make in (nx.path_graph, nx.cycle_graph, nx.star_graph) for count in (3, 4, 5, 300))


@cache
def numbered_graphs():
    found = []
    for graph in graphs():
        graph = nx.relabel_nodes(nx.Graph(graph), lambda vertex: vertex + 1)
        ordered = nx.empty_graph(sorted(graph))
        ordered.add_edges_from(graph.edges)
        found.append((nx.freeze(ordered), expected(graph)))
    return found


@pytest.mark.parametrize("writer", ALL)
def test_a_graph_reads_as_it_was_written(writer):
    for graph, wanted in numbered_graphs():
        assert shape(read(ALL[writer](graph))) == wanted, ALL[writer](graph)


WAYS = {
    **{name: lambda text, name=name: text.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be")},
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "tabs and spaces": lambda text: " " + text.replace(" ", " \t ").replace("\n", " \n\t"),
    "blank lines": lambda text: "\n" + text.replace("\n", "\n\n"),
    "no final newline": str.rstrip,
}
LINE_WAYS = {
    "comments": lambda text: "# café\n".encode("latin-1") + text.replace("\n", "\n% a note\n# 1 2\n").encode(),
    "a title that starts like a tag": lambda text: "A cubic graph\n" + text,
    "a title": lambda text: "The Petersen graph\n\n" + text,
}


@pytest.mark.parametrize("writer", sorted(ALL.keys() - {"binary dimacs"}))
def test_however_it_was_saved_it_reads_the_same(writer):
    ways = WAYS | (LINE_WAYS if writer not in ("graphml", "gexf", "facts", "hyperbench", "sif") else {})
    if writer not in ("graphml", "gexf", "graph6", "sparse6", "facts", "hyperbench"):
        ways |= {"upper case": str.upper, "semicolons": lambda text: re.sub(r"(?<=\d)[ \t,](?=\d)|,", ";", text)}
    for way, save in ways.items():
        assert shape(read(save(ALL[writer](PETERSEN)))) == expected(PETERSEN), way


@pytest.mark.parametrize("writer", sorted(WRITERS.keys() - {"edges", "edges from 0", "csv", "sparse6"}))
def test_a_format_with_counts_shows_that_it_was_cut_short(writer):
    content = WRITERS[writer](PETERSEN)
    cuts = range(len(content) // 2, len(content) - 6) if "\n" in content[:-1] else range(1, len(content) - 1)
    for length in cuts:
        with pytest.raises(InputError, match=r"^f:\d+: "):
            read(content[:length])


@pytest.mark.parametrize("writer", ["gml", "gexf", "dot", "lad", "matrix", "binary dimacs", "cnf", "wcnf", "pace 2025"])
def test_the_other_formats_that_can_show_it_do_too(writer):
    content = ALL[writer](PETERSEN)
    for length in range(len(content) * 3 // 4, len(content) - 11):
        with pytest.raises(InputError):
            read(content[:length])


@pytest.mark.parametrize("writer", ALL)
def test_a_damaged_file_is_a_graph_or_one_line(writer, monkeypatch):
    monkeypatch.setenv("WIDTHBENCH_MAX_VERTICES", "100000")
    chance, accepted, whole = random.Random(writer), 0, ALL[writer](PETERSEN)
    pieces = [*(bytes([byte]) for byte in b'0129 -\n\n\t\0,;#%"(){}[]*.~:<e\xff'), b"9" * 30, b"99999", b"1e9", b""]
    for turn in range(1000):
        data = (whole if isinstance(whole, bytes) else whole.encode()) if turn % 4 == 0 else data  # noqa: F821
        start = chance.randrange(len(data) + 1)
        data = data[:start] + chance.choice(pieces) + data[start + chance.choice([0, 1, 1, 5, 1000]) :]
        forced = chance.choice([*FORMATS]) if chance.random() < 0.3 else None
        name = "f" + (chance.choice([*ENDINGS]) if chance.random() < 0.3 else "")
        try:
            loaded = read(data, chance.choice([None, "weights"]), forced, name)
        except InputError as error:
            assert str(error).startswith(f"{name}:") and "\n" not in str(error), data
        else:
            assert len(loaded.naming.vertices) == loaded.instance.graph.vertex_count
            accepted += 1
    assert 0 < accepted < 1000


def test_graph6_may_start_with_any_characters():
    for count in range(2, 63):
        for seed in range(20):
            graph = nx.convert_node_labels_to_integers(nx.gnp_random_graph(count, 0.5 + seed / 50, seed), 1)
            assert shape(read(WRITERS["graph6"](graph))) == expected(graph)


@pytest.mark.parametrize("writer", ["graph6", "sparse6"])
def test_a_code_longer_than_the_sample_is_no_edge_list(writer):
    graph = nx.convert_node_labels_to_integers(nx.gnp_random_graph(300, 0.5, 1), 1)
    assert "|" in (content := WRITERS[writer](graph))[:4000]
    assert shape(read(content)) == expected(graph)


def test_a_banner_with_one_percent_sign_or_none():
    content = WRITERS["general matrix"](PETERSEN)
    assert shape(read(content[1:])) == shape(read(content.partition("\n")[2], name="f.mtx")) == expected(PETERSEN)


def test_loops_and_repeats_are_dropped_with_a_note():
    loaded = read("p tw 3 5\n1 2\n2 1\n2 3\n3 2\n3 3\n")
    assert (shape(loaded), loaded.notes) == ((3, [[1, 2], [2, 3]]), ("f: dropped 1 loop and 2 repeated edges",))
    assert read(WRITERS["metis"](PETERSEN)).notes == ()


@pytest.mark.parametrize(
    ("content", "weights"),
    [
        ("3 1 10\n7\t2\n0\t1\n4\n", [7, 0, 4]),
        ("3 1 111 2\n1 7 8 2 5\n1 0 8 1 5\n1 4 8\n", [7, 0, 4]),
        ("3 1 1\n2 5\n1 5\n\n", [1, 1, 1]),
    ],
)
def test_metis_weights(content, weights):
    loaded = read(content, "weights")
    assert (shape(loaded), loaded.instance.weights.tolist()) == ((3, [[1, 2]]), weights)


def test_graphml_has_labels_colours_weights_and_defaults():
    graph = nx.DiGraph([("Zoë", "a<b"), ("a<b", "Zoë"), ("a<b", "c")], node_default={"weight": 4})
    graph.add_node("Zoë", color="red", weight=7)
    graph.add_node("c", color="blue")
    content = '<?xml version="1.0" encoding="ISO-8859-1"?>\n' + lines(nx.generate_graphml(graph))
    for data in (content.replace("&#235;", "ë").encode("latin-1"), content.encode("utf-16")):
        coloured = read(data, "precolours")
        assert (coloured.naming.vertices.values(), coloured.naming.colours.values()) == ([*graph], ["red", "blue"])
        assert coloured.instance.precolours.tolist() == [1, -1, 2]
        assert read(data, "weights").instance.weights.tolist() == [7, 4, 4]


def test_colours_need_not_be_one_to_k():
    assert read("p edge 3 0\nn 1 0\nn 3 2000000000\n", "precolours").instance.precolours.tolist() == [0, -1, 2 * 10**9]


BANNER = "%%MatrixMarket matrix coordinate pattern general\n"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("p tw 3 3\n1 2\n2 1\n", "f:1: the header declares 3 edges, but the file has 2, of which 1 are distinct"),
        ("e 1 2\ne 2 3\n", "f: the header line 'p tw VERTICES EDGES' is missing"),
        ("4 3\n2\n1 3\n2 5\n3\n", "f:4: vertex 5 is not in 1..4"),
        ("4 3\n2\n1 3 4\n2 4\n3\n", "f:3: .* vertex 2, which lists 4; but 4 does not list 2"),
        ("4 5\n2\n1 3\n2 4\n3\n", "f:1: the header declares 5 edges, but the file has 3"),
        (BANNER + "3 4 1\n1 2\n", "f:2: a graph's matrix is square, and this one is 3 by 4"),
        (BANNER + "3 3 1\n0 2\n", "f:3: vertex 0 is not in 1..3"),
        ("Dr{\nD\x7f{\n", r"f:2: graph6 has only the characters \? to ~, not '\\x7f'"),
        (":Fa@x^\n:Fa!x^\n", r"f:2: sparse6 has only the characters \? to ~, not '!'"),
        ("Dr{\nDr{\n", "f: it has 2 graphs"),
        ('<graphml><graph>\n<edge source="a" target="b"/></graph></graphml>', "f:2: an edge ends at 'a', which is no"),
        ('<!DOCTYPE a [\n<!ENTITY b "c">]><graphml/>', "f:2: entity declarations are not read"),
        ("<graphml><graph/>\n<graph/></graphml>", "f:2: a second graph"),
        ("s td 1 2 2\nb 1 1 2\n", "f:1: this is a tree decomposition"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "f: this is not text"),
    ],
)
def test_a_bad_file_gets_its_line_and_cause(content, message):
    with pytest.raises(InputError, match=message):
        read(content)


@pytest.mark.parametrize("content", ["3 3\n2 3\n1 3\n1 7\n", "4 4\n2 4\n1 3\n"])
def test_a_damaged_metis_file_of_that_name_is_no_edge_list(content):
    with pytest.raises(InputError, match=r"f.graph:\d: "):
        read(content, name="f.graph")


def test_the_format_can_be_named():
    square = "4 4\n2 4\n1 3\n2 4\n1 3\n"
    assert shape(read(square))[1] == [[1, 2], [1, 4], [2, 3], [3, 4]]
    assert shape(read(square, input_format="edges"))[1] == [[1, 3], [2, 4]]
