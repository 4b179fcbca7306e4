import ast
import sys
from pathlib import Path

import pytest

FOLDER = Path(__file__).parent


@pytest.mark.parametrize(
    "path", [FOLDER / "reader.py", *sorted(FOLDER.glob("manual/*.py"))], ids=lambda path: path.stem
)
def test_the_twin_shares_no_code_with_the_product(path):
    nodes = list(ast.walk(ast.parse(path.read_text())))
    imported = {alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names}
    imported |= {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    foreign = {name.partition(".")[0] for name in imported if not name.startswith("tests.twin.manual")}
    foreign -= sys.stdlib_module_names
    assert foreign == ({"duckdb"} if path.name == "reader.py" else set())
