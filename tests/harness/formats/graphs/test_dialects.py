"""Small files of the kinds that public collections hold, each with the graph that it means."""

import csv
import itertools
import random

import networkx as nx
import pytest

from harness.errors import InputError
from harness.formats.graphs.reading import read_instance
from harness.formats.text.files import as_text, read_text
from tests.harness.formats.graphs.lists.test_edge_list import described
from tests.support.graph_files import binary_dimacs, lines

K4, SQUARE = "1-2 1-3 1-4 2-3 2-4 3-4", "1-2 1-4 2-3 3-4"


def read(content, name="f", kind=None, **options):
    return read_instance(as_text(name, content if isinstance(content, bytes) else content.encode()), kind, **options)


@pytest.mark.parametrize(
    ("content", "input_format", "graph"),
    [
        ("% bip unweighted\n% 3 2 2\n1 1\n1 2\n2 2\n", "konect", "L1-R1 L1-R2 L2-R2"),
        ("% asym posweighted\n3 2 5\n1 2 7\n1 3 1\n", "konect", "1-2 1-3 2-3"),
        ("A\tbinds to\tB C\nB C\tbinds to\tD\tE\nF\n", "sif", "A-B C B C-D B C-E F"),
        ("A pp B\n", "sif", "A-B"),
        ("one interactionType two\nA x B\nB x C\nC y A\n", "sif", "A-B A-C B-C"),
        ("1 2 3 4\n2 1 3 4\n3 1 2 4\n4 1 2 3\n", "adjlist", K4),
        ("a b c\nb c\nc\nd\n", "adjlist", "a-b a-c b-c d"),
        ("a;b;c;d\nb;a\nc;a\nd;a\n", "adjlist", "a-b a-c a-d"),
        ("1: 2\n2: 1\n3: \n", "adjlist", "1-2 3"),
        ("Graph 1, order 3.\n  0 : 1 2;\n  1 : 0;\n  2 : 0;\n", "adjlist", "0-1 0-2"),
        ("4\n2 1 3\n2 0 2\n2 1 3\n2 0 2\n", "lad", "0-1 0-3 1-2 2-3"),
        ("4\n2 1 3\n2 0 3\n1 3\n3 0 1 2\n", "lad", "0-1 0-3 1-3 2-3"),
        ("0,1,1\n1,0,0\n1,0,0\n", "matrix", "1-2 1-3"),
        ("4\n0101\n1010\n0101\n1010\n", "matrix", SQUARE),
        ("0 2.5 0 7\n2.5 0 1 0\n0 1 0 3\n7 0 3 0\n", "matrix", SQUARE),
        ("a,b,c\n0,1,0\n1,0,1\n0,1,0\n", "matrix", "a-b b-c"),
        ("0,1,2\n0,1,0\n1,0,1\n0,1,0\n", "matrix", "0-1 1-2"),
        ("name;c;b;a\na;;4;\nb;2;;4\nc;;2;\n", "matrix", "a-b b-c"),
        ('"a" "b" "c"\n"a" 0 1 0\n"b" 1 0 1\n"c" 0 1 0\n', "matrix", "a-b b-c"),
        ("Report,,,,\n,,,,\n,A,B,C,\na,0,1,0,\nb,1,0,1,\nc,0,1,0,\n", "matrix", "a-b b-c"),
        ("trips,to,from\n3,b,a\n3,,Subtotal\n3,,Total\n", "edges", "a-b"),
        (",a,b\na,0,1\nb,1,0\n", "matrix", "a-b"),
        (",a,b,c,Total\na,0,1,0,1\nb,1,0,1,2\nc,0,1,0,1\nTotal,1,2,1,4\n", "matrix", "a-b b-c"),
        ('% a graph\nedge(a,(b;c)). edge("d e",a,5).\nedge(X,Y) :- edge(Y,X).\nnode(f).', "facts", "a-b a-c a-d e f"),
        ("knows(1,2).\nknows(2,3).\nage(1).\n", "facts", "1-2 2-3"),
        (
            '*Network n\n*Vertices 3\n1 "A b" 0.1 0.2\n2 c\n3 "d"\n*Arcs :1 "x"\n1 2 1.5 c Red\n*Edges\n',
            "pajek",
            "A b-c d",
        ),
        ("*vertices 4\n*edgeslist\n1 2 4\n3 2 4\n*Partition p\n*Vertices 4\n1\n1\n2\n2\n", "pajek", SQUARE),
        ("*Vertices 3 1\n*Matrix\n0.0 1.5\n", "pajek", "1-3 2"),
        (
            'Creator "x" graph [ directed 1 node [ id 7 label "Zoë" graphics [ x-y 1e-5 ] ] # "\n'
            'node [ id 9 label "B\n&amp; C" ] edge [ source 7 target 9 key 0 ] edge [ source 7 target 9 key 0 ] ]',
            "gml",
            "Zoë-B & C",
        ),
        ('graph [ node [ id 0 label "x" ] node [ id 1 label "x" ] edge [ source 0 target 1 ] ]', "gml", "0-1"),
        (
            '/* one */ strict digraph "G" {\n rankdir=LR; graph [a=b]; node [shape=box]\n a:n -> {b; "c" + "d"} // e\n'
            ' subgraph x { f [label=<<b>g -- h</b>>] } -> a [label="i -> j"]\n}',
            "dot",
            "a-b a-cd a-f",
        ),
        ("graph theory {}\ntheory proof {}\n", "edges", "graph-theory theory-proof"),
        ("p edge 3 2\ne 0 1\ne 1 2\n", "dimacs", "0-1 1-2"),
        ("p edge 4 2\nx contents moral\nn rain\nn wet\ne rain wet\ne wet cold\n", "dgf", "rain-wet wet-cold 1"),
        ("p band 3 2\ne 1 2 4\ne 2 3 1\n", "dimacs", "1-2 2-3"),
        ("p edge 3 1\nd 2 L2\nv 0.5 0.25\nx SEED 7\ne 1 2 0.5\nf 1 1 2\n", "dimacs", "1-2 3"),
        ("p max 3 1\nn 1 s\nn 3 t\na 1 3 9\n", "dimacs", "1-3 2"),
        ("3 2 1\n2 0.5\n1 0.5 3 1e-2\n2 1e-2\n", "metis", "1-2 2-3"),
        ("%%MatrixMarket matrix coordinate real general\n% 3 3 2\n1 1 4\n3 2 1\n", "mtx", "2-3 1"),
        (
            '33D32945 STP\nSection Comment\nName "x"\nEnd\nSection Graph\nNodes 3\nArcs 1\nA 1 3 2\nEnd\n',
            "steinlib",
            "1-3 2",
        ),
        ("p cnf 4 2\n1 -2\n3 0 -3 3 0\n%\n0\n", "cnf", "1-2 1-3 2-3 4"),
        ("p cnf 3 1\na 1 0\ne 2 3 0\n1 -3 0\n", "cnf", "1-3 2"),
        ("p wcnf 3 2 9\n9 1 2 0\n3 -2 0\n", "wcnf", "1-2 3"),
        ("c new style\nh 1 -2 0\n18446744073709551615 2 3 0\n0 1 0\n", "wcnf", "1-2 2-3"),
        ("BAYES\n3\n2 2 2\n3\n1 0\n1 1\n3 0 1 2\n", "uai", "0-1 0-2 1-2"),
        ("2 4\n1 2 3\n3 4\n", "hmetis", "1-2 1-3 2-3 3-4"),
        ("2 5\n1 2 3\n3 4 5\n", "hmetis", "1-2 1-3 2-3 3-4 3-5 4-5"),
        ("p htd 4 2\n1 3 4\n2 1 2 3\n", "hmetis", "1-2 1-3 2-3 3-4"),
        ("% query\nr(a, b,\n c), s:1 (c,d).\n", "hyperbench", "a-b a-c b-c c-d"),
        ("r(a,b,c).\n", "hyperbench", "a-b a-c b-c"),
        ("from,to,trips\na,b,3\nb,c,4\nTotal,,7\n", "edges", "a-b b-c"),
        ("Shell,BP,4\nTotal,Shell,3\nTotal,7,1\n", "edges", "Shell-BP Shell-Total Total-7"),
        ("1 2 5\n2 3 7\n3 1 2\n", "edges", "1-2 1-3 2-3"),
        ("1 2 1\n2 3 1\n3 1 1\n", "edges", "1-2 1-3 2-3"),
        ("Ann Bo friend\nBo Cy foe\nCy Ann friend\n", "edges", "Ann-Bo Ann-Cy Bo-Cy"),
        ("4 4\n0 1 0 1\n1 0 1 0\n0 1 0 1\n1 0 1 0\n", "matrix", SQUARE),
        ('"","V1","V2","V3"\n"1",0,1,0\n"2",1,0,1\n"3",0,1,0\n', "matrix", "1-2 2-3"),
        (",X7,a.b\n7,0,1\na b,1,0\n", "matrix", "7-a b"),
        ("1 7 0 0 0 0\n0 1 0 0 0 0\n0 0 1 2 0 0\n0 0 0 1 0 0\n0 0 0 0 1 3\n0 0 0 0 0 1\n", "matrix", "1-2 3-4 5-6"),
        ("0 2\n1 {}\n2 {'weight': 3}\n1 0\n2 0\n3 0\n", "adjlist", "0-1 0-2 3"),
        ("0: [1, 2]\n1: [0]\n2: [0]\n3: []\n", "adjlist", "0-1 0-2 3"),
        ("4\n0 1 2 3\n1 0\n2 0 3\n3 0 2\n", "adjlist", "0-1 0-2 0-3 2-3"),
        ("My network\na,b\nb,c\nc,a\n", "edges", "a-b a-c b-c"),
        ("3 3\n1 2 1\n1 3 1\n2 3 1\n", "edges", "1-2 1-3 2-3"),
        ("3 2\na b\nb c\n", "edges", "a-b b-c"),
        ("4\n2\n0 1 0.5\n1 2 0.25\n", "edges", "0-1 1-2 3"),
        ("4 6 2\n1 2 9\n1 3 9\n1 4 8\n2 3 9\n2 4 7\n3 4 9\n", "edges", K4),
        ("v1,v2,5\nv3,v4,5\nv5,v6,7\n", "edges", "v1-v2 v3-v4 v5-v6"),
        ("Ann,Up,2020-01-02\nBo,Up,2020-01-03\nCy,Up,2020-01-04\n", "edges", "Ann-Up Up-Bo Up-Cy"),
        ("gene1 interaction gene2\nA x B\nB x C\nC x A\n", "sif", "A-B A-C B-C"),
        ("1\tinteracts with\t2\n3\tinteracts with\t4\n", "sif", "1-2 3-4"),
        ("12 4\n" + "1 2\n2 3\n3 4\n1 4\n" * 3, "hmetis", SQUARE),
        ("r(a,b)\ns(b,c)\n", "hyperbench", "a-b b-c"),
        ("p edge 3 2\n1 2\n2 3\n", "dimacs", "1-2 2-3"),
        ("digraph /* x */ G { subgraph s {a b} subgraph s; c -> subgraph s {} };", "dot", "a-c b-c"),
        ("digraph %3 {\n %1 -> %2 [color=#ff0000]\n}\n", "dot", "%1-%2"),
        ('graph [ node [ id "1" ] node [ id 2 ] edge [ source 1 target "2" ] ]', "gml", "1-2"),
        ('*Vertices 3\n*Arcs :1 "r"\n*Arcs\n1: 1 2 1\n2: 2 3 1\n', "pajek", "1-2 2-3"),
        ("#const n=3.\nvtx(1..n).\nedge(1,n).\n", "facts", "1-3 2"),
        ("edge(1,2). edge(2,3).\nnode(X) :- edge(X,_).\n1 { col(X,C) : c(C) } 1 :- node(X).\n", "facts", "1-2 2-3"),
        ("n(3).\nedge(a,b).\nconnected(a,c).\nnode(c,red).\n", "facts", "a-b c"),
        ("arg(a).\narg(b).\narg(c).\natt(a,b).\n", "facts", "a-b c"),
        ("1 Alien 2\n2 Alien 1\n2 Heat 5\n1 Up 5\n", "edges", "1-Alien 1-Up Alien-2 2-Heat"),
    ],
)
def test_the_content_shows_the_format(content, input_format, graph):
    loaded = read(content)
    assert (loaded.input_format, described(loaded)) == (input_format, graph)
    assert described(read(content.replace("\n", "\r\n"), input_format=input_format)) == graph


