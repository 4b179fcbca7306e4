"""Keeps our packages `solvers`, `harness` and `dashboard` apart from a user's modules of those names.

Python has one module for each name at a time. So where both exist, each side's are swapped in while its code runs.
"""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import find_spec, module_from_spec
from pathlib import Path
from types import ModuleType

_NAMES = ("solvers", "harness", "dashboard")


class Side:
    """The modules of those names that lie in a folder."""

    def __init__(self, folder: Path) -> None:
        self._specs = {name: spec for name in _NAMES if (spec := PathFinder.find_spec(name, [str(folder)]))}
        self._parked: dict[str, ModuleType] = {}

    def find_spec(self, name: str, _path: object = None, _target: object = None) -> ModuleSpec | None:
        return self._specs.get(name)

    def claim(self) -> None:
        """For good, in a process of our own."""
        for name, spec in self._specs.items():
            sys.modules.setdefault(name, module_from_spec(spec))

    @contextmanager
    def in_use(self) -> Iterator[None]:
        """Changes nothing, and is safe among threads, unless another module has or would get one of the names."""
        contested = [name for name in self._specs if self._is_contested(name)]
        if not contested:
            yield
            return
        # Those of one side import each other, so they come and go together.
        others = self._take()
        sys.modules.update(self._parked)
        sys.meta_path.insert(0, self)
        try:
            yield
        finally:
            sys.meta_path.remove(self)
            self._parked = self._take()
            sys.modules.update(others)

    def _is_contested(self, name: str) -> bool:
        present = sys.modules[name].__spec__ if name in sys.modules else find_spec(name)
        return bool(self._parked) or present is None or _place_of(present) != _place_of(self._specs[name])

    def _take(self) -> dict[str, ModuleType]:
        return {name: sys.modules.pop(name) for name in list(sys.modules) if name.partition(".")[0] in self._specs}


def _place_of(spec: ModuleSpec) -> Path | None:
    return Path(spec.origin).resolve() if spec.origin else None


OURS = Side(Path(__file__).resolve().parent.parent)
