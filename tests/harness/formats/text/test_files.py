import bz2
import gzip
import lzma
import random
from contextlib import suppress

import pytest

from harness.errors import InputError, InvalidSolution
from harness.formats.graphs.reading import read_instance
from harness.formats.solutions.tree_decomposition import read_decomposition, write_decomposition
from harness.formats.tables.known_values import KnownValue, read_known
from harness.formats.text.files import as_text, read_text, write_file
from harness.problems.catalogue import PROBLEMS
from solvers.instance import FREE
from solvers.registry import solve
from tests.support.oracles import precolour, random_decomposition, random_graph

CLEAN = "c café\np edge 4 3 2\ne 1 2\ne 2 3\ne 3 4\nn 1 1\nn 4 2\n"
SAVED_AS = {
    "clean": CLEAN.encode(),
    "xz": lzma.compress(CLEAN.encode()),
    "gzip": gzip.compress(CLEAN.encode(), mtime=0),
    "bzip2": bz2.compress(CLEAN.encode()),
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "latin-1")},
    "crlf": CLEAN.replace("\n", "\r\n").encode(),
    "cr": CLEAN.replace("\n", "\r").encode(),
    "tabs and spaces": CLEAN.replace(" ", " \t ").replace("\n", "  \n ").encode(),
    "blank lines": CLEAN.replace("\n", "\n\n").encode(),
    "upper case": CLEAN.upper().encode(),
    "no final newline": CLEAN.rstrip().encode(),
    "semicolons": CLEAN.replace(" ", ";").encode(),
    "other comments": CLEAN.replace("e 2 3", "# one\n% two\ne 2 3 # three").encode(),
    "any bytes in a comment": CLEAN.encode().replace(b"caf", b"note \xff\x00\r9 9"),
    "both directions": CLEAN.replace("e 1 2", "e 1 2\ne 2 1").encode(),
    "a loop and a repeated precolour": CLEAN.replace("4 3 2", "4 4 2").replace("n 1 1", "e 3 3\nn 1 1\nn 1 1").encode(),
    "no k": CLEAN.replace("4 3 2", "4 3").encode(),
}


def read_graph(text):
    return read_instance(text, None, "dimacs").instance


def read_precoloured(text):
    return read_instance(text, "precolours").instance


def text(content):
    return as_text("f", content.encode())


@pytest.mark.parametrize("way", SAVED_AS)
def test_however_a_file_was_saved_it_reads_the_same(way, tmp_path):
    (tmp_path / "any-name").write_bytes(SAVED_AS[way])
    instance = read_precoloured(read_text(tmp_path / "any-name"))
    assert instance.graph.edges().tolist() == [[0, 1], [1, 2], [2, 3]]
    assert (instance.precolours.tolist(), instance.colour_count) == ([1, FREE, FREE, 2], 2)


@pytest.mark.parametrize(("field", "colours"), [(5, 5), (1, 2), (3, 2)])
def test_the_headers_last_field_widens_k_unless_it_counts_the_precoloured(field, colours):
    assert read_precoloured(text(f"p edge 9 0 {field}\nn 1 1\nn 2 2\nn 3 2\n")).colour_count == colours


@pytest.mark.parametrize("ending", ["", ".xz", ".gz", ".bz2"])
@pytest.mark.parametrize("name", PROBLEMS)
def test_instances_and_solutions_survive_a_round_trip(name, ending, tmp_path):
    problem, path = PROBLEMS[name], tmp_path / f"file{ending}"
    for seed in range(10):
        original = precolour(
            random_graph(seed, 12, densities=[0.2]), seed, share=0.5 * (problem.vertex_data == "precolours")
        )
        write_file(path, problem.write_instance(original))
        instance = read_instance(read_text(path), problem.vertex_data).instance
        assert instance.digest == original.digest

        found = solve(name, instance, "auto")
        write_file(path, problem.write_solution(found.solution, instance, found.value))
        assert problem.verified_value(instance, *problem.read_solution(read_text(path), instance)) == found.value
    assert path.read_bytes().isascii() == (not ending)


