"""The cache is never the reason for a failure, or for slow code."""

import ast
import errno
import fcntl
import os
import subprocess
import sys
from pathlib import Path

import pytest

from harness.digests import digest_of_source
from solvers.compiler.cache import cache_directory, exclusive, keep
from solvers.compiler.fingerprints import ROOT, module_fingerprint, without_comments
from tests.support.processes import WIDTHBENCH

PROBE = """
import numba
from solvers.compiler.decorators import kernel, step

@step
def twice(number):
    return 2 * number

@kernel
def answer(number):
    return twice(number)

print(answer(21), "loaded" if answer.stats.cache_hits else "compiled", numba.extending.is_jitted(numba.njit(lambda: 0)))
"""
# The tests may run as root, whom no permission stops.
READ_ONLY = """
import os
usual, access = os.environ["WIDTHBENCH_CACHE_DIR"], os.access
os.access = lambda path, mode: access(path, mode) and not (mode == os.W_OK and str(path).startswith(usual))
"""
NO_LOCKS = """
import errno, fcntl
def refuse(*_):
    raise OSError(errno.ENOSYS, "Function not implemented")
fcntl.flock = refuse
"""


@pytest.fixture
def probe(tmp_path):
    def run(before="", **variables):
        (tmp_path / "probe.py").write_text(before + PROBE)
        environment = os.environ | {"WIDTHBENCH_CACHE_DIR": str(tmp_path / "cache"), **variables}
        return subprocess.check_output([sys.executable, "probe.py"], cwd=tmp_path, env=environment, text=True).split()

    return run


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_a_damaged_file_is_replaced_and_a_read_only_cache_is_used(probe, tmp_path):
    assert probe(NO_LOCKS) == ["42", "compiled", "True"]
    for path, content in contents(tmp_path / "cache").items():
        path.write_bytes(content[: len(content) // 2] + b"?" + content[len(content) // 2 + 1 :])
    assert probe()[:2] == ["42", "compiled"]
    before = contents(tmp_path / "cache")
    assert probe(READ_ONLY)[:2] == ["42", "loaded"]
    assert contents(tmp_path / "cache") == before


def test_numbas_settings_leave_no_slow_code_and_disable_only_the_users(probe):
    assert probe(NUMBA_OPT="0", NUMBA_BOUNDSCHECK="1")[:2] == ["42", "compiled"]
    assert probe(NUMBA_DISABLE_JIT="1") == ["42", "compiled", "False"]
    assert probe(NUMBA_NUM_THREADS="1")[:2] == ["42", "loaded"]


def test_a_folder_that_cannot_be_made_or_locked_stops_nothing(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    with exclusive(tmp_path / "file" / "below") as lock:
        keep(tmp_path / "file" / "below" / "kept", b"lost")
    assert lock is None and list(contents(tmp_path)) == [tmp_path / "file"]


@pytest.mark.parametrize("number", [errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP])
def test_without_locks_a_dynamic_program_is_solved_and_stored(widthbench, sql, monkeypatch, number):
    def refuse(*_):
        raise OSError(number, os.strerror(number))

    Path("g.gr").write_text("p tw 3 2\n1 2\n2 3\n")
    monkeypatch.setattr(fcntl, "flock", refuse)
    assert '"value": 2' in widthbench("solve", "mwis", "g.gr", "--solver", "td-dp", "--json").out
    assert widthbench("run", "--problem", "mwis", "g.gr", "--solver", "td-dp").status == 0
    assert sql("SELECT value FROM results") == [(2,)]


@pytest.mark.parametrize(
    ("edited", "is_same"),
    [
        (
            '"""Other."""\n\n# Why.\nA = "#1"  # More.\r\n\n\ndef f():\n    """A\n "b"\n    """\n    return A\n',
            True,
        ),
        ('A = "#2"\ndef f():\n    return A\n', False),
        ('A = "#1"\ndef f():\n    return A\nB = """text"""\n', False),
    ],
)
def test_comments_and_docstrings_make_no_new_version(tmp_path, edited, is_same):
    found = []
    for name, source in (("old", 'A = "#1"\ndef f():\n    return A\n'), ("new", edited)):
        (tmp_path / name / "solvers").mkdir(parents=True)
        (tmp_path / name / "solvers" / "one.py").write_text("from solvers.two import f\n")
        (tmp_path / name / "solvers" / "two.py").write_text(source)
        found.append((module_fingerprint("solvers.one", tmp_path / name), digest_of_source(tmp_path / name)))
    assert [old == new for old, new in zip(*found, strict=True)] == [is_same, is_same]


class WithoutDocstrings(ast.NodeTransformer):
    def visit_Expr(self, node):
        return None if isinstance(node.value, ast.Constant) and isinstance(node.value.value, str) else node


def test_a_fingerprint_leaves_out_nothing_that_python_would_run():
    def words(text):
        return [word for word in text.replace("\\n", " ").split() if word != "pass"]

    for path in [*ROOT.glob("solvers/**/*.py"), *ROOT.glob("harness/**/*.py")]:
        source = path.read_bytes()
        # A body that was only a docstring is now empty.
        lines = without_comments(source).decode().splitlines()
        for index, line in enumerate(lines):
            indent = len(line) - len(line.lstrip())
            is_empty = not "".join(lines[index + 1 : index + 2]).startswith(" " * (indent + 1))
            lines[index] += " pass" * (line.lstrip().startswith(("class ", "def ")) and line.endswith(":") and is_empty)
        expected = ast.unparse(WithoutDocstrings().visit(ast.parse(source)))
        assert words(ast.unparse(ast.parse("\n".join(lines)))) == words(expected), path


def test_a_batch_on_a_read_only_cache_leaves_no_temporary_one_behind(scratch):
    Path("g.gr").write_text("p tw 3 2\n1 2\n2 3\n")
    for folder in ("site", "temporary"):
        Path(folder).mkdir()
    Path("site/sitecustomize.py").write_text(READ_ONLY)
    variables = {
        "WIDTHBENCH_CACHE_DIR": cache_directory(),
        "PYTHONPATH": scratch / "site",
        "TMPDIR": scratch / "temporary",
    }
    command = [WIDTHBENCH, "run", "--problem", "mwis", "g.gr", "--solver", "td-dp"]
    assert "(1 ok)" in subprocess.check_output(command, env=os.environ | variables, text=True)
    assert not list(Path("temporary").iterdir())
