"""Arrays whose final length is not known in advance."""

import numpy as np

from solvers.compiler.arrays import Int32Array
from solvers.compiler.decorators import kernel
from solvers.kernels.bags import copy_into


@kernel
def with_length(array: Int32Array, length: int) -> Int32Array:
    """This array if it is long enough, or else a copy at least twice as long."""
    if length <= len(array):
        return array
    longer = np.empty(max(length, 2 * len(array)), np.int32)
    copy_into(array, longer)
    return longer
