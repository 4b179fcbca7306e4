import json
import random
import subprocess
from pathlib import Path

import pytest

from harness.analysis.regression.findings import Finding, Report
from harness.analysis.regression.symptoms import Symptom
from harness.running.revisions.commit_range import CommitRange
from tests.harness.cli.test_regress import commit, git
from tests.harness.cli.test_regress_verdicts import GOOD, POOR, write

BUILD = ("--build", "sh -c 'sh -n solve.sh && cp solve.sh built'")


def commits(*scripts):
    """Only the seed 1 is ever worse. Each call is counted."""
    hashes = []
    for number, script in enumerate(scripts):
        write(
            f"echo $1 >> {Path('calls').absolute()} # {number}\n[ $1 = 0 ] && {{ {GOOD}; exit; }}\n{script}",
            program="./built",
        )
        Path(".gitignore").write_text("calls\nbuilt\n*.duckdb*\n")
        commit()
        hashes.append(subprocess.check_output(["git", "rev-parse", "HEAD"], text=True).strip())
    return hashes


def test_it_finds_the_first_bad_commit_by_the_runs_that_regressed(widthbench):
    hashes = commits(GOOD, GOOD, "if", GOOD, POOR, POOR)
    Path("solve.sh").write_text("an edit")
    done = widthbench("bisect", "own.toml", "--good", hashes[0], "--bad", "HEAD", *BUILD)
    assert (done.status, done.out.split()[5]) == (0, hashes[4]), done.err
    assert f"{hashes[2][:7]} is skipped" in done.err
    assert (Path("calls").read_text().split().count("0"), Path("solve.sh").read_text()) == (2, "an edit")
    assert not Path("built").exists() and not Path("widthbench.duckdb").exists()


def test_it_says_when_it_cannot_decide_or_has_nothing_to_find(widthbench):
    hashes = commits(GOOD, GOOD, "if", POOR)
    done = widthbench("bisect", "own.toml", "--good", hashes[1], "--bad", "HEAD", *BUILD)
    assert (done.status, [one in done.out for one in hashes]) == (2, [False, False, True, True])
    assert (
        "no regression"
        in widthbench("bisect", "own.toml", "--good", hashes[0], "--bad", hashes[1], *BUILD, "--threshold", 10_000).err
    )
    assert "must be an ancestor" in widthbench("bisect", "own.toml", "--good", "HEAD", "--bad", hashes[0]).err


@pytest.mark.parametrize(
    ("aspect", "verdict", "outcome"),
    [
        ("time", "regression", "bad"),
        ("time", "inconclusive", "noisy"),
        ("runs", "regression", "broken"),
        ("values", "regression", "good"),
    ],
)
def test_only_the_fault_that_is_sought_makes_a_commit_bad(aspect, verdict, outcome):
    symptom = Symptom([Finding("p", "s", "time", "regression", "")], set(), is_strict=False)
    assert symptom.outcome(Report("a", "b", 1, 0, [Finding("p", "s", aspect, verdict, "")], []))[0] == outcome


@pytest.mark.parametrize("seed", range(30))
def test_the_search_follows_merges(seed):
    chance, ancestors, lines = random.Random(seed), {}, []
    for number in range(40):
        parents = set(chance.choices(range(max(number - 6, 0), number), k=2)) if number else set()
        ancestors[number] = {number}.union(*(ancestors[parent] for parent in parents))
        lines.append(" ".join(map(str, [number, *parents])))
    culprit, search = chance.choice(sorted(ancestors[39])), CommitRange(lines)
    while tried := search.next_to_try(()):
        search.mark(tried, culprit in ancestors[int(tried)])
    assert search.suspects == [str(culprit)]


def test_a_history_is_in_the_order_of_the_commits_however_they_were_measured(widthbench):
    hashes = commits(GOOD, GOOD, POOR)
    for one in (hashes[2], hashes[0], hashes[1]):
        git("checkout", one)
        Path("built").write_text(Path("solve.sh").read_text())
        Path("built").chmod(0o755)
        widthbench("run", "own.toml")
    rows = json.loads(widthbench("history", "--format", "json").out)
    assert [(row["version"], "worse" in row["step"]) for row in rows] == [(one[:7], one == hashes[2]) for one in hashes]
    assert "worse" in widthbench("history", "--solver", "mine").out
