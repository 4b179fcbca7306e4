"""One pass of the dynamic program, which is measured before it is run."""

import math

import numpy as np

from solvers.budget import Budget
from solvers.compiler.arrays import BoolArray
from solvers.contract import Skipped
from solvers.instance import Instance
from solvers.kernels.nice_decompositions import Rooted
from solvers.mwis.dp.layout import lay_out
from solvers.mwis.dp.sizes import Caps, count_sizes, estimate_entries
from solvers.mwis.dp.tables import UNFINISHED, bytes_for, heaviest_set
from solvers.mwis.dp.walk import plan_walk

# The rest is for the graph, the plan, and what the allocator wastes.
_USABLE_SHARE = 0.85
_BYTES_PER_BAG = 200  # An allowance for a bag's entries in the layout, the sizes and the plan of the walk.


class Program:
    def __init__(
        self,
        instance: Instance,
        rooted: Rooted,
        keeps_sets: bool,
        budget: Budget,
        is_removed: BoolArray | None = None,
        most_visits: float = math.inf,
        most_sets: float = math.inf,
    ) -> None:
        """Raise Skipped if the tables cannot fit, or if it would visit more than `most_visits` sets in all or
        `most_sets` in one bag. If the budget runs out here, `run` returns None.
        """
        self._weights, self._keeps_sets, self._budget = instance.weights, keeps_sets, budget
        count, largest_bag = instance.graph.vertex_count, int(np.diff(rooted.bags.offsets).max())
        words, cannot = max(-(-largest_bag // 64), 1), f"cannot fit in {budget.memory_bytes / 2**20:,.0f} MB"
        room = _USABLE_SHARE * min(budget.memory_bytes, 2**50) - _BYTES_PER_BAG * len(rooted.order)
        room -= rooted.bags.vertices.nbytes + 8 * words * (count + len(rooted.order) + 64 * words)
        if room < 0:
            raise Skipped(f"the bit masks for width {largest_bag - 1:,} {cannot}")
        is_removed = np.zeros(count, bool) if is_removed is None else is_removed
        self._layout = layout = lay_out(instance.graph.adjacency, rooted, is_removed, largest_bag)

        estimates = estimate_entries(layout)
        with np.errstate(over="ignore"):
            self.estimate = float(estimates.sum())
        caps = Caps(int(room / (8 * words + 8)), int(room / (8 * words) if keeps_sets else 2**62), 2**62)
        caps = caps._replace(sets=int(min(most_sets, caps.sets)), visits=int(min(most_visits, caps.visits)))
        self._sizes, self.is_measured = count_sizes(layout, np.argsort(-estimates, kind="stable"), caps, budget)
        self.entries = int(self._sizes.entries.sum())
        self.visits = int(self._sizes.sets.sum() + self._sizes.sets[rooted.parents[rooted.order[:-1]]].sum())
        self.walk = plan_walk(rooted.order, rooted.parents, *bytes_for(self._sizes, words))
        forgets = layout.shared_sizes < np.diff(layout.bags.offsets)
        self.need = self.walk.need + keeps_sets * 8 * words * int(self._sizes.entries[forgets].sum())
        self._refusal = f"the tables {cannot}: width {largest_bag - 1:,}, {self.estimate:.3g} entries estimated"
        self._room = room
        if not self.is_measured and not budget.spent():
            raise Skipped(self._refusal)

    def run(self) -> tuple[int, BoolArray] | None:
        """Return the best weight and set (only the root bag's part without `keeps_sets`), or None if time is up."""
        if not self.is_measured:
            return None
        if self.need > self._room:
            raise Skipped(f"{self._refusal}, {self.entries:,} counted")
        value, chosen = heaviest_set(
            self._layout, self._weights, self._sizes, self.walk, self._keeps_sets, self._budget
        )
        return None if value == UNFINISHED else (value, chosen)
