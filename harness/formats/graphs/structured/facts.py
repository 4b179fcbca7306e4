"""The facts of a logic program, such as `edge(1,2).` and `node(1..5).`, as clingo and Prolog read them."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from harness.formats.graphs.listing import Listing, require_within_caps
from harness.formats.graphs.structured.nodes import Nodes
from harness.formats.graphs.vertex_values import Kind
from harness.formats.text.files import Text, decode
from harness.formats.text.size_limits import MOST_DEPTH, TOO_DEEP
from harness.names import listed

_EDGES = ("edge", "arc", "e", "link", "adj", "adjacent", "connected")
_VERTICES = ("vertex", "node", "vtx", "arg", "v", "n")
_LABELLED_VERTICES = _VERTICES[:3]
_GAP = rb"(?:\s++|%\*(?s:.*?)(?:\*%|\Z)|/\*(?s:.*?)(?:\*/|\Z)|%.*+|\#(?![a-z]).*+)*+"
_STATEMENT = re.compile(_GAP + rb"""((?:[^."'%]++|\.\.|\.(?=\d)|"[^"]*+"|'[^']*+'|%.*+)*+)(\.?)""")
_ATOM = re.compile(r"([A-Za-z]\w*+)\s*+\((.*)\)", re.DOTALL)
_PIECE = re.compile(r""" "[^"]*+" | '[^']*+' | [(),;] | [^\s(),;"']++ """, re.VERBOSE)
_SYMMETRY = re.compile(r"(\w+)\((\w+),(\w+)\):-\1\(\3,\2\)")
_ENDS_ARE_NODES = re.compile(r"(node|vertex)\([A-Z]\w*+(;[A-Z]\w*+)?\):-(edge|arc)\([A-Z_]\w*+,[A-Z_]\w*+\)")
_CONSTANT = re.compile(r"#const\s++(\w++)\s*+=\s*+(-?\d++)")


class _Fact(NamedTuple):
    predicate: str
    arguments: list[str]
    position: int


def read_facts(text: Text, kind: Kind | None) -> Listing:
    """The edges are the facts of a usual name, or of the only predicate that has two arguments."""
    nodes, rules = Nodes(text, kind), dict[str, int]()
    facts = list(_facts(text, rules))
    edges = _edge_predicates(text, facts)
    # A single n(5) is the number of vertices.
    sizes = [fact.arguments[0] for fact in facts if fact.predicate == "n"]
    unary = set(_VERTICES) - ({"n"} if len(sizes) == 1 and sizes[0].isdecimal() else set())
    for predicate in (edges | {"edge", "node", "vertex"}) & rules.keys():
        raise text.error_at(rules[predicate], f"a rule makes {predicate}, and only facts are read: ground it first")
    ignored: Counter[str] = Counter()
    for predicate, arguments, position in facts:
        if predicate in edges and len(arguments) > 1:
            tails, heads = ([*map(nodes.number, _terms(text, one, position))] for one in arguments[:2])
            nodes.join(tails, heads, position)
        elif predicate in edges:
            raise text.error_at(position, f"{predicate} needs two vertices: write a pool as {predicate}(1,(2;3)).")
        elif predicate in _LABELLED_VERTICES or predicate in {1: unary, 2: nodes.wanted}.get(len(arguments), ()):
            for term in _terms(text, arguments[0], position):
                nodes.set_attribute(nodes.number(term), predicate, arguments[-1].strip("\"'"), position)
        else:
            ignored[predicate] += 1
    if not nodes.numbers:
        raise text.error("it has no facts such as edge(1,2).")
    nodes.notes += [f"the facts {listed(ignored)} are ignored"] * bool(ignored)
    return nodes.listing()


def _edge_predicates(text: Text, facts: list[_Fact]) -> set[str]:
    usual = {fact.predicate for fact in facts if fact.predicate in _EDGES and len(fact.arguments) > 1}
    binary = {fact.predicate for fact in facts if len(fact.arguments) == 2}
    edges = usual & {"edge", "arc"} or usual or binary - {"weight", "colour", "color", *_LABELLED_VERTICES}
    if len(edges) > 1 and edges - {*_EDGES}:
        raise text.error(f"any of {listed(edges)} may be the edges: name theirs edge")
    wide = [fact for fact in facts if fact.predicate in edges and len(fact.arguments) > 2]
    firsts, seconds, thirds = ({fact.arguments[place] for fact in wide} for place in range(3))
    is_apart = len(firsts) == len(wide) > 1 and firsts.isdisjoint(seconds | thirds)
    if is_apart and seconds & thirds and not all(map(str.isdecimal, firsts)):
        raise text.error_at(wide[0].position, "the first argument seems to name the edge: put its two ends first")
    return edges


def _facts(text: Text, rules: dict[str, int]) -> Iterator[_Fact]:
    """Yield the facts. Note in `rules` where each predicate has a rule, unless that rule adds nothing to the graph."""
    position, constants = 0, dict[str, str]()
    while (found := _STATEMENT.match(text.data, position)) and found.start(1) < len(text.data):
        start, position, statement = found.start(1), found.end(), decode(found[1]).strip()
        if not found[2]:
            raise text.error_at(start, f"{text.quoted(start)} does not end with a full stop: is the file truncated?")
        if constant := _CONSTANT.fullmatch(statement):
            constants[constant[1]] = constant[2]
        elif ":-" in statement or statement.startswith(("#", "{", ":~")):
            rule = "".join(statement.split())
            if (head := re.match(r"\w+", rule)) and not (_SYMMETRY.fullmatch(rule) or _ENDS_ARE_NODES.fullmatch(rule)):
                rules.setdefault(head[0].lower(), start)
        elif atom := _ATOM.fullmatch(statement):
            terms = atom[2]
            if constants:
                terms = re.sub(r'"[^"]*+"|\w++', lambda word: constants.get(word[0], word[0]), terms)
            for pooled in _split(text, terms, ";", start):
                yield _Fact(atom[1].lower(), _split(text, pooled, ",", start), start)
        elif not re.fullmatch(r"\w+", statement):
            raise text.error_at(start, f"expected a fact such as edge(1,2)., found {text.quoted(start)}")


def _split(text: Text, terms: str, mark: str, position: int) -> list[str]:
    """Split at each `mark` outside parentheses and quotes, and drop the white space."""
    parts, depth = [list[str]()], 0
    for piece in _PIECE.findall(terms):
        depth += (piece == "(") - (piece == ")")
        if not 0 <= depth <= MOST_DEPTH:
            break
        if piece == mark and depth == 0:
            parts.append([])
        else:
            parts[-1].append(piece)
    if depth or not all(parts):
        cause = TOO_DEEP if depth > MOST_DEPTH else f"expected a fact such as edge(1,2)., found {text.quoted(position)}"
        raise text.error_at(position, cause)
    return ["".join(part) for part in parts]


def _terms(text: Text, term: str, position: int) -> list[str]:
    """Expand an interval `1..5` or a pool `(a;b)` into the terms that it stands for."""
    if interval := re.fullmatch(r"\(?(-?\d{1,18})\.\.(-?\d{1,18})\)?", term):
        require_within_caps(text, position, int(interval[2]) - int(interval[1]) + 1)
        return list(map(str, range(int(interval[1]), int(interval[2]) + 1)))
    if term[0] in "\"'":
        return [term[1:-1]]
    if term[0] == "(" and term[-1] == ")" and len(pool := _split(text, term[1:-1], ";", position)) > 1:
        return [one for part in pool for one in _terms(text, part, position)]
    if ".." in term:
        raise text.error_at(position, f"the interval {term[:40]} needs numbers for its ends: ground the program first")
    return [term]
