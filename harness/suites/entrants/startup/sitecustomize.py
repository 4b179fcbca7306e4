"""Makes a solver's Python import from a revision's copy whatever it would import from the working tree.

That covers every kind of editable install, since it looks at what the other finders find. It runs in the user's
interpreter, which may be an old one, and on the solver's clock, so it imports nothing that Python has not loaded.
"""

import os
import sys
from _frozen_importlib_external import spec_from_file_location

TYPE_CHECKING = False
if TYPE_CHECKING:
    from importlib.machinery import ModuleSpec
    from typing import Any

REPOSITORY, COPY = "WIDTHBENCH_REPOSITORY", "WIDTHBENCH_COPY"


class Redirector:
    def __init__(self, repository: str, copy: str) -> None:
        self._inside, self._copy = repository.rstrip(os.sep) + os.sep, copy

    def install(self) -> None:
        # What the copy lacks, such as a library that git ignores, is still found where it was.
        sys.path[:] = [one for place in sys.path for one in (self._moved(place), place) if one is not None]
        sys.meta_path.insert(0, self)

    def find_spec(self, name: str, path: "Any" = None, target: "Any" = None) -> "ModuleSpec | None":
        later = sys.meta_path[sys.meta_path.index(self) + 1 :]
        specs = (finder.find_spec(name, path, target) for finder in later if hasattr(finder, "find_spec"))
        spec = next(filter(None, specs), None)
        moved = spec and spec.has_location and self._moved(spec.origin)
        # A package that was loaded from the working tree must not get parts of another version.
        if not moved or self._moved(getattr(sys.modules.get(name.partition(".")[0]), "__file__", None)):
            return spec
        return spec_from_file_location(name, moved) or spec

    def _moved(self, place: "str | None") -> "str | None":
        """Return the counterpart in the copy, if the place is the working tree's own and the copy has one."""
        real = os.path.realpath(place) + os.sep if place and os.path.isabs(place) else ""
        if not real.startswith(self._inside) or "site-packages" in real[len(self._inside) :].split(os.sep):
            return None
        moved = os.path.normpath(os.path.join(self._copy, real[len(self._inside) :]))
        is_elsewhere = moved + os.sep != real and not real.startswith(self._copy + os.sep)
        return moved if is_elsewhere and os.path.exists(moved) else None


def _start() -> None:
    sys.path[:] = [place for place in sys.path if place != os.path.dirname(__file__)]
    if REPOSITORY in os.environ and COPY in os.environ:
        Redirector(os.environ[REPOSITORY], os.environ[COPY]).install()
    # This file hides any other of its name, which is still to be run.
    ours = sys.modules.pop(__name__)
    try:
        __import__(__name__)
    except ImportError as error:
        sys.modules[__name__] = ours
        if error.name != __name__:
            raise


if __name__ == "sitecustomize":
    _start()
