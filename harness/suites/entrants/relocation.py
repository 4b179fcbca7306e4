"""Leads a solver's search paths and imports from the working tree into a revision's copy of the repository."""

import os
import sys
from pathlib import Path
from typing import NamedTuple

from harness.suites.entrants.code_files import is_installed
from harness.suites.entrants.startup import sitecustomize

_OUR_PACKAGES = ("__main__", "widthbench", "harness", "solvers")


class Relocation(NamedTuple):
    """The working tree's side gets a relocation too, with the repository as its `copy`, so that both start alike."""

    repository: Path
    copy: Path

    def covers(self, place: str) -> bool:
        path = Path(place)
        if self.copy == self.repository or not path.is_absolute():
            return False
        real = path.resolve()
        return real.is_relative_to(self.repository) and not real.is_relative_to(self.copy) and not is_installed(path)

    def moved(self, place: str) -> str:
        return str(self.copy / Path(place).resolve().relative_to(self.repository)) if self.covers(place) else place

    def undone(self, text: str) -> str:
        """Return the text with the repository's path in place of the copy's, which is new each time."""
        return text.replace(str(self.copy), str(self.repository))

    def environment(self) -> dict[str, str]:
        paths = {key: value.split(os.pathsep) for key, value in os.environ.items() if key.endswith("PATH") and value}
        moved = {key: os.pathsep.join(map(self.moved, places)) for key, places in paths.items()}
        startup = str(Path(sitecustomize.__file__).parent)
        moved["PYTHONPATH"] = os.pathsep.join(filter(None, (startup, moved.get("PYTHONPATH"))))
        places = {sitecustomize.REPOSITORY: str(self.repository), sitecustomize.COPY: str(self.copy)}
        return os.environ | moved | places

    def enter(self) -> None:
        """Do for this process what `environment` does for a new one.

        It forgets the working tree's modules, such as those that the checker of a user's problem has imported.
        """
        os.environ.update(self.environment())
        sys.path[:] = map(self.moved, sys.path)
        sitecustomize.Redirector(str(self.repository), str(self.copy)).install()
        theirs = {name for name in sys.modules if "." not in name and name not in _OUR_PACKAGES and self._holds(name)}
        for name in [name for name in sys.modules if name.partition(".")[0] in theirs]:
            del sys.modules[name]

    def _holds(self, module: str) -> bool:
        """Return whether a module that is loaded came from the working tree."""
        found = getattr(sys.modules[module], "__dict__", {})
        return any(self.covers(place or "") for place in (found.get("__file__"), *(found.get("__path__") or ())))
