"""A flood costs little, and a large solution still counts."""

import io
import random

import pytest

from harness.limits import Limits
from harness.problems.answers import STANDARD
from harness.problems.catalogue import PROBLEMS
from harness.running.launchers import answer_spool
from harness.running.launchers.answer_spool import AnswerSpool
from harness.running.worker.measurement import measure
from harness.suites.entrants.programs import Command
from solvers.graph import Graph
from solvers.instance import Instance

EDGE = Instance(Graph(2, [(0, 1)]))
ANSWER = b"s td 1 2 2\nb 1 1 2\n"
FLOOD_BYTES = 20 << 20


def spooled(data, problem="treewidth", step=1 << 16):
    spool = AnswerSpool(io.BytesIO(), PROBLEMS[problem], EDGE, STANDARD)
    for start in range(0, len(data), step):
        spool.receive(data[start : start + step])
    return spool


@pytest.mark.parametrize("line", [b"c progress\n", b"c widthbench value=1\n", b"  # note\r\n", b"\n", b"c dots"])
def test_a_flood_of_comments_is_dropped_and_the_answer_around_it_is_kept(line):
    head, tail = ANSWER.splitlines(keepends=True)
    text = spooled(head + line * (FLOOD_BYTES // len(line)) + b"\n" + tail).text().data
    assert text.startswith(head) and text.endswith(tail) and len(text) < 2 << 20


@pytest.mark.parametrize("line", [b"y\n", b"1 2\n", b"b 1 1 2\n", b"x", b"\0"])
def test_only_the_start_of_any_other_flood_is_read(line):
    flood = line * (FLOOD_BYTES // len(line))
    assert len(spooled(ANSWER + flood).text().data) < 5 << 20
    assert spooled(flood, "mwis").excess() == "more than 4 MB of output"


def test_wherever_the_chunks_end_nothing_but_comments_is_lost(monkeypatch):
    monkeypatch.setattr(answer_spool, "_CHUNK_BYTES", 4)
    monkeypatch.setattr(answer_spool, "_KEPT_COMMENT_BYTES", 0)
    chance = random.Random(1)
    content, comments = (
        [b"1 2\n", b"b 1 c c c c c c c c c c c 2\n", b"cat\n"],
        [b"c\n", b"c " + b"1 " * 20 + b"\n"],
    )
    for step in range(1, 40):
        lines = chance.choices(content + comments, k=50)
        assert spooled(b"".join(lines), step=step).text().data == b"".join(one for one in lines if one in content)


@pytest.mark.parametrize("target", ["", " > $0"], ids=["stdout", "file"])
def test_a_large_solution_between_comments_counts(tmp_path, target):
    count = 300_000
    bags = b"".join(b"b %d 1 2\n" % bag for bag in range(1, count + 1))
    edges = b"".join(b"%d %d\n" % (bag, bag + 1) for bag in range(1, count))
    (tmp_path / "answer").write_bytes(b"s td %d 2 2\n" % count + bags + edges)
    words = "sh", "-c", f"(yes c progress | head -n 500000; cat answer){target}", *["{output}"] * bool(target)
    command = Command(name="mine", words=words, folder=tmp_path)
    result, _ = measure(PROBLEMS["treewidth"], EDGE, command, 1, Limits(600), lambda: False)
    assert (result.status, result.value) == ("ok", 1)
