"""Every numeric constant of the solvers has its reason beside it."""

import ast
import io
import itertools
import tokenize
from pathlib import Path

import pytest

import solvers

ROOT = Path(solvers.__file__).parent


def unexplained(source):
    """List the constants that have no comment on their lines or just above, and no docstring below."""
    lines, body = ["", *source.splitlines()], ast.parse(source).body
    tokens = tokenize.generate_tokens(io.StringIO(source).readline)
    commented = {token.start[0] for token in tokens if token.type == tokenize.COMMENT}
    names = []
    for statement, following in itertools.pairwise([*body, None]):
        if not isinstance(statement, ast.Assign | ast.AnnAssign):
            continue
        first, last = statement.lineno, statement.end_lineno
        has_comment = lines[first - 1].startswith("#") or commented.intersection(range(first, last + 1))
        has_docstring = isinstance(following, ast.Expr) and isinstance(following.value, ast.Constant)
        has_number = any(type(getattr(node, "value", None)) in (int, float) for node in ast.walk(statement))
        if has_number and not has_comment and not has_docstring:
            bound = (node for node in ast.walk(statement) if isinstance(getattr(node, "ctx", None), ast.Store))
            names += [node.id for node in bound if isinstance(node, ast.Name) and node.id.isupper()]
    return names


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("A, _B = 1, 2\nC: int = 3\nAlias = int\n", ["A", "_B", "C"]),
        ("A = 1  # Why.\nB = '#', 2\nC = 'name'\n", ["B"]),
        ("# Why.\nA = 1\nB = 2\n", ["B"]),
        ('A = 1\nB = 2\n"""Why."""\n', ["A"]),
    ],
)
def test_a_reason_serves_only_the_statement_beside_it(source, expected):
    assert unexplained(source) == expected


def test_every_constant_has_a_reason():
    found = {str(path.relative_to(ROOT)): unexplained(path.read_text("utf-8")) for path in sorted(ROOT.rglob("*.py"))}
    assert {path: names for path, names in found.items() if names} == {}
