"""LaTeX in which users' text stays text."""

from collections.abc import Collection, Iterable, Sequence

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


def table(headings: Sequence[str], rows: Iterable[Sequence[str]], to_the_left: Collection[str], caption: str) -> str:
    columns = "".join("l" if heading in to_the_left else "r" for heading in headings)
    heading, *lines = map(_row, (headings, *rows))
    tabular = [rf"\begin{{tabular}}{{{columns}}}", r"\hline", heading, r"\hline", *lines, r"\hline", r"\end{tabular}"]
    return "\n".join([r"\begin{table}", r"\centering", *tabular, rf"\caption{{{_text(caption)}}}", r"\end{table}", ""])


def _row(cells: Sequence[str]) -> str:
    line = " & ".join(map(_text, cells)) + r" \\"
    # The line break before it would take these for its own arguments.
    return "{}" * line.lstrip().startswith(("[", "*")) + line


def _text(content: str) -> str:
    return printable(content).translate(_ESCAPES)
