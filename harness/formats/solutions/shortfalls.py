"""The faults of a solution that ends too soon, as it does when its program is killed while printing."""

from harness.errors import InputError, InvalidSolution
from harness.formats.text.files import Text


class ShortFile(InputError):
    """A reader misses lines at the end of the file."""


class ShortSolution(InvalidSolution):
    """A checker misses parts that further lines could have given."""


def wrong_count(found: int, needed: int, cause: str) -> InvalidSolution:
    return (ShortSolution if found < needed else InvalidSolution)(cause)


def wrong_line_count(text: Text, found: int, needed: int, cause: str, line: int | None = None) -> InputError:
    return (ShortFile if found < needed else InputError)(text.source, cause, line)