def test_a_decomposition_keeps_its_root():
    graph = random_graph(5, 20)
    original = random_decomposition(graph, 3)
    copy = read_decomposition(as_text("f", write_decomposition(original, graph.vertex_count)), graph.vertex_count)
    assert copy.root == original.root != 0


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "f: the file is empty"),
        ("1 2\n", "f: the header line 'p tw VERTICES EDGES' is missing"),
        ("c x\n1 2\np tw 2 1\n", "f:2: the header line 'p tw VERTICES EDGES' must come first"),
        ("p tw 2 0\n\np tw 2 0\n", "f:3: a second header line"),
        ("p tw 2\n", "f:1: expected the header 'p tw VERTICES EDGES', found 'p tw 2'"),
        ("p tw -2 0\n", "f:1: a negative number in the header"),
        (
            "p tw 99999999999 0\n",
            "f:1: 99,999,999,999 vertices are more than the limit of 50,000,000: "
            "set WIDTHBENCH_MAX_VERTICES to raise it",
        ),
        ("p tw 3 2\n1 2\n", "f:1: the header declares 2 edges, but the file has 1: is it truncated?"),
        ("p tw 3 2\n1 2\n2 4\n", "f:3: vertex 4 is not in 1..3"),
        ("p tw 3 1\n0 2\n", "f:2: vertex 0 is not in 1..3"),
        ("p tw 3 1\n1\n", "f:2: expected 'VERTEX VERTEX', found '1'"),
        ("p tw 3 1\n1 2.5\n", "f:2: expected an integer, found '2.5'"),
        ("p tw 3 1\n1 18446744073709551618\n", "f:2: the number 18446744073709551618 is too large"),
        ("p tw 3 1\ne 1 2\n", "f:2: a line cannot start with 'e' in this format"),
    ],
)
def test_a_bad_graph_gets_its_line_and_cause(content, message):
    with pytest.raises(InputError) as raised:
        read_graph(text(content))
    assert str(raised.value) == message


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("p edge 3 0 2\nn 1 1\nn 1 2\n", "f:3: vertex 1 has two precolours, 1 and 2"),
        ("p edge 3 0 2\nn 4 1\n", "f:2: vertex 4 is not in 1..3"),
        ("p edge 3 0 2\nn 1 -1\n", "f:2: colour -1 is not in"),
        ("p tw 3 0\n", "f: it has no precolours"),
    ],
)
def test_bad_precolours_get_their_line_and_cause(content, message):
    with pytest.raises(InputError, match=message):
        read_precoloured(text(content))


@pytest.mark.parametrize("way", ["xz", "gzip", "bzip2"])
def test_a_truncated_archive_is_an_error(way, tmp_path):
    (tmp_path / "cut").write_bytes(SAVED_AS[way][:-9])
    with pytest.raises(InputError, match="archive is truncated or damaged"):
        read_text(tmp_path / "cut")


@pytest.mark.parametrize("name", PROBLEMS)
def test_mutated_files_are_read_or_refused_but_never_crash(name):
    problem, chance = PROBLEMS[name], random.Random(1)
    instance = precolour(random_graph(5, 8), 1)
    found = solve(name, instance, "auto")

    def mutated(data):
        start = chance.randrange(len(data))
        return as_text(
            "f", data[:start] + bytes(chance.choices(b"0129 -\n\0pscbn\xff", k=chance.randrange(3))) + data[start + 1 :]
        )

    accepted = 0
    for _ in range(1000):
        with suppress(InputError):
            read_instance(mutated(problem.write_instance(instance)), problem.vertex_data)
        with suppress(InputError, InvalidSolution):
            data = mutated(problem.write_solution(found.solution, instance, found.value))
            problem.verified_value(instance, *problem.read_solution(data, instance))
            accepted += 1
    assert 0 < accepted < 500


@pytest.mark.parametrize(
    "content",
    [
        'instance,value,kind,source\ng 1,7,optimum,"A, B"\n',
        "Known values\n\n Instance ; Value ; Kind ; Source\n# note\ng 1; 7,0; Optimum; A, B\n;;;\n",
        "source\tkind\tvalue\tinstance\nA, B\toptimum\t7.0\tg 1",
    ],
)
def test_known_values_read_as_spreadsheets_save_them(content):
    assert read_known(text(content)) == {"g 1": KnownValue(7, "optimum", "A, B")}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("g,7\n", "f: expected a header line"),
        ("instance,value\ng,1.000\n", "f:2: the value of g must be an integer"),
        ("instance,value\ng,1,000\n", "f:2: more cells than columns"),
        ("instance,value,kind\ng,7,lower\n", "f:2: the kind of g must be optimum or best_known"),
        ("instance,value\ng,7\ng,8\n", "f:3: g has two values, 7 and 8"),
    ],
)
def test_doubtful_known_values_are_refused(content, message):
    with pytest.raises(InputError, match=message):
        read_known(text(content))


def test_a_vertex_listed_twice_in_a_bag_counts_once():
    decomposition = read_decomposition(text("s td 3 2 3\nb 2 3 2 3\nb 3\nb 1 1 2\n1 2\n2 3\n"), 3)
    assert [decomposition.bag(index).tolist() for index in range(3)] == [[0, 1], [2, 1], []]
