import psutil
import pytest

from harness.running.processes import guardian
from harness.running.processes.contention import Scheduling, queued_seconds


@pytest.mark.parametrize(
    ("wall_s", "cpu_s", "seen", "preemptions", "queued_s"),
    [
        pytest.param(2, 1, [Scheduling(1, 1)], 300, 1, id="shares its processor"),
        pytest.param(2, 1, [Scheduling(1, 0)], 300, 0, id="sleeps"),
        pytest.param(3, 1, [Scheduling(1, 1)], 300, 1, id="both"),
        pytest.param(2, 1, [Scheduling(0, 0)], 300, 1, id="an unseen child shares its processor"),
        pytest.param(2, 1, [], 0, 0, id="an unseen child sleeps"),
        pytest.param(1, 0, [], 0, 0, id="does nothing"),
    ],
)
def test_waiting_for_a_processor_is_told_from_sleeping(wall_s, cpu_s, seen, preemptions, queued_s):
    assert queued_seconds(wall_s, cpu_s, seen, preemptions) == pytest.approx(queued_s)


def test_a_process_whose_environment_cannot_be_read_does_not_stop_the_sweep(monkeypatch):
    killed = []

    class Marked:
        def environ(self):
            return {guardian.MARK: "ours"}

        def kill(self):
            killed.append(self)

    class Unreadable(Marked):
        def environ(self):
            raise SystemError

    processes = [Unreadable(), Marked()]
    monkeypatch.setattr(psutil, "process_iter", lambda: processes)
    guardian.kill_marked("ours")
    assert killed == processes[1:]
