"""The largest input that is read. Environment variables raise the caps, and so reach every command and worker."""

import os
import re
from typing import NamedTuple

from harness.errors import UsageError


class Cap(NamedTuple):
    variable: str
    default: int
    unit: str
    ceiling: int

    @property
    def value(self) -> int:
        given = os.environ.get(self.variable, "").strip()
        if given and not (re.fullmatch(r"[0-9][0-9_]{0,17}", given) and int(given.replace("_", "")) <= self.ceiling):
            raise UsageError(f"{self.variable} must be a whole number up to {self.ceiling}, not {given!r}")
        return int(given.replace("_", "")) if given else self.default

    def refusal(self, amount: int | None = None) -> str:
        advice = f"the limit of {self.value:,}{'' if amount else ' ' + self.unit}: set {self.variable} to raise it"
        return f"{amount:,} {self.unit} are more than {advice}" if amount else f"it has more than {advice}"


VERTICES = Cap("WIDTHBENCH_MAX_VERTICES", 50_000_000, "vertices", 2**31 - 2)
EDGES = Cap("WIDTHBENCH_MAX_EDGES", 500_000_000, "edges", 2**40)
MEGABYTES = Cap("WIDTHBENCH_MAX_FILE_MB", 10_240, "MB", 2**30)
"""This caps the size of a file once it is decompressed."""
MOST_DEPTH = 100
"""Brackets, braces and XML elements may be nested this deep."""
TOO_DEEP = f"it is nested more than {MOST_DEPTH} levels deep"
