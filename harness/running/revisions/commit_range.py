"""The commits that may be the first bad one, as a bisection narrows them down. Merges are followed."""

from collections.abc import Collection, Sequence


class CommitRange:
    def __init__(self, lines: Sequence[str]) -> None:
        """Each line has a commit and its parents, and comes after its parents' lines. The last is known to be bad."""
        self._bits: dict[str, int] = {}
        self._ancestors: dict[str, int] = {}
        for commit, *parents in map(str.split, lines):
            reached = self._bits[commit] = 1 << len(self._bits)
            for parent in parents:
                reached |= self._ancestors.get(parent, 0)
            self._ancestors[commit] = reached
        self.bad = list(self._bits)[-1]
        self._left = self._ancestors[self.bad]

    @property
    def suspects(self) -> list[str]:
        """Return the commits that may be the first bad one, the oldest first."""
        return [commit for commit, bit in self._bits.items() if bit & self._left]

    def next_to_try(self, skipped: Collection[str]) -> str | None:
        """Return the commit whose verdict rules out the most, whichever way it goes."""
        count = self._left.bit_count()
        options = (commit for commit in self.suspects if commit != self.bad and commit not in skipped)
        return min(
            options, key=lambda one: abs(2 * (self._ancestors[one] & self._left).bit_count() - count), default=None
        )

    def mark(self, commit: str, is_bad: bool) -> None:
        self._left &= self._ancestors[commit] if is_bad else ~self._ancestors[commit]
        self.bad = commit if is_bad else self.bad