@pytest.mark.parametrize(
    ("name", "content", "graph"),
    [
        ("f.adjlist", "1 2 4\n2 1 3\n3 2 4\n4 1 3\n", SQUARE),
        ("f.edges", "1 2 4\n2 1 3\n3 2 4\n4 1 3\n", "1-2 1-4 2-3"),
        ("f.lst", "1 2 9\n1 3 9\n", "1-2 1-3"),
        ("f.hgr", "2 3 11\n7 1 2\n7 2 3\n1\n1\n1\n", "1-2 2-3"),
        ("f.dgf", "p edge 3 2\ne 10 20\ne 20 30\n", "10-20 20-30"),
        ("f.dgf", "c no header\ne a b\n", "a-b"),
        ("f.mat", "0 1\n1 0\n", "1-2"),
        ("f.mat", "1 2\n2 3\n", "1-2 2-3"),
        ("f.mat", "1 2 5 900\n2 3 5 901\n1 3 2 902\n", "1-2 1-3 2-3"),
        ("f.adj", "1 2 3 4\n2 3 4\n3 4\n", K4),
        ("f.wcnf", "5 1 2 0\n", "1-2"),
        ("f.net", "a b\nb c\n", "a-b b-c"),
    ],
)
def test_the_name_settles_what_the_content_leaves_open(name, content, graph):
    assert described(read(content, name)) == graph


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (
            "1 2 4\n2 1 3\n3 2 4\n4 1 3\n",
            r"list \(--input-format edges\) or an adjacency list \(--input-format adjlist\)",
        ),
        ("0 1 2\n1 0 3\n2 3 0\n", "--input-format edges.*--input-format matrix"),
        ("1 -2 3 0\n-1 2 4 0\n", "--input-format edges.*--input-format cnf"),
        ("1 -2 3 0\n4 1 2 0\n", "--input-format edges.*--input-format wcnf"),
        ("1: 2(5) 3(7)\n2: 1(5)\n3: 1(7)\n", "f:1: expected only neighbours"),
        ("0 3 1 2 3\n1 1 0\n2 2 0 3\n3 2 0 2\n4 0\n", "its second column counts the neighbours"),
        ("0 2\n1 {}\n1 0\n", "f:1: expected 2 lines"),
        ("edge(1,2;3).\n", "edge needs two vertices"),
        ("edge(e1,a,b).\nedge(e2,b,c).\n", "the first argument seems to name the edge"),
        ("a likes b\nc likes d\n", "--input-format edges.*--input-format sif"),
        ("0 1 0 1\n1 0 1 0\n0 1 0 1\n", "an adjacency matrix is square"),
        ("c,b,a,\n0,1,0,a\n1,0,1,b\n0,1,0,c\n", "matrix"),
        (",x,y,z\na,0,1,0\nb,1,0,1\nc,1,1,0\n", "the same labels as its rows"),
        ("0 1 1\n1 0 1\n1 1 0\n\n0 1 0\n1 0 1\n0 1 0\n", "it has 2 graphs"),
        ("1: 2\n2: 1\n\n1: 2 3\n2: 1\n3: 1\n", "it has 2 graphs"),
        ("900 1 2\n920 2 3\n940 3 1\n960 1 3\n", "the first column seems to number or date the edges"),
        ("0.5 1.25\n0.75 2.5\n3.5 0.1\n", "no label occurs twice"),
        ("name,age,height\nAnn,34,170\nBo,27,181\nCy,51,165\n", "no label occurs twice"),
        ("NAME: x\nNODE_COORD_SECTION\n1 5 7\n2 7 5\n", "f:2: this is TSPLIB's format"),
        ("1 Ann\n2 Bo\n#\n1 2\n", "Trivial Graph Format"),
        ("apple\nbanana\ncherry\n", "f:1: this is in no format that is known"),
        ("4\n2 3 4\n1 3 4\n1 2 4\n1 2 3\n", "lists of neighbours"),
        ("p tw 3 4\n1 2\n2 3\n", "declares 4 edges"),
        ("p edge 3 2\ne 1 2\ne 2 4\n", "f:3: vertex 4 is not in 1..3"),
        ("p edge 3 2\ne 1 2\ne 2 2.5\n", "f:3: expected an integer, found '2.5'"),
        ("p cnf 2 2\n1 2 0\n", "declares 2 clauses, but the file has 1: is it truncated"),
        ("p cnf 2 1\n1 3 0\n", "f:2: variable 3 is not in 1..2"),
        ("MARKOV\n2\n2 2\n1\n2 0 2\n", "f:5: expected a variable in 0..1"),
        ("*Vertices 2\n*Edges\n1 2\n1 3\n", "f:4: vertex 3 is not in 1..2"),
        ("graph [ node [ id 1 ] edge [ source 1 target 2 ] ]", "not valid GML: .*undefined target 2"),
        ("graph { a -- b }\ngraph { c }\n", "f:2: this follows the graph's end"),
        ("edge(1,2).\nedge(X,Y) :- near(X,Y).\n", "f:2: a rule makes edge"),
        ("likes(1,2).\nhates(2,3).\n", "any of hates, likes may be the edges"),
        ("graph {" + "{" * 10**5, "nested more than 100 levels"),
        ("graph [" + " a [" * 10**5, "nested more than 100 levels"),
        ("<gexf>" + "<a>" * 10**5, "nested more than 100 levels"),
        ("edge(" + "(" * 10**3 + ")" * 10**3 + ",1).", "nested more than 100 levels"),
    ],
    ids=lambda value: value[:30],
)
def test_what_is_ambiguous_or_damaged_is_refused(content, message):
    with pytest.raises(InputError, match=message):
        read(content)


