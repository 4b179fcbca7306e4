import subprocess
import sys

import psutil
import pytest

from harness.limits import Limits
from harness.problems.twinwidth import PROBLEM
from harness.running.launchers import answer_spool
from harness.running.launchers.attempt import STOPPED
from harness.running.worker.measurement import measure
from harness.suites.entrants.programs import Command
from solvers.graph import Graph
from solvers.instance import Instance
from tests.support.processes import assert_ends

PATH = Instance(Graph(4, [(0, 1), (1, 2), (2, 3)]))
ANSWER = "printf '1 2\\n1 3\\n1 4\\n'"


@pytest.fixture
def measured(tmp_path):
    def run(*words, **limits):
        return measure(
            PROBLEM, PATH, Command(name="mine", words=words, folder=tmp_path), 7, Limits(**limits), lambda: False
        )[0]

    return run


def test_the_instance_comes_on_stdin_and_the_program_runs_in_the_suites_folder(measured, tmp_path):
    result = measured("sh", "-c", f"cat > seen; {ANSWER}")
    assert (result.status, result.value, result.bound) == ("ok", 1, None)
    assert (tmp_path / "seen").read_text() == "p tww 4 3\n1 2\n2 3\n3 4\n"


def test_placeholders_are_filled_in_and_no_shell_reads_the_words(measured, tmp_path):
    script = f'head -n 1 "$1" > seen; echo "$3" >> seen; echo noise; {ANSWER} > "$2"'
    result = measured("sh", "-c", script, "sh", "{instance}", "{output}", "{seed} {time_limit} {other} $HOME; `x`")
    assert result.value == 1
    assert (tmp_path / "seen").read_text() == "p tww 4 3\n7 10 {other} $HOME; `x`\n"


@pytest.mark.parametrize("wrapper", [(), ("sh", "-c", '"$0" "$@"; true')], ids=["direct", "behind a wrapper"])
def test_an_answer_to_sigterm_counts(measured, wrapper, monkeypatch):
    monkeypatch.setattr(Limits, "grace_s", 60)
    result = measured(*wrapper, "sh", "-c", f'trap "sleep 0.1; {ANSWER}; exit" TERM; sleep 600 & wait', time_s=0.5)
    assert (result.status, result.value, result.message) == ("ok", 1, STOPPED)


@pytest.mark.parametrize(
    ("script", "status", "message"),
    [
        ("echo 1 2", "invalid", "4 vertices take 3 contractions"),
        ("echo hello", "invalid", "output:1: expected an integer, found 'hello'"),
        ("echo broken >&2; exit 3", "crash", "exit status 3: broken"),
        ("trap '' TERM; sleep 600", "timeout", "no solution within the time limit"),
        ("echo 1 2; sleep 600", "timeout", "no solution within the time limit (4 vertices take"),
        ("echo 1 2; exit 3", "invalid", "4 vertices take 3 contractions"),
        ("echo usage; exit 3", "crash", "exit status 3 (output:1: expected an integer, found 'usage')"),
        (f"{ANSWER}; exit 3", "ok", "exit status 3"),
    ],
)
def test_the_checker_decides_and_the_ending_explains(measured, script, status, message):
    result = measured("sh", "-c", script, time_s=0.5)
    assert result.status == status
    assert message in result.message


def test_a_missing_program_is_a_crash(measured):
    assert measured("./absent").message == "cannot start ./absent: No such file or directory"


def test_a_childs_memory_counts_and_nothing_outlives_the_run(measured, tmp_path):
    hog = "import time; held = b'x' * 300_000_000; time.sleep(600)"
    result = measured("sh", "-c", '"$0" -c "$1" & echo $! > pid; wait', sys.executable, hog, memory_mb=100, time_s=60)
    assert result.status == "memout"
    assert_ends(int((tmp_path / "pid").read_text()))


linux_only = pytest.mark.skipif(sys.platform != "linux", reason="only Linux lets a process adopt orphans")
DAEMON = """
import os, sys, time
if os.fork():
    os._exit(0)
os.setsid()
open("pid", "w").write(str(os.getpid()))
exec(sys.argv[1])
open("done", "w").close()
time.sleep(600)
"""


def with_daemon(work, then):
    return "sh", "-c", f'"$0" -c "$1" "$2" > /dev/null 2>&1; {then}', sys.executable, DAEMON, work


@linux_only
def test_a_daemons_time_counts_and_it_ends_with_the_run(measured, tmp_path):
    wait = f"while [ ! -e done ]; do sleep 0.01; done; {ANSWER}"
    result = measured(*with_daemon("while time.process_time() < 0.4: pass", wait), time_s=60)
    assert result.status == "ok"
    assert result.cpu_s >= 0.4
    assert not psutil.pid_exists(int((tmp_path / "pid").read_text()))


@linux_only
def test_a_daemons_memory_counts(measured):
    assert measured(*with_daemon("held = b'x' * 300_000_000", "sleep 600"), memory_mb=100, time_s=60).status == "memout"


def test_processes_that_were_there_before_are_left_alone(measured):
    with subprocess.Popen(["cat"], stdin=subprocess.PIPE) as bystander:
        assert measured("sh", "-c", ANSWER).status == "ok"
        assert bystander.poll() is None


@pytest.mark.parametrize("words", [("yes",), ("sh", "-c", 'while echo 0123456789 >> "$0"; do :; done', "{output}")])
def test_endless_output_is_cut_off(measured, monkeypatch, words):
    monkeypatch.setattr(answer_spool, "_MOST_BYTES", 2**20)
    result = measured(*words, time_s=60)
    assert (result.status, result.message) == ("invalid", "more than 1 MB of output")


def test_the_last_line_of_stderr_explains_a_wrong_answer(measured):
    last = r"printf '10%%\r\033[1;31mgave up\033[0m\r\n\033[K\nc widthbench value=3\n' >&2"
    result = measured("sh", "-c", f"seq 100000 >&2; {last}; echo 1 2")
    assert (result.status, result.message) == ("invalid", "4 vertices take 3 contractions, but there are 1: gave up")


@pytest.mark.parametrize(
    ("rest", "exit_status", "abnormal"),
    [
        ("exit 0", 0, False),
        ("exit 3", 3, True),
        ("kill -SEGV $$", -11, True),
        ("kill -TERM $$", -15, True),
        ("exec sleep 600", -15, False),
        ("trap '' TERM; sleep 600", -9, False),
        ("trap 'exit 143' TERM; sleep 600 & wait", 143, False),
        ("trap 'kill -SEGV $$' TERM; sleep 600 & wait", -11, True),
    ],
)
def test_an_ending_is_abnormal_unless_it_is_clean_or_our_own_doing(measured, rest, exit_status, abnormal):
    result = measured("sh", "-c", f"{ANSWER}; {rest}", time_s=0.5)
    assert (result.status, result.exit_status, result.abnormal) == ("ok", exit_status, abnormal)
