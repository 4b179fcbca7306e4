"""The name, unit, meaning and format of every figure that is shown, by the name of its column in the analysis."""

import math
from typing import Any, NamedTuple

import numpy as np

from harness.names import duration, rounded


class Column(NamedTuple):
    """`form` is a printf format for numbers, which are first multiplied by `factor`. Text has none."""

    heading: str
    meaning: str = ""
    form: str | None = None
    factor: int = 1

    @property
    def is_duration(self) -> bool:
        return self.heading.endswith(" (s)")

    @property
    def short_heading(self) -> str:
        """This heading has no unit, and goes above cells that `text` has given their own."""
        return self.heading.removesuffix(" (s)").removesuffix(" (%)")

    def text(self, cell: Any) -> str:
        """Format a cell, whose number is in the heading's unit, as people see it in every format."""
        if self.form is None:
            return str(cell)
        if not math.isfinite(cell):
            return "-"
        if self.is_duration:
            return duration(cell)
        digits = rounded(cell, self.form[1:].replace("d", ".0f"))
        # Without an exponent.
        digits = np.format_float_positional(float(digits), trim="-") if self.form.endswith("g") else digits
        return digits + ("%" if self.heading.endswith(" (%)") else "")


_TIMED = "Compiling and checking are not timed, and starting and reading only for a program."
COLUMNS = {
    "rank": Column("Rank", "Equal scores are ordered by proofs, and then by time.", "%d"),
    "tier": Column(
        "Tier",
        "A solver does not differ significantly from the first one in its tier, by a sign-flip test at 5%.",
        "%d",
    ),
    "par2_s": Column(
        "PAR-2 (s)", "The mean time to a proof, where a run without one counts as twice the limit.", "%.3g"
    ),
    "skipped": Column(
        "Skipped", "Runs that the solver did not attempt, since it could tell that they cannot work.", "%d"
    ),
    "only_best": Column("Alone at the top", "Instances on which no other solver scores as high.", "%d"),
    "points_added": Column("Points added", "What the virtual best solver's score would lose without it.", "%.2f"),
    "proofs_added": Column("Proofs added", "Instances that no other solver proves.", "%.3g"),
    "par2_saved_s": Column(
        "PAR-2 saved (s)", "What the virtual best solver's PAR-2 time would gain without it.", "%.3g"
    ),
    "feature": Column("Feature"),
    "group": Column("Range"),
    "winner": Column("Winner", "The first of the leaderboard on these instances alone."),
    "runner_up": Column("Runner-up"),
    "margin": Column("Margin", "In points of score.", "%.2f"),
    "decided_by": Column("Decided by", "The first measure in which the two differ."),
    "solver": Column("Solver"),
    "instance": Column("Instance"),
    "label": Column("Label"),
    "status": Column("Status"),
    "message": Column("Message"),
    "seed": Column("Seed", form="%d"),
    "instances": Column("Instances", form="%d"),
    "score": Column(
        "Score",
        "The mean over instances of 100 x value / best, or best / value when minimising, "
        "where best is the best checked or known value. A run without a valid solution scores 0.",
        "%.2f",
    ),
    "interval": Column("95% interval", "Of the score, by resampling the instances. It needs at least six of them."),
    "times_best": Column("Times best", "Instances on which every seed reached the best checked or known value.", "%d"),
    "optimal_share": Column(
        "Proved (%)", "The share of runs that claimed optimality and were not refuted.", "%.0f", 100
    ),
    "asked_density": Column("Density asked for", "The generator's edge probability, or else its expected degree."),
    "improved_share": Column(
        "Better (%)", "The share of instances on which it beats every chosen solver of another name.", "%.1f", 100
    ),
    "equal_share": Column(
        "Equal (%)", "The share of instances on which it ties the best chosen solver of another name.", "%.1f", 100
    ),
    "median_s": Column(
        "Median time (s)", f"The median over instances. A failed run counts as the time limit. {_TIMED}", "%.3g"
    ),
    "peak_mb": Column(
        "Memory (MB)",
        "The most that the solver took in any one run. A run that failed might have gone on to take more.",
        "%.1f",
    ),
    "failures": Column("Failures", "Runs that gave no valid solution, or were skipped.", "%d"),
    "failed_attempts": Column("Failures", "Runs that were attempted, and gave no valid solution.", "%d"),
    "abnormal": Column(
        "Abnormal endings", "Runs that gave a valid solution, and then ended with an error or a crash.", "%d"
    ),
    "value": Column("Value", "As the checker found it.", "%.12g"),
    "value_share": Column("Value per vertex (%)", "For MHV, the share of the vertices that are happy.", "%.1f", 100),
    "bound": Column("Bound", "The solver's claim that no solution is better than this.", "%d"),
    "proof": Column("Proof", "Whether the run claimed optimality, and whether a better value refutes its bound."),
    "solve_s": Column("Time (s)", _TIMED, "%.3g"),
    "best": Column("Best value", "The best that was checked, in the whole store, or is known.", "%d"),
    "known": Column("Known value", "From the suite's file of known values.", "%d"),
    "known_source": Column("Source of the known value"),
    "gap": Column("Score gap", "The highest score of these solvers less the lowest.", "%.2f"),
    "value_rank": Column("Mean rank by value", "The mean place over instances. Ties share the better one.", "%.2f"),
    "time_rank": Column("Mean rank by time", "The mean place over instances. A failure comes last.", "%.2f"),
    "score_difference": Column("Score difference", "The mean over instances, in points.", "%+.2f"),
    "wins": Column("Wins", "Instances on which it scores higher.", "%d"),
    "ties": Column("Ties", form="%d"),
    "losses": Column("Losses", "Instances on which it scores lower.", "%d"),
    "score_change": Column("Score change", "The mean over instances, in points.", "%+.2f"),
    "better": Column("Instances better", "Instances on which the score rose, with the seeds averaged.", "%d"),
    "worse": Column("Instances worse", "Instances on which the score fell, with the seeds averaged.", "%d"),
    "step": Column("Change", "From the version before. With 'perhaps', noise may explain it. Blank is no change."),
    "time_ratio": Column("Time ratio", "The geometric mean over instances. Above 1 is slower.", "%.3g"),
    "family": Column("Family", "The generator, or the folder of the file."),
    "class": Column("Graph class", "The class of a graph that was generated as one, or else the family."),
    "n": Column("Vertices", form="%d"),
    "m": Column("Edges", form="%d"),
    "density": Column("Density", "The share of the pairs of vertices that are edges.", "%.3g"),
    "mean_degree": Column("Mean degree", form="%.3g"),
    "max_degree": Column("Largest degree", form="%d"),
    "k": Column("Colours (k)", form="%d"),
    "q": Column("Precoloured share (q)", form="%.3g"),
    "width": Column(
        "Width", "Of the narrowest decomposition that a solver was given; for a width problem, the best value.", "%.4g"
    ),
    "bags": Column("Bags", "Of the narrowest decomposition that a solver was given.", "%.0f"),
}


def column(name: str) -> Column:
    """Describe a column. A generator's settings and a solver's metrics are headed by their own names."""
    if name.startswith("metric."):
        return Column(f"Metric {name.removeprefix('metric.')}", "As the solver reported it.", "%.6g")
    return COLUMNS.get(name) or Column(name.replace("generator.", "Generator's "), form="%.6g")