@pytest.mark.parametrize(
    ("content", "note"),
    [
        ("p edge 3 4\ne 1 2\ne 2 3\n", "is taken to count each of the 2 twice"),
        ("%%MatrixMarket matrix coordinate real general\n3 3 3\n1 1 0\n2 1 0.01\n3 2 -0.0e+01\n", "1, from line 5"),
        ("a;b;3\nb;c;4\nSum;;7\n", "line 3, 'Sum;;7', is left out as a total"),
        ("1 2 5\n1 3 7\n", "the others are ignored"),
    ],
)
def test_what_is_assumed_is_said(content, note):
    assert note in "".join(read(content).notes)


@pytest.mark.parametrize(
    ("content", "weights"),
    [
        ("p edge 3 0\nn 1 5.00\nn 3 4.000\n", [5, 1, 4]),
        ("p edge 3 0\nv 1 5\nv 2 77\n", [5, 77, 1]),
        ("p edge 3 0\nn 1 1.25\nn 2 2\n", [125, 200, 100]),
        ("3 1 10\n0.5 2\n2 1\n1\n", [5, 20, 10]),
        ("p edge 3 1\nn a 4\nn b 5\nn c\ne a b\n", [4, 5, 1]),
        ("graph { node [weight=2]; a; b [weight=7]; c }", [2, 7, 2]),
        ("graph [ node [ id 1 weight 2.0 ] node [ id 2 weight 7 ] ]", [2, 7]),
        ("node(1..2). weight(2,7).", [1, 7]),
        (
            lines(nx.generate_gexf(nx.Graph(nx.node_link_graph({"nodes": [{"id": "a", "weight": 3}], "edges": []})))),
            [3],
        ),
    ],
)
def test_weights_in_the_graphs_own_file(content, weights):
    assert read(content, kind="weights").instance.weights.tolist() == weights


