import os

import psutil
import pytest

from harness.limits import Limits
from harness.running.launchers.child import Prepared
from harness.running.launchers.fork import run_prepared
from solvers import machine
from solvers.budget import Budget
from solvers.contract import Progress

MB = 2**20
CONTAINER = (
    "0::/",
    {
        "memory.max": 300 * MB,
        "memory.current": 200 * MB,
        "memory.stat": f"anon 1\ninactive_file {30 * MB}\nactive_file {20 * MB}",
        "cpu.max": "50000 100000",
    },
)
SLURM = (
    "0::/slurm/job_7/step_0",
    {
        "slurm/job_7/memory.max": 300 * MB,
        "slurm/job_7/memory.current": 150 * MB,
        "slurm/job_7/cpu.max": "100000 100000",
        "slurm/job_7/step_0/memory.max": "max",
        "slurm/job_7/step_0/cpu.max": "max 100000",
    },
)
OLD_DOCKER = (
    "5:cpu,cpuacct:/docker/abc\n4:memory:/docker/abc\n0::/",
    {
        "memory/memory.limit_in_bytes": 300 * MB,
        "memory/memory.usage_in_bytes": 200 * MB,
        "memory/memory.stat": f"inactive_file 5\ntotal_inactive_file {50 * MB}",
        "cpu/cpu.cfs_quota_us": 100000,
        "cpu/cpu.cfs_period_us": 100000,
    },
)
UNLIMITED = (
    "4:memory:/\n1:cpu:/",
    {
        "memory/memory.limit_in_bytes": 2**63 - 4096,
        "cpu/cpu.cfs_quota_us": -1,
        "cpu/cpu.cfs_period_us": 100000,
    },
)


@pytest.fixture
def inside(tmp_path, monkeypatch):
    def forget():
        machine._memory_limits.cache_clear()
        machine._quota.cache_clear()

    def enter(memberships, files):
        for name, content in (files | {"memberships": memberships}).items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(f"{content}\n")
        monkeypatch.setattr(machine, "_MEMBERSHIPS", tmp_path / "memberships")
        monkeypatch.setattr(machine, "_GROUPS", tmp_path)
        monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(8), raising=False)
        forget()

    yield enter
    forget()


@pytest.mark.parametrize("groups", [CONTAINER, SLURM, OLD_DOCKER])
def test_the_tightest_group_sets_memory_and_cores(inside, groups):
    inside(*groups)
    assert (machine.memory_bytes(), Budget.start().memory_bytes, machine.cores()) == (300 * MB, 150 * MB, 1)


@pytest.mark.parametrize("groups", [UNLIMITED, ("", {}), ("0::/", {"memory.max": "?", "cpu.max": "1 0"})])
def test_without_limits_the_whole_machine_counts(inside, groups):
    inside(*groups)
    assert (machine.memory_bytes(), machine.cores()) == (psutil.virtual_memory().total, 8)


def test_a_run_plans_on_no_more_than_its_container_has(inside):
    inside(*CONTAINER)
    prepared = Prepared(lambda budget: iter([Progress(bound=int(budget.memory_bytes))]))
    assert run_prepared(lambda _: prepared, Limits(), lambda: False).best.bound == 300 * MB


def test_run_says_when_the_jobs_do_not_fit(inside, widthbench):
    inside(*CONTAINER)
    said = widthbench("run", "demo", "--jobs", "2", "--dry-run").err
    assert "only 1 core" in said and "only 300 MB" in said
