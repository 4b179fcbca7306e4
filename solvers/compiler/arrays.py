"""Names for the array types that cross kernel boundaries, and the checks that guard them."""

from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

Int32Array = NDArray[np.int32]
Int64Array = NDArray[np.int64]
ByteArray = NDArray[np.uint8]
BoolArray = NDArray[np.bool_]
WordArray = NDArray[np.uint64]

INT32_MAX = 2**31 - 1

_Element = TypeVar("_Element", bound=np.generic)


def frozen(array: NDArray[_Element]) -> NDArray[_Element]:
    array.flags.writeable = False
    return array


def lengthened(array: NDArray[_Element], length: int) -> NDArray[_Element]:
    """Return a copy that is padded with zeros."""
    longer = np.zeros((length, *array.shape[1:]), array.dtype)
    longer[: len(array)] = array
    return longer


def integers_within(values: ArrayLike, lowest: int, highest: int, what: str) -> NDArray[Any]:
    """Return an integer array, or raise ValueError. Kernels check no bounds, so everything passes here first."""
    array = np.asarray(values)
    if array.size == 0:
        return array.astype(np.int64)
    if array.dtype.kind not in "iu":
        raise ValueError(f"{what} must be integers, not {array.dtype}")
    for extreme in (int(array.min()), int(array.max())):
        if not lowest <= extreme <= highest:
            raise ValueError(f"{what} must lie in {lowest}..{highest}, but one is {extreme}")
    return array


def pairs_within(values: ArrayLike, count: int, what: str) -> Int32Array:
    """Return a fresh array of shape (m, 2) with entries below `count`, or raise ValueError."""
    array = integers_within(values, 0, count - 1, what)
    if array.size and (array.ndim != 2 or array.shape[1] != 2):
        raise ValueError(f"{what} must have the shape (m, 2), not {array.shape}")
    return np.array(array, dtype=np.int32, order="C").reshape(-1, 2)
