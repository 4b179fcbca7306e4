"""Keeps our packages `solvers`, `harness` and `dashboard` apart from a user's modules of those names.

Python has one module for each name at a time. So where both exist, each side's are swapped in while its code runs.
"""

import sys
import threading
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
        self._lock, self._users = threading.Lock(), 0

    def find_spec(self, name: str, _path: object = None, _target: object = None) -> ModuleSpec | None:
        return self._specs.get(name)

    def claim(self) -> None:
        """Take the names for good, in a process of our own."""
        for name, spec in self._specs.items():
            sys.modules.setdefault(name, module_from_spec(spec))

    @contextmanager
    def in_use(self) -> Iterator[None]:
        """Where another module has or would get one of the names, the first thread in and the last one out swap."""
        with self._lock:
            if not self._users and (self._parked or any(map(self._is_contested, self._specs))):
                self._swap()
                sys.meta_path.insert(0, self)
            self._users += 1
        try:
            yield
        finally:
            with self._lock:
                self._users -= 1
                if not self._users and self in sys.meta_path:
                    sys.meta_path.remove(self)
                    self._swap()

    def _is_contested(self, name: str) -> bool:
        present = sys.modules[name].__spec__ if name in sys.modules else find_spec(name)
        return present is None or _place_of(present) != _place_of(self._specs[name])

    def _swap(self) -> None:
        """The modules of one side import each other, so they come and go together."""
        taken = {name: sys.modules.pop(name) for name in list(sys.modules) if name.partition(".")[0] in self._specs}
        sys.modules.update(self._parked)
        self._parked = taken


def _place_of(spec: ModuleSpec) -> Path | None:
    return Path(spec.origin).resolve() if spec.origin else None


OURS = Side(Path(__file__).resolve().parents[2])