def test_binary_dimacs_keeps_the_bytes_that_look_like_line_ends():
    graph = nx.empty_graph(range(1, 25))
    graph.add_edges_from([(20, 5), (20, 6), (20, 8), (20, 13), (20, 15), (24, 20), (24, 21), (24, 23)])
    content = binary_dimacs(graph)
    assert b"\r\n" in content and content.endswith(b"\x1a")
    assert (read(content).instance.graph.edges() + 1).tolist() == sorted(map(sorted, graph.edges))


@pytest.mark.parametrize("seed", range(20))
def test_the_three_graphs_of_a_formula(seed):
    chance = random.Random(seed)
    clauses = [chance.choices(range(1, 10), k=chance.randint(0, 4)) for _ in range(12)]
    rows = (" ".join([*(chance.choice(["", "-"]) + str(one) for one in own), "0"]) for own in clauses)
    content, numbered = lines(["p cnf 9 12", *rows]), list(enumerate(map(set, clauses), 1))
    expected = {
        "primal": (9, {pair for _, own in numbered for pair in itertools.combinations(sorted(own), 2)}),
        "incidence": (21, {(variable, 9 + number) for number, own in numbered for variable in own}),
        "dual": (12, {(one, two) for (one, own), (two, other) in itertools.combinations(numbered, 2) if own & other}),
    }
    for name, (count, edges) in expected.items():
        graph = read(content, graph=name).instance.graph
        assert (graph.vertex_count, set(map(tuple, (graph.edges() + 1).tolist()))) == (count, edges)


