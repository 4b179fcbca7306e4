from pathlib import Path

import pytest

from harness.errors import InputError
from harness.limits import Limits
from harness.problems.catalogue import PROBLEMS
from harness.suites.entrants.kinds import BuiltIn
from harness.suites.instances.sources import instance_name
from harness.suites.suite import every_solver
from harness.suites.suite_files import find_suite, read_suites
from solvers.registry import solvers_for

FULL = """
problem = "mhv"
time_limit = 10
seeds = [1, 2, 3]

[[instances]]
generator = "lewis"
n = [50, 250]
k = [3, 10]
q = [0.1, 0.4]
count = 5

[[instances]]
files = "graphs/*.txt"
known = "graphs/known.csv"

[[solvers]]
name = "tuple-dp"
W = [8, 67]

[[solvers]]
name = "mine"
command = ["./my-solver", "--seed", "{seed}", "--depth={depth}"]
depth = [1, 2]
"""
SMALL = 'problem = "mhv"\n[[instances]]\ngenerator = "tree"\nn = 50\n'


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_grids_expand_and_paths_count_from_the_file(tmp_path, encoding):
    folder = tmp_path / "odd [name]"
    (folder / "graphs").mkdir(parents=True)
    (folder / "graphs" / "a.txt").write_text("p edge 1 0 1\n")
    (folder / "graphs" / "known.csv").write_text("instance,value\na,1\n")
    (folder / "mine.toml").write_text(FULL, encoding, newline="\r\n")

    (suite,) = read_suites(folder / "mine.toml")

    assert (suite.name, suite.limits, suite.seeds) == ("mine", Limits(10), [1, 2, 3])
    assert [entrant.spec for entrant in suite.entrants] == [
        "tuple-dp:W=8",
        "tuple-dp:W=67",
        "mine:depth=1",
        "mine:depth=2",
    ]
    assert len({source.name for source in suite.sources}) == len(suite.sources) == 7 * 5 + 1
    assert suite.notes == [
        "left out 1 of 8 lewis settings, as where q=0.1 precolours 5 of 50 vertices, fewer than k=10"
    ]
    assert {source.name: known.value for source, known in suite.known.items() if known} == {"a": 1}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("time_limt = 3\n" + SMALL, "s.toml:1: unknown key 'time_limt': did you mean 'time_limit'"),
        ("\ntime_limit = 0\n" + SMALL, "s.toml:2: bad key time_limit=0"),
        ('time_limit = "3"\n' + SMALL, "s.toml:1: bad key time_limit='3'"),
        (SMALL.replace("mhv", "mvh"), "s.toml:1: unknown problem 'mvh': did you mean 'mhv'"),
        (SMALL + "cuont = 2", "s.toml:5: unknown key 'cuont': did you mean 'count'"),
        (SMALL + "q = []", "s.toml:5: q must be a number"),
        (SMALL + "k = 30", "precolours 5 of 50 vertices, fewer than k=30"),
        (SMALL + '[[instances]]\nfile = "x"', "s.toml:6: unknown key 'file': did you mean 'files'"),
        (SMALL + '[[instances]]\nfiles = "*.gr"', "s.toml:6: no file matches '*.gr'"),
        (
            SMALL + '[[solvers]]\nname = "greedy"\n[[solvers]]\nname = "tuple-dp"\nw = 3',
            "s.toml:9: unknown tuple-dp param",
        ),
        (SMALL + '[[solvers]]\nname = "x"\ncomand = ["y"]', "s.toml:7: unknown key 'comand': did you mean 'command'"),
        (SMALL + '[[solvers]]\nname = "x"\ncommand = "y z"', "s.toml:7: bad key command='y z'"),
        (SMALL + '[[solvers]]\nname = "x"\ncommand = ["y"]\ndepth = 2', "s.toml:8: unknown key 'depth'"),
        (
            SMALL + '[[solvers]]\nname = "greedy"\n[[solvers]]\nname = "greedy"\ncommand = ["y"]',
            "two different solvers",
        ),
        ('problem = "mhv"\nseeds = [1,\n=', "s.toml:3: not valid TOML"),
        (SMALL + '[[solvers]]\nname = "x"\ncommand = ["y", "{sead}"]', "s.toml:7: unknown placeholder 'sead'"),
        ('problem = "mhv"', "there are no instances"),
        ('include = "s.toml"', "the suite includes itself"),
    ],
)
def test_a_bad_suite_gets_its_line_and_cause(tmp_path, content, message):
    (tmp_path / "s.toml").write_text(content)
    with pytest.raises(InputError) as raised:
        read_suites(tmp_path / "s.toml")
    assert message in str(raised.value)


def test_installing_a_peer_enters_it_and_outdates_its_skipped_runs(monkeypatch):
    seen = []
    for installed in (None, "0.3.0"):
        for module in ("suite", "entrants.kinds"):
            monkeypatch.setattr(
                f"harness.suites.{module}.installed_version", lambda _library, version=installed: version
            )
        names = [entrant.name for entrant in every_solver("treewidth")]
        seen.append(("goatd" in names, "metis-nd" in names, BuiltIn("treewidth", "goatd").fingerprint()))
    assert [entered[:2] for entered in seen] == [(False, True), (True, True)]
    assert seen[0][2] != seen[1][2]


def test_the_demo_covers_every_solver():
    suites = read_suites(find_suite("demo"))
    covered = {(suite.problem, entrant.name) for suite in suites for entrant in suite.entrants}
    expected = {(problem, name) for problem in PROBLEMS for name in solvers_for(problem)}
    assert expected - {("treewidth", "goatd"), ("mwis", "cp-sat")} <= covered <= expected | {("treewidth", "example")}
    assert not any(suite.notes for suite in suites)


@pytest.mark.parametrize(
    ("file", "name"),
    [("a_q0.1.txt", "a_q0.1"), ("he041.gr.xz", "he041"), ("p.30.w.DIMACS.GZ", "p.30.w"), ("a_q0.1", "a_q0.1")],
)
def test_an_instances_name_loses_only_its_endings(file, name):
    assert instance_name(Path(file)) == name


def test_paper_er_has_the_papers_716_settings_and_its_values_of_w():
    suites = read_suites(find_suite("paper-er"))
    assert len({source.name for suite in suites for source in suite.sources}) == 716 * 5
    largest_w = {
        source.settings()["n"]: suite.entrants[-1].parameters()["W"] for suite in suites for source in suite.sources
    }
    assert largest_w == {30: 2048, 50: 2048, 100: 2048, 250: 2048, 500: 1024, 750: 256, 1000: 256}
    # Section 7.2 counts the tuple DP's runs.
    assert sum(len(suite.sources) * (len(suite.entrants) - 2) for suite in suites) == 28_040


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "latin-1"])
@pytest.mark.parametrize("newline", ["\r\n", "\r"])
def test_however_a_suite_was_saved_it_reads_the_same(scratch, encoding, newline):
    clean = 'problem = "mhv"\n[[instances]]\ngenerator = "tree"\nn = 40\n[[solvers]]\nname = "tuple-dp"\nW = 8\n'
    odd = '% café\nPROBLEM\t=\xa0"MHV"\n\n[[Instances]]\nGENERATOR = "tree"\n N = 40\n'
    odd += '[[SOLVERS]]\nName = "tuple-dp"\nW = 8'
    Path("s.toml").write_text(clean)
    expected = read_suites(Path("s.toml"))
    Path("s.toml").write_bytes(odd.replace("\n", newline).encode(encoding))
    assert read_suites(Path("s.toml")) == expected
