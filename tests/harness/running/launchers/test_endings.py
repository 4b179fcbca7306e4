"""What a program's output counts as, in each format, when the program dies or the limit ends it."""

import pytest

from harness.formats.text.files import Text
from harness.limits import Limits
from harness.problems.answers import is_beyond_mending
from harness.problems.catalogue import PROBLEMS
from harness.problems.own_problems import load_problem
from harness.problems.problem import Recipe
from harness.running.launchers.output import Stream
from harness.running.worker.measurement import measure
from harness.suites.entrants.programs import Command
from solvers.graph import Graph
from solvers.instance import FREE, Instance

PATH = Instance(Graph(4, [(0, 1), (1, 2), (2, 3)]), [1, FREE, FREE, 2])
OWN = b"""
import widthbench
check = lambda graph, output: "an odd number" if len(output.split()) % 2 else len(output.split())
PROBLEM = widthbench.Problem(name="own", maximise=False, check=check)
"""
WAIT = "exec sleep 600"
TREE = "b 1 1 2\nb 2 2 3\nb 3 3 4\n1 2\n2 3\n"


@pytest.fixture
def measured(tmp_path):
    def run(problem, form, script, to_file=False, interrupted=lambda: False, exact=False):
        """Only a script that waits has a limit that it can reach."""
        words = ("sh", "-c", f'exec > "$0"; {script}', "{output}") if to_file else ("sh", "-c", script)
        command = Command(name="mine", words=words, folder=tmp_path, solution_format=form, exact=exact)
        definition = PROBLEMS.get(problem) or load_problem(Recipe(str(tmp_path / "own.py"), "PROBLEM", OWN))
        return measure(definition, PATH, command, 1, Limits(0.3 if "sleep" in script else 60), interrupted)[0]

    return run


@pytest.mark.parametrize("to_file", [False, True])
@pytest.mark.parametrize(("problem", "form"), [("mwis", "list"), ("own", "standard")])
@pytest.mark.parametrize(
    ("script", "status", "value"),
    [
        ("true", "ok", 0),
        ("echo c nothing", "ok", 0),
        ("false", "crash", None),
        ("echo c starting; echo; echo '# reading'; kill -SEGV $$", "crash", None),
        (f"echo c widthbench value=0; {WAIT}", "timeout", None),
    ],
)
def test_empty_output_is_an_answer_only_after_a_normal_exit(measured, problem, form, to_file, script, status, value):
    result = measured(problem, form, script, to_file)
    assert (result.status, result.value, result.cut_short) == (status, value, status == "timeout")


@pytest.mark.parametrize(
    ("form", "script", "status"),
    [
        ("names", "echo vertex", "ok"),
        ("names", "echo vertex; exit 1", "crash"),
        ("standard", "echo 0; exit 1", "ok"),
        ("list", "trap 'exit 0' TERM; sleep 600 & wait", "timeout"),
    ],
)
def test_neither_a_header_nor_giving_up_at_the_limit_is_an_answer(measured, form, script, status):
    assert measured("mwis", form, script).status == status


@pytest.mark.parametrize(
    ("problem", "form", "right", "wrong"),
    [
        ("mhv", "standard", "2\n1\n1\n2\n2\n", "4\n1\n1\n2\n2\n"),
        ("mhv", "names", "vertex,colour\n1,1\n2,1\n3,2\n4,2\n", "vertex,colour\n1,2\n2,1\n3,2\n4,2\n"),
        ("treedepth", "standard", "4\n0\n1\n2\n3\n", "1\n0\n0\n0\n0\n"),
        ("treedepth", "names", "vertex,parent\n1,\n2,1\n3,2\n4,3\n", "vertex,parent\n1,\n2,\n3,\n4,\n"),
        ("twinwidth", "standard", "c hello\n1 2\n1 3\n1 4\n", "1 2\n1 2\n1 2\n"),
        ("twinwidth", "names", "kept,merged\n1,2\n1,3\n1,4\n", "kept,merged\n1,9\n"),
        ("treewidth", "standard", f"s td 3 2 4\n{TREE}", "s td 1 2 4\nb 1 1 2\n"),
        ("treewidth", "standard", "p treed 2 1\ne 1 2\nB 1 3 1 2 3\nB 2 2 3 4\n", "nonsense\n"),
        ("treewidth", "standard", "1\n2\n3\n4\n", "2\n2\n"),
        ("treewidth", "order", "1\n2\n3\n4\n", "2\n3\n4\n4\n"),
        ("mwis", "indicator", "1\n0\n1\n0\n", "1\n1\n0\n0\n"),
        ("mwis", "standard", "1\n0\n1\n0\n", "1\n1\n0\n0\n"),
        ("mwis", "list", "1\n3\n", "1\n2\n"),
    ],
)
def test_a_wrong_answer_is_told_from_every_start_of_a_right_one(problem, form, right, wrong):
    def verdict(output):
        return is_beyond_mending(PROBLEMS[problem], PATH, Text("output", output.encode()), form)

    assert [right[:end] for end in range(len(right)) if verdict(right[:end])] == []
    assert verdict(wrong)


@pytest.mark.parametrize(
    ("problem", "form", "script", "to_file", "status"),
    [
        ("mwis", "list", f"echo 1; echo 2; {WAIT}", False, "invalid"),
        ("mwis", "list", f"echo 1; printf 2; {WAIT}", False, "timeout"),
        ("mwis", "standard", f"printf '2\\n1\\n2\\n'; {WAIT}", False, "invalid"),
        ("twinwidth", "standard", "trap 'echo 1 2; exit 143' TERM; sleep 600 & wait", False, "timeout"),
        ("own", "standard", f"echo 1; {WAIT}", True, "invalid"),
        ("own", "standard", "echo 1; while sleep 0.02; do echo c alive; done", False, "invalid"),
        ("own", "standard", f"printf 1; {WAIT}", False, "timeout"),
        ("own", "standard", "trap 'echo 1; exit 143' TERM; sleep 600 & wait", False, "invalid"),
        ("own", "standard", f"trap 'echo 1; {WAIT}' TERM; sleep 600 & wait", False, "timeout"),
        ("own", "standard", "trap '' TERM; echo 1; while sleep 0.02; do echo 2 3; done", True, "timeout"),
    ],
)
def test_at_the_limit_only_a_finished_wrong_answer_is_invalid(measured, problem, form, script, to_file, status):
    result = measured(problem, form, script, to_file)
    assert (result.status, result.cut_short) == (status, True)


def test_an_exact_program_that_is_interrupted_claims_nothing(measured, tmp_path):
    script = "echo 1; touch printed; exec tail -f /dev/null"
    result = measured("mwis", "list", script, interrupted=(tmp_path / "printed").exists, exact=True)
    assert (result.status, result.value, result.bound, result.cut_short) == ("ok", 1, None, True)


def test_an_exception_of_several_lines_keeps_its_name_in_the_message():
    stream = Stream()
    stream.receive(
        b'Traceback (most recent call last):\n  File "a.py", line 1\n    import x\nImportError: no x\n\nSee.\n'
    )
    assert stream.after("exit status 1") == "exit status 1: ImportError: no x ... See."
