"""The kinds of figure in two papers, as settings of the Parameters page.

The MHV paper is by Carpentier, Jooken and Goedgebeur, and INDDGO's by Groër, Sullivan and Weerapurage.
"""

from collections.abc import Sequence
from typing import NamedTuple

from harness.analysis.figures.metrics import METRIC
from harness.analysis.figures.parameters import INSTANCE_MEASURES, settings_of

PARAMETER = "parameter."
_W = f"{PARAMETER}W"
_SET = {"W", "decomposition", "free_children"}
_COSTS, _ENTRIES = ("median_s", "peak_mb"), (f"{METRIC}table_entries", f"{METRIC}estimated_entries")
_WITH_W, _SIZES = ("tuple-dp", "bounded-dp"), (2, 16, 128)
_PAPER = ("greedy", "growth", "tuple-dp")


class Preset(NamedTuple):
    """`across` names features, or parameters behind PARAMETER. `suite` makes the runs of the paper's figure."""

    title: str
    across: tuple[str, ...] = ("n",)
    measures: tuple[str, ...] = ("score", "median_s", "optimal_share")
    split: str | None = None
    names: tuple[str, ...] = _PAPER
    suite: str = "study-random"
    only_proved: bool = False
    only_forests: bool = False
    problem: str | None = "mhv"

    def solvers_among(self, specs: Sequence[str]) -> list[str]:
        """Pick this figure's solvers that set only what the papers set. With `only_proved`, keep one of each name."""
        found = [spec for spec in specs if spec.partition(":")[0] in self.names and set(settings_of(spec)) <= _SET]
        return list({spec.partition(":")[0]: spec for spec in found}.values()) if self.only_proved else found

    def lacking(self, specs: Sequence[str]) -> list[str]:
        """Return the SPECs that have to run besides these to complete the figure."""
        found, lacking = self.solvers_among(specs), []
        for name in self.names[-1:] if set(self.measures) <= set(INSTANCE_MEASURES) else self.names:
            own = [spec for spec in found if spec.partition(":")[0] == name]
            if _W in self.across and name in _WITH_W and len(own) < 2:
                lacking += [spec for size in _SIZES if (spec := f"{name}:W={size}") not in own]
            elif not own:
                lacking.append(name)
        return lacking


RANKS = "ranks"
PRESETS = {
    "mhv-7": Preset(
        "MHV figure 7: time against the exact DP, by size and width",
        ("n", "width"),
        ("median_s",),
        names=("exact-dp", "tuple-dp"),
        suite="study-exact",
        only_proved=True,
    ),
    "mhv-8": Preset(
        "MHV figure 8: the decompositions, by size and density", ("n",), ("width", "bags"), "asked_density"
    ),
    "mhv-9": Preset(
        "MHV figure 9: proofs, by size, density and q", ("n", "density", "q"), ("optimal_share",), names=("tuple-dp",)
    ),
    "mhv-10": Preset("MHV figure 10: happy vertices, by q and size", ("q", "n"), ("value_share",)),
    "mhv-11": Preset("MHV figure 11: time, by q and size", ("q", "n"), ("median_s",)),
    **{
        f"mhv-{number}": Preset(f"MHV figure {number}: {what}", (across,), measures, "class", names, "study-classes")
        for number, what, across, measures, names in (
            (12, "the decompositions of graph classes", "n", ("width", "bags"), _PAPER),
            (13, "time on graph classes", "n", ("median_s",), _PAPER),
            (14, "happy vertices on graph classes", "n", ("value_share",), _PAPER),
            (15, "proofs on graph classes, by W", _W, ("optimal_share",), ("tuple-dp",)),
        )
    },
    "mhv-16": Preset(
        "MHV figure 16: trees, by W",
        (_W,),
        ("optimal_share", "value_share", "median_s"),
        suite="study-classes",
        only_forests=True,
    ),
    "mhv-table-4": Preset(
        "MHV table 4: how often each beats or equals the others, by class",
        ("class",),
        ("improved_share", "equal_share"),
        suite="study-classes",
    ),
    **{
        f"inddgo-{key}": Preset(f"INDDGO {title}", (across,), measures, None, names, suite, problem="mwis")
        for key, title, across, measures, names, suite in (
            ("3", "figure 3: time and memory, by width", "width", _COSTS, ("td-dp", "mip"), "inddgo-widths"),
            ("table-4", "table 4: large widths", "width", (*_COSTS, _ENTRIES[0]), ("td-dp",), "inddgo-large"),
            ("table-5", "table 5: table entries and their estimate", "class", _ENTRIES, ("td-dp",), "inddgo-estimates"),
        )
    },
    "bounded-dp": Preset(
        "Independent sets with W tuples: quality, time and proofs",
        (_W,),
        names=("greedy", "bounded-dp"),
        suite="mwis-bounded-dp",
        problem="mwis",
    ),
    RANKS: Preset("INDDGO figure 1: mean ranks by value and time", suite="inddgo-orderings", problem=None),
}
