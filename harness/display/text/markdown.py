"""Markdown in which users' text stays text."""

import re
from collections.abc import Collection, Iterable, Sequence

from harness.errors import printable


def text(content: object) -> str:
    return re.sub(r"([\\`*_\[\]<>|&~$]|^[#+=-])", r"\\\1", printable(content))


def code(content: str) -> str:
    fence = "`" * (1 + max(map(len, re.findall("`+", content)), default=0))
    return f"{fence} {printable(content)} {fence}"


def table(headings: Sequence[str], rows: Iterable[Sequence[str]], to_the_left: Collection[str]) -> str:
    rules = [":---" if heading in to_the_left else "---:" for heading in headings]
    lines = [list(map(text, headings)), rules, *([text(f" {cell}")[1:] for cell in row] for row in rows)]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)
