import csv
import io
import random

import networkx as nx
import pytest

from harness.errors import InputError
from harness.formats.graphs.reading import read_instance
from harness.formats.text.files import as_text


def read(content, kind=None, values=None, **options):
    first, second = (part.encode() if isinstance(part, str) else part for part in (content, values))
    return read_instance(as_text("f", first), kind, values=None if values is None else as_text("v", second), **options)


def described(loaded):
    """As in `a-b b-c d`."""
    names, graph = loaded.naming.vertices.texts(), loaded.instance.graph
    lonely = [name for name, degree in zip(names, graph.degrees(), strict=True) if not degree]
    return " ".join([*(f"{names[one]}-{names[other]}" for one, other in graph.edges()), *lonely])


@pytest.mark.parametrize(
    ("content", "graph"),
    [
        ("10 2\n2 7\n", "2-7 2-10"),
        ("1,2.0\n2,3.0\n", "1-2 2-3"),
        ("1e+05,2\n100000,3\n", "2-100000 3-100000"),
        ("New\xa0York,Bo\nNew York,Cy\n", "New York-Bo New York-Cy"),
        ("1 2\n2\t3\n3\t1\n", "1-2 1-3 2-3"),
        ("a b\nb\tc\nc\td\n", "a-b b-c c-d"),
        ('"from" "to"\n"1" 5 6\n"2" 6 7\n', "5-6 6-7"),
        ('"V1","V2"\n"1",5,6\n"2",6,7\n', "5-6 6-7"),
        ("id,u,v\n1,5,6\n2,6,7\n", "5-6 6-7"),
        ("source|target\nAnn|Bo\nBo|Cy\n", "Ann-Bo Bo-Cy"),
        ("sp|P1|A sp|P2|B\nsp|P2|B sp|P3|C\n", "sp|P1|A-sp|P2|B sp|P2|B-sp|P3|C"),
        ("0,0 0,1\n0,1 1,1\n", "0,0-0,1 0,1-1,1"),
        ("Ann 1\nBo 2\n", "Ann-1 Bo-2"),
        ("#from to\nAnn #ai\nBo #ai\n", "Ann-#ai #ai-Bo"),
        ("#ai Bo\nAnn #ai\n", "#ai-Bo #ai-Ann"),
        ("Ann,Bo\nCy,Ann\n1,2\n2,3\n", "Ann-Bo Ann-Cy 1-2 2-3"),
        ("Ann,Bo,NA\nCy,Di,1\n", "Ann-Bo Cy-Di"),
        ("from,to\nAnn Lee,Bo\nCy Wu,\nDi Xu,\nEd Yu,\n", "Ann Lee-Bo Cy Wu Di Xu Ed Yu"),
        ("1,2,{}\n2,3,{'a': 1, 'b': 2}\n", "1-2 2-3"),
        ("Nodes: 3\nEdges: 2\n1 2\n2 3\n", "1-2 2-3"),
        ("3 3\n1 2\n1 3\n2 3\n", "1-2 1-3 2-3"),
        ("4 5\n1 2\n2 3\n3 4\n", "1-2 2-3 3-4 4-5"),
        ("007 7\n7 8\n", "007-7 7-8"),
        ("c d\nd e\ne p\n", "c-d d-e e-p"),
        ("Ann,Bo\nBo,Cy\n", "Ann-Bo Bo-Cy"),
        ("A 1\nB 1\nA 2\n", "A-1 A-2 1-B"),
        ("Friends\nSource;Target\nAnn;Bo\n", "Ann-Bo"),
        ("Friends, 2020,\n,,\nid,From,To\n1,Ann,Bo\n2,Bo,Cy\n", "Ann-Bo Bo-Cy"),
        ("sep=;\nAnn;Bo\n", "Ann-Bo"),
        ("person,friend\n1,2\n2,3\n", "1-2 2-3"),
        ("person,friend,years\nAnn,Bo,3\nBo,Cy,4\n", "Ann-Bo Bo-Cy"),
        (",one,other\n0,Ann,Bo\n1,Bo,Cy\n", "Ann-Bo Bo-Cy"),
        ("\tsource\ttarget\n0\tAnn\tBo\n1\tBo\tCy\n", "Ann-Bo Bo-Cy"),
        ("u,v\nAnn,Bo\n", "Ann-Bo"),
        ("u v\nv w\n", "u-v v-w"),
        ("node1 node2\nnode3 node4\n", "node1-node2 node3-node4"),
        ("node1,node2\nAnn,Bo\n", "Ann-Bo"),
        ("source target\nsource a\na target\n", "source-target source-a target-a"),
        ("source,target\nsource,a\na,sink\n", "source-a a-sink"),
        ("Links from Ann to Bo\nAnn Bo\nBo Cy\n", "Ann-Bo Bo-Cy"),
        ("x y\nx 1\n1 2\n", "x-y x-1 1-2"),
        ("C# F#\nF# a#b # a note\n# another\n", "C#-F# F#-a#b"),
        ("Apt #4,50%\n50%,x # a note\n", "Apt #4-50% 50%-x"),
        ("a #b\n#b c\n# a note\n", "a-#b #b-c"),
        ("1,2 % a note\n2,3 #another\n", "1-2 2-3"),
        ("New York\tSan José\nSan José\tLima, Peru\n", "New York-San José San José-Lima, Peru"),
        ("Smith, J;Doe, K\nDoe, K;Roe\n", "Smith, J-Doe, K Doe, K-Roe"),
        ('"New York" Lima\nLima "a ""b"""\n', 'New York-Lima Lima-a "b"'),
        ("Zoë,Bo\n".encode("latin-1") + "Zoe\u0308,Cy\n".encode(), "Zoë-Bo Zoë-Cy"),
        ("1 2 0,5\n2 3 1,5\n", "1-2 2-3"),
        ("1;2;0,5\n2;3;1\n", "1-2 2-3"),
        ("1 2 {}\n2 3 {'weight': 1, 'a': 2}\n", "1-2 2-3"),
        ("(0, 0) (0, 1) {}\n(0, 1) (1, 1) {}\n", "(0, 0)-(0, 1) (0, 1)-(1, 1)"),
        ("a -- b;\nb -- c;\n", "a-b b-c"),
        ("1,2\n3,\n,\n", "1-2 3"),
        ("5\n1 2\n2 3\n", "1-2 2-3 4 5"),
        ("4 5\n0 1\n1 2\n0 2\n1 0\n2 1\n", "0-1 0-2 1-2 3"),
        ("4 2\n1 2 7\n2 3 7\n", "1-2 2-3 4"),
    ],
)
def test_the_forms_that_people_and_programs_write(content, graph):
    assert described(read(content)) == graph


