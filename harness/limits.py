"""The time and memory that one run may take."""

from dataclasses import dataclass

DEFAULT_TIME_S = 10.0
DEFAULT_MEMORY_MB = 8192
MOST_MEMORY_MB = 2**31 - 1
MOST_SEED = 2**63 - 1


@dataclass(frozen=True)
class Limits:
    time_s: float = DEFAULT_TIME_S
    memory_mb: int = DEFAULT_MEMORY_MB

    @property
    def grace_s(self) -> float:
        """A solver that is told to stop has this long to hand in its answer before it is killed."""
        return min(max(0.5, self.time_s / 10), 30.0)

    def overridden(self, time_s: float | None, memory_mb: int | None) -> "Limits":
        return Limits(time_s or self.time_s, memory_mb or self.memory_mb)

    def describe_memout(self) -> str:
        return f"over the memory limit of {self.memory_mb} MB"
