"""What a solver may spend, and the one way in which Python code and kernels learn that it is spent."""

import math
import mmap
import time
from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils

from solvers.compiler.arrays import ByteArray
from solvers.compiler.decorators import intrinsic, step
from solvers.machine import free_memory_bytes

_CLOCK = time.CLOCK_MONOTONIC


class Budget(NamedTuple):
    """Make one with `Budget.start`."""

    deadline: float
    memory_bytes: float
    stop_flag: ByteArray

    @staticmethod
    def start(seconds: float = math.inf, memory_mb: float | None = None) -> "Budget":
        """Return a budget whose clock runs from now. Memory defaults to what is free."""
        memory = free_memory_bytes() if memory_mb is None else memory_mb * 2**20
        # Shared memory, so that the flag also reaches forked processes.
        return Budget(now() + seconds, float(memory), np.frombuffer(mmap.mmap(-1, 1), dtype=np.uint8))

    def stop(self) -> None:
        """Spend the budget at once. Safe from another thread or a signal handler."""
        self.stop_flag[0] = 1

    def seconds_left(self) -> float:
        return 0.0 if self.stop_flag[0] else max(self.deadline - now(), 0.0)

    def spent(self) -> bool:
        return self.seconds_left() == 0

    def share(self, fraction: float) -> "Budget":
        """Return a budget for a part of the work, which stops when this one does."""
        return self._replace(deadline=now() + fraction * self.seconds_left())


def now() -> float:
    """Read the clock of every deadline, which is the same in all processes."""
    return time.clock_gettime(_CLOCK)


@step
def expired(budget: Budget) -> bool:
    """Ask `Budget.spent` in a kernel. It costs about 25 ns, so call it once for every few microseconds of work."""
    return _load_atomically(budget.stop_flag) != 0 or _read_clock() >= budget.deadline


@step
def kernel_now() -> float:
    return float(_read_clock())


@intrinsic(lambda flags: int(flags[0]))
def _load_atomically(_typing: Any, flags: Any) -> Any:
    """A plain load may be hoisted out of a loop, and then never sees the write."""

    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        data = context.make_array(flags)(context, builder, arguments[0]).data
        # llvmlite before 0.44 takes no type here, and a pointer without one needs it.
        kind = {"typ": ir.IntType(8)} if getattr(data.type, "is_opaque", False) else {}
        return builder.load_atomic(data, "monotonic", 1, **kind)

    return types.uint8(flags), generate


@intrinsic(now)
def _read_clock(_typing: Any) -> Any:
    """Call libc's clock_gettime by name, since a call through ctypes could not be cached."""

    def generate(context: Any, builder: Any, _signature: Any, _arguments: Any) -> Any:
        timespec = cgutils.alloca_once(builder, context.get_value_type(types.int64), size=2)
        clock = context.get_constant(types.int32, _CLOCK)
        function_type = ir.FunctionType(clock.type, [clock.type, timespec.type])
        builder.call(cgutils.get_or_insert_function(builder.module, function_type, "clock_gettime"), [clock, timespec])
        double = context.get_value_type(types.float64)
        seconds, nanoseconds = (
            builder.sitofp(builder.load(cgutils.gep_inbounds(builder, timespec, field)), double) for field in (0, 1)
        )
        return builder.fadd(seconds, builder.fmul(nanoseconds, double(1e-9)))

    return types.float64(), generate
