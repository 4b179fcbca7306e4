"""The form in which a user describes a problem."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import networkx as nx


@dataclass(frozen=True, kw_only=True)
class Problem:
    """A problem of your own, for a suite's key `problem`.

    `check` takes the graph, whose nodes are 1 to n, and a solver's output without its comment lines. It returns the
    solution's value, a whole number from 0 up, or complains: by returning a string, or by raising ValueError.
    Solvers get the graph as a PACE file that starts with `p HEADER n m`.
    """

    name: str
    maximise: bool
    check: "Callable[[nx.Graph[int], str], int | str]"
    header: str = "tw"

    def __post_init__(self) -> None:
        if not re.fullmatch(r"[A-Za-z][\w-]*", self.name, re.ASCII) or not re.fullmatch("[a-z]+", self.header):
            raise ValueError("a problem's name has only letters, digits, - and _, and its header only small letters")
        if not isinstance(self.maximise, bool) or not callable(self.check):
            raise ValueError("maximise must be True or False, and check must be a function")
