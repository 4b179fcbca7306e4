"""No text, and no single row, keeps a batch from being stored."""

import json
import os
import pty
from dataclasses import replace
from pathlib import Path

import pytest

from harness.errors import UsageError
from harness.store.outside_text import storable
from harness.store.recorder import Recorder
from tests.support.stores import fill, provenance, run

LATIN = os.fsdecode(b"caf\xe9")
INSTANCES = '[[instances]]\ngenerator = "tree"\nn = 2\n'
TEXTS = {LATIN: "café", "a\ud800b": "a\ufffdb", "a\0b": "a\ufffdb", "\U0001f600 é": "\U0001f600 é"}


@pytest.mark.parametrize("text", [*TEXTS, "\udce9" * 10**6], ids=[*map(ascii, TEXTS), "long"])
def test_cleaning_twice_changes_nothing(text):
    assert storable(storable(text)) == storable(text)
    assert storable(text) == TEXTS[text] if text in TEXTS else len(storable(text).encode()) < 20_000


def test_long_names_stay_apart():
    assert storable("x" * 10**5 + "a" + "x" * 10**5) != storable("x" * 10**5 + "b" + "x" * 10**5)


def test_any_exception_or_complaint_is_stored(widthbench, sql):
    texts = f"TEXTS = {[*TEXTS]!a} + ['start' + 'x' * 10**7]\n"
    Path("mine.py").write_text(
        f"{texts}def fail(graph, i): raise RuntimeError(TEXTS[i])\nsay = lambda graph, i: str(i)"
    )
    problem = "Problem(name='own', maximise=True, check=lambda graph, answer: TEXTS[int(answer)])"
    Path("own.py").write_text(f"from widthbench import Problem\n{texts}OWN = {problem}")
    tables = (
        f'[[solvers]]\nname = "{one}"\nfunction = "mine.py:{one}"\ni = [0, 1, 2, 3, 4]\n' for one in ("fail", "say")
    )
    Path("suite.toml").write_text(f'problem = "own.py:OWN"\n{INSTANCES}{"".join(tables)}')
    assert widthbench("run", "suite.toml").status == 0
    for status in ("crash", "invalid"):
        messages = [one for (one,) in sql(f"SELECT message FROM results WHERE status = '{status}' ORDER BY solver")]
        assert all(text in message for text, message in zip([*TEXTS.values(), "startx"], messages, strict=True))
        assert len(messages[-1]) < 10_000


def test_names_that_are_not_utf8_are_stored_found_and_resumed(widthbench, sql):
    Path(f"{LATIN}.gr").write_text("p tww 2 1\n1 2\n")
    Path(LATIN).write_bytes(b"#!/bin/sh\necho c widthbench caf\xe9=1; echo 1 2")
    Path(LATIN).chmod(0o755)
    command = "run", "--problem", "twinwidth", f"{LATIN}.gr", "--command", f"./{LATIN}", "--label"
    assert "1 new run (1 ok)" in widthbench(*command, LATIN).out
    assert sql("SELECT label, instance, solver, value FROM metrics") == [("café", "café", "café", 1)]
    assert widthbench("leaderboard", "--label", LATIN).status == 0
    assert "only paths in UTF-8" in widthbench(*command, "a", "--db", f"{LATIN}.duckdb").err
    assert widthbench("labels", "rename", LATIN, "x" * 20_000).status == 0
    assert "0 new runs, 1 stored already" in widthbench(*command, "x" * 20_000).out


def test_json_columns_stay_json(scratch, sql):
    one = run("a", "g", 1)
    parameters = json.dumps({"bad": LATIN, "pair": "\U0001f600", "text": "\\ud800"})
    fill(scratch / "widthbench.duckdb", replace(one, identity=one.identity._replace(parameters=parameters)))
    assert json.loads(sql("SELECT parameters FROM runs")[0][0]) == {
        "bad": "café",
        "pair": "\U0001f600",
        "text": "\\ud800",
    }


def test_a_row_that_the_store_refuses_is_a_crash_or_is_named_and_the_others_are_stored(scratch, sql):
    runs, warnings = [run("a", f"g{index}", index) for index in range(5)], []
    runs[1], runs[3] = run("a", "g1", 2**70), run("a", "g3", 3, seed=2**70)
    with (
        pytest.raises(UsageError, match="1 run could not be stored"),
        Recorder(scratch / "widthbench.duckdb", provenance(), warnings.append) as recorder,
    ):
        for one in runs:
            recorder.add(one)
    rows = sql("SELECT instance, status FROM results ORDER BY instance")
    assert rows == [("g0", "ok"), ("g1", "crash"), ("g2", "ok"), ("g4", "ok")]
    assert "a on g1 with seed 1 counts as a crash" in warnings[0]
    assert f"a on g3 with seed {2**70} could not be stored" in warnings[1]


@pytest.mark.parametrize(("style", "status"), [("csv", 0), ("json", 0), ("parquet", 2)])
def test_an_export_sends_no_codes_to_a_terminal(widthbench, scratch, style, status):
    fill(scratch / "widthbench.duckdb", run("a\x1b[2J\x9b1mb", "g", 1))
    screen, terminal = pty.openpty()
    assert widthbench("export", os.ttyname(terminal), "--format", style).status == status
    os.write(terminal, b"end")
    shown = b""
    while not shown.endswith(b"end"):
        shown += os.read(screen, 10_000)
    os.close(screen), os.close(terminal)
    assert b"\x1b" not in shown and "\x9b".encode() not in shown
    assert (b"1mb" in shown) == (status == 0)
    assert "\x1b[2J" in widthbench("export").out
