"""LaTeX in which users' text stays text."""

import re
from collections.abc import Iterable, Sequence

from harness.errors import printable

_ESCAPES = str.maketrans(
    {
        **{character: "\\" + character for character in "&%$#_{}"},
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
    }
)


def table(headings: Sequence[str], rows: Iterable[Sequence[str]], is_text: Sequence[bool], caption: str) -> str:
    columns = "".join("l" if one else "r" for one in is_text)
    heading, *lines = map(_row, (headings, *rows))
    tabular = [rf"\begin{{tabular}}{{{columns}}}", r"\hline", heading, r"\hline", *lines, r"\hline", r"\end{tabular}"]
    return "\n".join([r"\begin{table}", r"\centering", *tabular, rf"\caption{{{text(caption)}}}", r"\end{table}", ""])


def long_table(headings: Sequence[str], rows: Iterable[Sequence[str]], caption: str) -> str:
    """Lay out a table for the packages booktabs and longtable. The headings and cells must be LaTeX already."""
    head = [r"\toprule", _line(headings), r"\midrule"]
    start = [rf"\begin{{longtable}}{{l{'r' * (len(headings) - 1)}}}", rf"\caption{{{text(caption)}}} \\"]
    frame = [*start, *head, r"\endfirsthead", *head, r"\endhead", r"\bottomrule", r"\endfoot"]
    return "\n".join([r"{\small", *frame, *map(_line, rows), r"\end{longtable}}", ""])


def caption(sentences: Iterable[str]) -> str:
    """Join the sentences, and end each with a full stop, which a solver's message may lack."""
    return " ".join(one.replace("`", "").removesuffix(".") + "." for one in sentences)


def _row(cells: Sequence[str]) -> str:
    return _line(list(map(text, cells)))


def _line(cells: Sequence[str]) -> str:
    line = " & ".join(cells) + r" \\"
    # The line break before it would take these for its own arguments.
    return ("{}" if line.lstrip().startswith(("[", "*")) else "") + line


def text(content: str) -> str:
    """Escape the text. pdflatex stops at a letter that its fonts lack, so such a letter is given by its code."""
    escaped = printable(content).translate(_ESCAPES)
    return re.sub(r"[^ -~À-ÏÑ-Ýß-ïñ-ýÿŁłŒœŠšŽžČčŘřĚě]", lambda found: f"(U+{ord(found[0]):04X})", escaped)
