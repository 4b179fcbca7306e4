"""Arithmetic as compiled code does it, for the interpreter.

Every narrow integer becomes a Python `int`, as it becomes an int64 in a kernel, and wraps at 64 bits. Only uint64,
for sets of bits, keeps numpy's type. Nothing raises: a store truncates, and a division by zero gives numpy's result.
"""

import math
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

_HALF = 2**63
_WHOLE = 2**64
_AS_PYTHON: dict[type, Callable[[Any], Any]] = {
    **dict.fromkeys((np.int8, np.int16, np.int32, np.int64, np.uint8, np.uint16, np.uint32), int),
    np.float64: float,
    np.bool_: bool,
}


def loaded(value: Any) -> Any:
    convert = _AS_PYTHON.get(type(value))
    return convert(value) if convert else value


def each_loaded(values: Iterable[Any]) -> Iterable[Any]:
    """Convert one at a time, so that a loop sees what it has written further on."""
    return map(_AS_PYTHON.get(values.dtype.type, loaded), values) if _is_row(values) else values  # type: ignore[attr-defined]


def _is_row(values: object) -> bool:
    return type(values) is np.ndarray and values.ndim == 1


def is_array(value: object) -> bool:
    return type(value) is np.ndarray


def store_truncated(array: Any, index: Any, value: int) -> None:
    array[index] = np.uint64(int(value) % _WHOLE).astype(array.dtype)


def wrapped(value: Any) -> Any:
    return (value + _HALF) % _WHOLE - _HALF if type(value) is int and not -_HALF <= value < _HALF else value


def inverted(value: Any) -> Any:
    return not value if type(value) is bool else ~value


def quotient(left: Any, right: Any) -> Any:
    return left / right if is_array(right) or right else loaded(np.true_divide(left, right))


def floor_quotient(left: Any, right: Any) -> Any:
    """The one quotient that overflows is 0 in a kernel."""
    if not is_array(right) and (not right or (right == -1 and type(left) is int and left == -_HALF)):
        return loaded(np.floor_divide(left, right * 0))
    return left // right


def remainder(left: Any, right: Any) -> Any:
    return left % right if is_array(right) or right else loaded(np.remainder(left, right))


def _exponential(power: float) -> float:
    try:
        return math.exp(power)
    except OverflowError:
        return math.inf


CALLS: dict[str, Callable[[Any], Any]] = {
    "np.uint64": lambda value: np.uint64(int(value) % _WHOLE),
    "np.uint32": lambda value: int(value) % 2**32,
    "np.int64": lambda value: wrapped(int(value)),
    "math.exp": _exponential,
    "math.log": lambda value: math.log(value) if value > 0 else float(np.log(value)),
    "math.sqrt": lambda value: math.sqrt(value) if value >= 0 else math.nan,
}
"""What stands for the functions that would raise."""
