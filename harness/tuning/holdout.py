"""Keeps the instances that judge a tuned solver apart from those that tuned it."""

import random
from collections.abc import Sequence
from dataclasses import replace

from harness.errors import UsageError
from harness.suites.instances.sources import unshuffled
from harness.suites.suite import Suite


def split(suites: Sequence[Suite], test: Sequence[Suite] | None, seed: int) -> tuple[list[Suite], list[Suite]]:
    """Return training and test suites. Without `test`, a random third of the distinct instances is held out.

    A shuffled instance stays on the side of its original.
    """
    sources = [source for suite in (*suites, *(test or ())) for source in suite.sources]
    prints = {source: unshuffled(source).fingerprint() for source in sources}
    if test is None:
        distinct = list(dict.fromkeys(prints.values()))
        held_out = set(random.Random(seed).sample(distinct, max(len(distinct) // 3, 1)))
    else:
        held_out = {prints[source] for suite in test for source in suite.sources}

    def portion(parts: Sequence[Suite], role: str) -> list[Suite]:
        chosen = [
            replace(
                suite,
                name=f"{suite.name}/{role}",
                sources=[source for source in suite.sources if (prints[source] in held_out) == (role == "test")],
            )
            for suite in parts
        ]
        return [suite for suite in chosen if suite.sources]

    training = portion(suites, "train")
    if not training:
        raise UsageError("tuning needs at least one instance to train on and another to test on")
    return training, portion(test or suites, "test")