@pytest.mark.parametrize("delimiter", ",;\t")
def test_any_labels_survive_the_csv_module(delimiter):
    for seed in range(100):
        chance = random.Random(seed)
        letters = "abé日,;# %\"'(1"
        names = [f"x{''.join(chance.choices(letters, k=chance.randrange(12)))}{number}" for number in range(30)]
        graph = nx.relabel_nodes(nx.gnm_random_graph(30, 60, seed), dict(enumerate(names)))
        stream = io.StringIO()
        quoting = csv.QUOTE_ALL if seed % 2 or any(" # " in name for name in names) else csv.QUOTE_MINIMAL
        csv.writer(stream, delimiter=delimiter, quoting=quoting).writerows([("source", "target"), *graph.edges])
        loaded = read(stream.getvalue())
        labels = loaded.naming.vertices.texts()
        found = {frozenset((labels[one], labels[other])) for one, other in loaded.instance.graph.edges()}
        assert found == set(map(frozenset, graph.edges)), stream.getvalue()


def test_many_long_labels_stay_apart():
    loaded = read(
        "".join(f"a-rather-long-label-{number} a-rather-long-label-{number + 1}\n" for number in range(20_000))
    )
    assert loaded.instance.graph.edges().tolist() == [[number, number + 1] for number in range(20_000)]


