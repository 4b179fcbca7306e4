"""Tells other commands which labels and instances a running batch relies on, so that they leave those alone.

A claim is a file in a scratch folder beside the store, so it ends with its process, even with one that is killed.
"""

import json
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from harness.scratch import scratch_folder, sweep


@dataclass(frozen=True)
class Claim:
    _file: Path | None

    def add(self, kind: str, names: Iterable[str]) -> None:
        """Call this before asking the store about them. Whoever changes the store looks while holding its lock."""
        if self._file:
            with suppress(OSError), self._file.open("a") as file:
                file.write("".join(f"{json.dumps([kind, name])}\n" for name in names))


@contextmanager
def open_claim(store: Path) -> Iterator[Claim]:
    store, file = store.resolve(), None
    with ExitStack() as stack:
        # Where this fails the store cannot be written either, and opening it says why.
        with suppress(OSError):
            store.parent.mkdir(parents=True, exist_ok=True)
            file = stack.enter_context(scratch_folder(store.parent)) / f"{store.name}.claim"
            # Other users may share the store.
            file.parents[1].chmod(0o755)
        yield Claim(file)


def claimed(store: Path, kind: str) -> set[str]:
    """Return the names of that kind on which any running batch relies."""
    store, lines = store.resolve(), set[str]()
    for folder in sweep(store.parent):
        with suppress(OSError):
            # The last line may be unfinished.
            lines.update((folder / f"{store.name}.claim").read_text().split("\n")[:-1])
    return {name for its_kind, name in map(json.loads, lines) if its_kind == kind}
