"""Gives each solver one colour, marker and dash, whatever else is on the chart."""

from typing import NamedTuple

import pandas as pd

from harness.names import natural_key

COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#8C8C8C", "#A89A00")
"""This is Okabe and Ito's palette for the colour-blind, with grey for black and a darker yellow, to suit any theme."""
ACCENT, NEUTRAL = COLOURS[0], "#8C8C8C"
SYMBOLS = ("circle", "square", "diamond", "triangle-up", "cross", "x", "star")
DASHES = ("solid", "dash", "dot", "dashdot", "longdash")


class Look(NamedTuple):
    colour: str
    symbol: str
    dash: str


Looks = dict[str, Look]


def look_number(index: int) -> Look:
    """Eight colours and seven markers make 56 pairs, and each round of the colours has a dash of its own."""
    dash = DASHES[index // len(COLOURS) % len(DASHES)]
    return Look(COLOURS[index % len(COLOURS)], SYMBOLS[index % len(SYMBOLS)], dash)


def looks_of(solvers: pd.DataFrame) -> Looks:
    """Give out the looks in the order of a pool's `arrivals`, so that a new solver changes no other's look.

    `auto` has the first look in every problem.
    """
    entries = sorted(zip(solvers["since"], map(natural_key, solvers["solver"]), solvers["solver"], strict=True))
    names = dict.fromkeys(["auto", *(solver for _, _, solver in entries)])
    return {solver: look_number(index) for index, solver in enumerate(names)}