@pytest.mark.parametrize(
    ("content", "note"),
    [
        ("person friend\nAnn Bo\n", "f: line 1 is read as an edge: if it is a header, put # before it"),
        ("1,2\n2,3\n3,4\n4,NaN\n", "f: all labels are numbers but 'NaN'"),
        ("from,to\n#ai,Ann\nAnn,Bo\n", "f: line 2 is read as a comment: if it starts with a label, put that in quotes"),
        ("Ann,Bo\nBo,ANN\n", "f: 'Ann' and 'ANN' are two vertices"),
        ("person friend\n1 2\n", "f: the edges start below line 1"),
        ("1 2\n4 5\n", "f: 1 of the numbers up to 5 are in no row, and so are no vertices"),
    ],
)
def test_what_is_assumed_is_said(content, note):
    assert read(content).notes == (note,)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("source,target\n", "f: there are no rows below the header"),
        ("1 2\n2 3\n3;4\n4;5\n5;6\n", r"f:\d: expected 2 cells"),
        ("from to\n1 5 6\n2 6 7\n3 7 5\n", "f:1: the rows have one cell more than the header"),
        ("Ann Lee E1 {}\nBo Li E2 {}\n", "f:2: labels with spaces in them need quotes"),
        ("# nothing\n", "f: the file is empty"),
        ("1 2\n2 3\n3", "f:3: expected 2 cells in each row, found '3': is the file truncated?"),
        ("a,b\nb,c\nc,", "f:3: expected 2 cells"),
        ("a b\nb c\nc New York\nd e\n", "f:3: expected 2 cells in each row, found 'c New York'"),
        ('a,b\nb,"c\nc,d\n', "f:2: expected 2 cells"),
        ("a,b\n,c\n", "f:2: expected 2 cells"),
        ("3 2\n1 2\n1 3\n", "f:1: this may be an edge, or the numbers of vertices and edges"),
        ("instance,value,kind\ng,3,optimum\n", "f:1: this is a table of values"),
    ],
)
def test_what_is_doubtful_is_refused(content, message):
    with pytest.raises(InputError, match=message):
        read(content)


@pytest.mark.parametrize(
    "values",
    [
        "Ann,5\nZoë,7\n",
        "Zoë 7.0\nAnn 5\nAnn 5E+00\n",
        "Colours\n\nvertex;value\nAnn;5\nBo;\nZoë;7,0".encode("latin-1"),
        "person\tteam\nAnn\t5\n# Bo\t1\nZoë\t7\n".encode("utf-16"),
        ",who,colour\n0,Ann,5\n1,Bo,NA\n2,Zoë,7\n",
        '"vertex" "colour"\n"1" Ann 5\n"2" Zoë 7\n',
        ",0\nAnn,5\nZoë,7\n",
        "age,Color,Node\n1,5,Ann\n2,7,Zoë\n",
    ],
)
def test_precolours_from_a_second_file(values):
    assert read("Ann Bo\nBo Zoë\n", "precolours", values).instance.precolours.tolist() == [5, -1, 7]


@pytest.mark.parametrize(
    ("values", "weights", "note"),
    [
        ("5\n7\n4\n", [5, 7, 4], ""),
        ("weight\r\n5.00\r\n7.00\r\n\r\n4.00", [5, 7, 4], ""),
        ("1,1.25\n2,2.5\n", [125, 250, 100], "scaled by 100,"),
        ("1;0,5\n2;2\n3;1e-1\n", [5, 20, 1], "scaled by 10,"),
        ("1.125\n2.375\n3.500\n", [1125, 2375, 3500], "scaled by 1000,"),
        ("0.1234567\n1\n2\n", [123457, 10**6, 2 * 10**6], "scaled by 1000000 and rounded"),
        ("vertex,weight\n1,5\n2,7\n3,4\nTotal,16\n", [5, 7, 4], "'Total,16', is left out"),
    ],
)
def test_weights_as_people_have_them(values, weights, note):
    loaded = read("1 2\n2 3\n", "weights", values)
    assert (loaded.instance.weights.tolist(), bool(loaded.notes)) == (weights, bool(note))
    assert note in "".join(loaded.notes)


