"""How many stores the tests invent. `TWIN_SEEDS=300 pytest tests/twin` tries many more than usual."""

import os

_COUNT = int(os.environ.get("TWIN_SEEDS", "4"))
_FIRST = int(os.environ.get("TWIN_FIRST_SEED", "0"))

SEEDS = range(_FIRST, _FIRST + _COUNT)
FEW_SEEDS = SEEDS[: max(_COUNT // 4, 1)]
"""For checks that take seconds."""
