"""Runs the product's commands, and reads their output back into rows by heading."""

import csv
import io
import json
import os
import re
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass
from pathlib import Path
from unittest import mock

from tests.support.processes import in_process
from tests.twin.manual.records import Store
from tests.twin.reader import read_store


class _WideTerminal(io.StringIO):
    """In a pipe, a wide table would be folded."""

    def isatty(self):
        return True


@dataclass(frozen=True)
class Case:
    """A store, as a file for the product and as records for the twin."""

    path: Path
    store: Store

    @staticmethod
    def at(path):
        return Case(path, read_store(path))

    def run(self, *words, statuses=(0,), **options):
        """Returns stdout and stderr. An option that is None is left out, and a list is given once for each item."""
        for name, value in (options | {"db": self.path}).items():
            values = value if isinstance(value, list) else [value] * (value is not None)
            words += tuple(f"--{name.replace('_', '-')}={one}" for one in values)
        out, err = _WideTerminal(), io.StringIO()
        with redirect_stdout(out), redirect_stderr(err), mock.patch.dict(os.environ, COLUMNS="2000"):
            status = in_process(*words)
        assert status in statuses, f"widthbench {' '.join(words)} ended with {status}: {err.getvalue()}"
        return re.sub(r"\x1b\[[0-9;]*m", "", out.getvalue()), err.getvalue()

    def json(self, *words, **options):
        return json.loads(self.run(*words, format="json", **options)[0])


def read_cell(text):
    words = {"": None, "-": None, "'-": None, "True": True, "False": False}
    if text in words:
        return words[text]
    return float(text) if re.fullmatch(r"[-+]?\d+(\.\d+)?(e[-+]\d+)?", text) else text


def csv_rows(text, as_text=()):
    rows = csv.DictReader(io.StringIO(text))
    return [{key: cell if key in as_text else read_cell(cell) for key, cell in row.items()} for row in rows]


def by_heading(lines):
    headings, *rows = lines
    return [dict(zip(headings, row + [""] * (len(headings) - len(row)), strict=True)) for row in rows]


def terminal_tables(text):
    blocks = re.findall(r"^( .*)\n─+\n((?: .*\n)+)", text, re.MULTILINE)
    lines = ([heading, *body.splitlines()] for heading, body in blocks)
    return [by_heading([re.split(r" {3,}", line.strip()) for line in own]) for own in lines]


def markdown_tables(text):
    """Bold cells come back in brackets, as in the terminal."""
    tables = []
    for heading, body in re.findall(r"^(\|.*)\n\| :?-.*\n((?:\|.*\n)+)", text, re.MULTILINE):
        lines = (re.sub(r"\*\*(.*?)\*\*", r"[\1]", line) for line in (heading, *body.splitlines()))
        tables.append(by_heading([unescaped(line[2:-2]).split(" | ") for line in lines]))
    return tables


def latex_tables(text):
    """Bold cells come back in brackets, as in the terminal."""
    tables = []
    for body in re.findall(r"\\begin\{(?:tabular|longtable)\}(.*?)\\end\{", text, re.DOTALL):
        body = re.sub(r"\\endfirsthead.*\\endhead", "", body, flags=re.DOTALL)
        body = re.sub(r"\\textbf\{(.*?)\}", r"[\1]", body).replace(r"\rlap{$^*$}", "*").replace("$n$", "n")
        body = re.sub(r"\\shortstack\[.\]\{\{(.*?)\}\}", r"\1", body).replace(r"}\\{", "")
        lines = [line for line in body.splitlines() if " & " in line and not line.startswith(r"\caption")]
        tables.append(by_heading([unescaped(line.removesuffix(r" \\")).split(" & ") for line in lines]))
    return tables


def unescaped(text):
    return re.sub(r"\\(\W|_)", r"\1", text)


TABLES = {"table": terminal_tables, "markdown": markdown_tables, "latex": latex_tables}