def test_colours_that_differ_in_case_are_one():
    loaded = read("a b\nb c\n", "precolours", "a,red\nb,blue\nc,Red\n")
    assert (loaded.instance.precolours.tolist(), loaded.notes) == (
        [1, 2, 1],
        ("f: 'red' and 'Red' are read as one colour",),
    )


def test_a_second_file_counts_as_the_graphs_file_does_and_replaces_its_values():
    assert read("0 1\n1 2\n", "weights", "0,4\n2,6\n").instance.weights.tolist() == [4, 1, 6]
    loaded = read("p edge 3 0\nn 2 9\n", "weights", "1,4\n3,6\n")
    assert (loaded.instance.weights.tolist(), len(loaded.notes)) == ([4, 1, 6], 1)


@pytest.mark.parametrize(
    ("kind", "values", "message"),
    [
        ("precolours", "a,red\nb,blue\n\na,blue\n", "v:4: vertex a has two precolours, red and blue"),
        ("precolours", "z,red\nb,red\n", "v:1: the graph has no vertex 'z'"),
        ("precolours", "0,red\nb,blue\n", "v:1: the graph has no vertex '0'"),
        ("precolours", "y,red\nz,pink\nb,blue\n", "v:2: the graph has no vertex 'z'"),
        ("precolours", "a,1\nb,-1\n", "v:2: colour -1 is not in 0"),
        ("precolours", "vertex,colour\n", "v: the file has no rows 'vertex,colour'"),
        ("weights", "a,1\nb,heavy\n", "v:2: a weight must be a number, not 'heavy'"),
        ("weights", "a,1\nb,-2.5\n", "v:2: weight -2.5 is not in 0"),
        ("weights", "a,1.000\n", "v:1: the weight 1.000 may have decimals or thousands"),
        ("weights", "5\n7\n4\n", "v: this column has 3 weights, but the graph has 2 vertices"),
        ("weights", "a,1,000\nb,2\n", "v:1: "),
        ("weights", f"a,{2**53}\nb,1\n", "v: the weights add up to more than"),
    ],
)
def test_bad_values_get_their_line_and_cause(kind, values, message):
    with pytest.raises(InputError, match=message):
        read("a b\n", kind, values)


def test_a_first_row_of_counts_holds_the_rest_to_them():
    edges = [f"{one + 1} {other + 1}\n" for one, other in nx.karate_club_graph().edges]
    backwards = [" ".join(edge.split()[::-1]) + "\n" for edge in edges]
    assert read("".join(["34 78\n", *edges, *backwards])).instance.graph.vertex_count == 34
    for rest, message in ((edges[:60], "declares 78 edges"), ([*edges[1:], "1 99\n"], "there is a vertex 99")):
        with pytest.raises(InputError, match=message):
            read("".join(["34 78\n", *rest]))


def test_rows_in_any_order_are_read_right_or_else_not_silently():
    doubts = []
    for seed in range(3000):
        chance = random.Random(seed)
        graph = nx.gnm_random_graph(chance.randint(5, 9), chance.randint(4, 12), seed)
        edges = [chance.sample([one + seed % 2, other + seed % 2], 2) for one, other in graph.edges]
        chance.shuffle(edges)
        try:
            loaded = read("".join(f"{one} {other}\n" for one, other in edges))
        except InputError as error:
            doubts.append((edges, error))
            continue
        if set(described(loaded).split()) != {f"{min(edge)}-{max(edge)}" for edge in edges}:
            assert "is read as the numbers" in loaded.notes[0], edges
            doubts.append((edges, "counts"))
    assert len(doubts) < 30, doubts
