import os
import shutil
import subprocess
import sys

from solvers.compiler.fingerprints import ROOT

CALLER = """
from solvers.compiler.decorators import kernel
from solvers.middle import relay

@kernel
def answer():
    return relay()
"""
MIDDLE = "from solvers import (\n    callee,\n)\n\nrelay = callee.number\n"
CALLEE = "from solvers.compiler.decorators import step\n\n@step\ndef number():\n    return {}\n"
PROBE = "from solvers.caller import answer; print(answer(), sum(answer.stats.cache_hits.values()))"


def test_an_edit_to_a_callee_two_files_away_takes_effect_and_unchanged_code_is_cached(tmp_path):
    package = tmp_path / "solvers"
    shutil.copytree(ROOT / "solvers", package, ignore=shutil.ignore_patterns("__pycache__"))
    (package / "caller.py").write_text(CALLER)
    (package / "middle.py").write_text(MIDDLE)

    def answer_and_cache_hits(number):
        (package / "callee.py").write_text(CALLEE.format(number))
        environment = os.environ | {"WIDTHBENCH_CACHE_DIR": str(tmp_path / "cache")}
        return subprocess.check_output([sys.executable, "-B", "-c", PROBE], cwd=tmp_path, env=environment).split()

    assert answer_and_cache_hits(1) == [b"1", b"0"]
    assert answer_and_cache_hits(1) == [b"1", b"1"]
    assert answer_and_cache_hits(2) == [b"2", b"0"]


TWO_KERNELS = """
import sys
import numpy as np
from solvers.compiler.decorators import kernel

@kernel
def inner():
    return np.arange(3)

@kernel
def one():
    return inner().sum()

@kernel
def other():
    print(inner()[2])

if __name__ == "__main__":
    globals()[sys.argv[1]]()
    print(inner().tolist(), sum(inner.stats.cache_hits.values()))
"""


def test_a_cached_kernel_works_in_a_process_that_has_translated_it_for_a_caller(tmp_path):
    (tmp_path / "two.py").write_text(TWO_KERNELS)
    where = {"cwd": tmp_path, "env": os.environ | {"WIDTHBENCH_CACHE_DIR": str(tmp_path / "cache")}, "text": True}
    printed = [subprocess.check_output([sys.executable, "two.py", name], **where) for name in ("one", "other", "other")]
    assert printed == ["[0, 1, 2] 0\n", "2\n[0, 1, 2] 1\n", "2\n[0, 1, 2] 1\n"]
