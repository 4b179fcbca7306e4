"""A command that is stopped leaves neither copies nor processes behind."""

import os
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

import psutil
import pytest

from harness.scratch import scratch_folder, sweep
from tests.support.processes import WIDTHBENCH, assert_ends, wait_for

HOLD_A_COPY = """
import signal, sys
from harness.scratch import scratch_folder
if sys.argv[1:]:
    signal.signal(signal.SIGHUP, signal.SIG_IGN)
with scratch_folder() as folder:
    (folder / "read-only").mkdir()
    (folder / "read-only" / "copy").touch()
    (folder / "read-only").chmod(0o500)
    print(flush=True)
    sys.stdin.read()
"""
BUILD = """
import signal, sys
from pathlib import Path
from harness.running.processes.errands import run_errand
signal.signal(signal.SIGINT, signal.default_int_handler)
run_errand(["sh", "-c", sys.argv[1]], Path())
"""


@pytest.fixture
def temporary(tmp_path, monkeypatch):
    (folder := tmp_path / "temporary").mkdir()
    monkeypatch.setenv("TMPDIR", str(folder))
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    return folder


def holder(*arguments):
    command = [sys.executable, "-c", HOLD_A_COPY, *arguments]
    process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
    process.stdout.readline()
    return process


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGHUP])
def test_a_signal_removes_the_folder_and_still_ends_the_process(temporary, number):
    with holder() as process:
        process.send_signal(number)
        assert process.wait() == -number
    assert not list(temporary.iterdir())


def test_nohup_is_respected(temporary):
    with holder("nohup") as process:
        process.send_signal(signal.SIGHUP)
    assert process.returncode == 0


def test_the_next_command_removes_what_a_kill_left_and_nothing_else(widthbench, temporary):
    (theirs := temporary / "widthbench-results").mkdir()
    with holder() as process, scratch_folder() as ours:
        assert len(sweep()) == 2
        process.kill()
        process.wait()
        assert len(list(temporary.iterdir())) == 3
        assert widthbench("suites").status == 0
        assert set(temporary.iterdir()) == {theirs, ours.parent}


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGKILL])
def test_a_builds_children_end_with_the_command(scratch, number):
    script = "(sleep 600 & echo $! > orphan); sleep 600 & echo $$ $! $(cat orphan) > new; mv new pids; wait"
    with subprocess.Popen([sys.executable, "-c", BUILD, script], stderr=subprocess.DEVNULL) as process:
        wait_for(Path("pids").exists)
        # The guardian is told of the build just after its start.
        wait_for(lambda: psutil.Process(process.pid).status() == psutil.STATUS_SLEEPING)
        process.send_signal(number)
    for pid in Path("pids").read_text().split():
        assert_ends(int(pid))


def test_regress_leaves_no_copy_of_the_revision_when_its_terminal_closes(scratch, temporary):
    identity = "-c", "user.name=t", "-c", "user.email=t@example.org"
    for words in (["init"], ["commit", "--allow-empty", "-m", "first"]):
        subprocess.run(["git", *identity, *words], check=True, capture_output=True)
    build = f"sh -c 'sleep 600 & echo $! > {scratch}/pid; wait'"
    with subprocess.Popen([WIDTHBENCH, "regress", "demo", "--against", "HEAD", "--build", build]) as process:
        pid = wait_for(lambda: Path("pid").exists() and Path("pid").read_text())
        assert list(temporary.iterdir())
        os.kill(process.pid, signal.SIGHUP)
    assert_ends(int(pid))
    assert not list(temporary.iterdir())
