"""Each operator gives the same number interpreted and compiled, at the edges of each type."""

import importlib.util
import itertools
import sys

import numba
import numpy as np
import pytest

from harness.running.first_call.interpreter import interpreted

EDGES = [0, 1, -1, 2, -3, 7, 127, 2**31 - 1, -(2**31), 2**62 + 1, 2**63 - 1, -(2**63)]
WORDS = [0, 1, 3, 2**32, 2**63, 2**64 - 1]
REALS = [0.0, 1.5, -2.0, 7.0, 1e308]
ARITHMETIC = ["+", "-", "*", "//", "%"]
BITS = ["&", "|", "^"]
# The left numbers, the right ones, the type of the results, and the operators.
CASES = {
    "integers": (np.array(EDGES), np.array(EDGES), np.int64, [*ARITHMETIC, *BITS]),
    "narrow": (np.array(EDGES[:9], np.int32), np.array(EDGES[:7], np.int8), np.int32, [*ARITHMETIC, *BITS]),
    "shifts": (np.array(EDGES), np.array([0, 1, 31, 32, 63]), np.int64, ["<<", ">>"]),
    # numba 0.60 takes powers through floats, and 0.64 does not.
    "powers": (
        np.array(EDGES if numba.version_info.short >= (0, 64) else EDGES[:7]),
        np.array([0, 1, 2, 3]),
        np.int64,
        ["**"],
    ),
    "words": (np.array(WORDS, np.uint64), np.array(WORDS, np.uint64), np.uint64, [*ARITHMETIC, *BITS]),
    "word_shifts": (np.array(WORDS, np.uint64), np.array([0, 1, 63], np.uint64), np.uint64, ["<<", ">>"]),
    "reals": (np.array(REALS), np.array(REALS), np.float64, ["+", "-", "*", "/", "//", "%"]),
    "mixed": (np.array(REALS), np.array(EDGES[:9], np.int32), np.float64, ["+", "*", "/"]),
}
FORMS = """
    found[{row}, 0] = left {sign} right
    name{row} = left
    name{row} {sign}= right
    found[{row}, 1] = name{row}
    found[{row}, 2] = left
    found[{row}, 2] {sign}= right
"""
HEAD = """
from solvers.compiler.decorators import kernel

@kernel
def each(lefts, rights, found):
    left, right = lefts[0], rights[0]
"""
OTHERS = """
@kernel
def others(lefts, rights, found):
    left, right = lefts[0], rights[0]
    truths = left < right, left <= right, left == right, left != right, not left, ~(left > right)
    for index, truth in enumerate(truths):
        found[index, 0] = truth
    numbers = -left, ~left, abs(left), min(left, right), max(left, right), left + 1, left - 1, left // -1, left % -1
    for index, number in enumerate(numbers):
        found[index, 1] = number
    row = found[:, 2]
    row += left
    row //= 2
    found[0, 2] = left / right > 1
"""


def module_of(source, folder, monkeypatch):
    (folder / "operators.py").write_text(source)
    spec = importlib.util.spec_from_file_location(name := f"operators_{hash(source)}", folder / "operators.py")
    monkeypatch.setitem(sys.modules, name, module := importlib.util.module_from_spec(spec))
    spec.loader.exec_module(module)
    # The fingerprint of a module outside the project does not follow its source.
    monkeypatch.setattr("solvers.compiler.kernel_files.keep", lambda *_: None)
    return module


def assert_same(kernel, lefts, rights, kind):
    for one, other in itertools.product(range(len(lefts)), range(len(rights))):
        slowly, quickly = np.zeros((2, 9, 3), kind)
        interpreted(kernel.py_func)(lefts[one:], rights[other:], slowly)
        kernel(lefts[one:], rights[other:], quickly)
        np.testing.assert_array_equal(slowly, quickly, f"for {lefts[one]} and {rights[other]}")


@pytest.mark.parametrize("case", CASES)
def test_each_operator_plain_on_a_name_and_on_an_element(case, tmp_path, monkeypatch):
    *numbers, signs = CASES[case]
    source = HEAD + "".join(FORMS.format(row=row, sign=sign) for row, sign in enumerate(signs))
    assert_same(module_of(source, tmp_path, monkeypatch).each, *numbers)


def test_comparisons_signs_constants_and_whole_rows(tmp_path, monkeypatch):
    assert_same(module_of(HEAD + OTHERS, tmp_path, monkeypatch).others, *CASES["integers"][:3])