def test_a_huge_clause_is_refused_with_advice_that_works():
    content = f"p cnf 100000 1\n{' '.join(map(str, range(1, 100_001)))} 0\n"
    with pytest.raises(InputError, match=r"a clause has 100,000 variables.*use --graph incidence"):
        read(content)
    assert read(content, graph="incidence").instance.graph.edge_count == 100_000


def test_weighted_edge_lists_are_read_as_such_or_else_refused():
    refused = []
    for seed in range(1500):
        chance = random.Random(seed)
        count = chance.randint(4, 30)
        graph = chance.choice(
            [nx.path_graph(count), nx.cycle_graph(count), nx.gnm_random_graph(count, 2 * count, seed)]
        )
        most, shift = chance.choice([1, 3, 10, 100]), seed % 2
        rows = [(one + shift, other + shift, chance.randint(1, most)) for one, other in graph.edges]
        try:
            loaded = read(lines(" ".join(map(str, row)) for row in rows))
        except InputError as error:
            refused.append((rows, error))
            continue
        assert set(described(loaded).split()) == {f"{min(row[:2])}-{max(row[:2])}" for row in rows}, rows
    assert len(refused) <= 3, refused


@pytest.mark.parametrize("first", [lambda row: row, lambda row: 140 + 20 * (row // 3)], ids=["number", "time"])
def test_a_first_column_is_told_from_the_ends_beyond_the_sample(first):
    edges = nx.gnm_random_graph(400, 1200, 1).edges
    with pytest.raises(InputError, match="the first column seems to number or date the edges"):
        read(lines(f"{first(row)} {one} {other}" for row, (one, other) in enumerate(edges)))


def test_a_label_may_first_come_again_beyond_the_sample():
    rows = [f"user{one},film{one},0.5" for one in range(300)]
    assert read(lines([*rows, "user0,film1,1"])).instance.graph.edge_count == 301


@pytest.mark.parametrize(
    ("content", "input_format", "size"),
    [
        ("/*\n" + " * licence\n" * 250 + "*/\ngraph { a -- b }\n", "dot", (2, 1)),
        (lines([*(f"1 -{one} 0" for one in range(1, 301)), "h 1 2 0"]), "wcnf", (300, 1)),
        (
            lines(["250 250", *(" ".join("01"[one + row == 1] for one in range(250)) for row in range(250))]),
            "matrix",
            (250, 1),
        ),
        (lines(["11 10", *(f"{1000 + one} {1001 + one}" for one in range(10))]), "edges", (11, 10)),
        ("a b c\nb c\nc" + " # x" * 10**5 + "\n", "adjlist", (3, 3)),
    ],
    ids=["licence", "soft clauses", "wide matrix", "large labels", "many comments"],
)
def test_longer_files(content, input_format, size):
    loaded = read(content)
    graph = loaded.instance.graph
    assert (loaded.input_format, (graph.vertex_count, graph.edge_count)) == (input_format, size)


def test_the_collected_cases(public_instances):
    folder = public_instances.parent / "cases"
    for case in csv.DictReader((folder / "graphs.csv").read_text().splitlines()):
        if case["n"]:
            graph = read_instance(read_text(folder / "files" / case["file"])).instance.graph
            assert (graph.vertex_count, graph.edge_count) == (int(case["n"]), int(case["m"])), case
