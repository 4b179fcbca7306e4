"""Published results: CSV with the columns instance, solver and value, and perhaps solve_s, time_limit_s and optimal."""

from typing import NamedTuple

from harness.formats.text.files import Text
from harness.formats.text.labels import quantity_in, tidy
from harness.formats.text.spreadsheets import from_cell, rows_of
from harness.formats.text.table_sample import is_missing, is_number

_NEEDED = ("instance", "solver", "value")
_BLANKS = ("-", "--", "\N{EN DASH}", "\N{EM DASH}")
_FLAGS = {
    **dict.fromkeys(("true", "yes", "1", "1.0", "*"), True),
    **dict.fromkeys(("false", "no", "0", "0.0", ""), False),
}


class Reported(NamedTuple):
    """Without a value, the solver is reported to have found no solution."""

    instance: str
    solver: str
    value: int | None
    solve_s: float | None
    time_limit_s: float | None
    optimal: bool


def read_reported(text: Text) -> list[Reported]:
    rows: dict[tuple[str, str], Reported] = {}
    for line, cells in rows_of(text, _NEEDED, _NEEDED):
        row = _row(text, line, {name: from_cell(tidy(cells.get(name, ""))) for name in Reported._fields})
        if rows.setdefault((row.instance, row.solver), row) != row:
            raise text.error(f"a second, different row for {row.solver} on {row.instance}", line)
    if not rows:
        raise text.error("there are no rows below the header")
    return list(rows.values())


def _row(text: Text, line: int, cells: dict[str, str]) -> Reported:
    given = {name: "" if is_missing(cell) or cell in _BLANKS else cell for name, cell in cells.items()}
    for name in (name for name in ("instance", "solver") if not cells[name]):
        raise text.error(f"the {name} is missing", line)
    value = quantity_in(given["value"])
    if given["value"] and (value is None or value < 0):
        raise text.error(f"the value must be a whole number in plain digits, or empty, not {cells['value']!r}", line)
    seconds = []
    for name in ("solve_s", "time_limit_s"):
        if given[name] and not (is_number(given[name]) and 0 <= float(given[name].replace(",", ".")) < 1e12):
            raise text.error(f"{name} must be a number of seconds, or empty, not {cells[name]!r}", line)
        seconds.append(float(given[name].replace(",", ".")) if given[name] else None)
    if (optimal := _FLAGS.get(given["optimal"].lower())) is None:
        raise text.error(f"optimal must be true or false, not {cells['optimal']!r}", line)
    if optimal and value is None:
        raise text.error("a result without a value cannot be optimal", line)
    return Reported(cells["instance"], cells["solver"], value, seconds[0], seconds[1], optimal)
