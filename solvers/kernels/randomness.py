"""Seeded random numbers and hashing for kernels (SplitMix64), the same on every platform and numpy version."""

import numpy as np

from solvers.compiler.arrays import Int32Array, WordArray
from solvers.compiler.decorators import kernel, step

RandomState = WordArray
TIE_RUN = 4096  # Ties fall at random only within runs of this many vertices, which stay in the cache.


def random_state(seed: int) -> RandomState:
    return np.array([seed % 2**64], dtype=np.uint64)


@step
def scramble(number: int) -> int:
    """Hash an integer to one that is never negative. The constants are those of SplitMix64."""
    bits = (np.uint64(number) + np.uint64(1)) * np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return int(np.int64((bits ^ (bits >> np.uint64(31))) >> np.uint64(1)))


@step
def random_below(random: RandomState, limit: int) -> int:
    """Draw a number below the limit, which is at most 2^31. Scaling, unlike a remainder, takes no division."""
    # A large stride, so that the streams of neighbouring seeds do not overlap.
    random[0] += np.uint64(0xD1B54A32D192ED03)
    return (scramble(random[0]) >> 31) * limit >> 32


@kernel
def random_permutation(random: RandomState, count: int) -> Int32Array:
    permutation = np.empty(count, np.int32)
    for position in range(count):
        other = random_below(random, position + 1)
        permutation[position] = permutation[other]
        permutation[other] = position
    return permutation
