"""Gives an answer before the kernels are compiled, by interpreting them while another process compiles.

Only `solve`, the PACE programs and the library do this, and never a benchmark run. They enter by these names alone.
"""

from harness.running.first_call.first_answer import PromptSolver, solve_soon
from harness.running.first_call.stand_ins import without_waiting

__all__ = ["PromptSolver", "solve_soon", "without_waiting"]
