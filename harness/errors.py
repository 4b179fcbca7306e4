"""The failures that are the user's to mend. Their messages are shown as they are, without a traceback."""


class UsageError(Exception):
    """Something that was asked for cannot be done. The command exits with status 2."""


class InputError(UsageError):
    """A file is unreadable or malformed."""

    def __init__(self, source: object, cause: str, line: int | None = None) -> None:
        super().__init__(f"{source}: {cause}" if line is None else f"{source}:{line}: {cause}")
        self.cause, self.line = cause, line


class EmptyStore(InputError):
    def __init__(self, path: object) -> None:
        super().__init__(
            path, "there are no results here yet: name another store with --db, or try `widthbench run demo`"
        )


class InvalidSolution(Exception):
    """A checker rejects the solution, for the reason in the message."""


def printable(text: object) -> str:
    """Put text from a user's file or program on one line, without the control characters that steer a terminal."""
    return "".join(character if character.isprintable() else " " for character in str(text))
