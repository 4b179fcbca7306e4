"""`widthbench export`."""

import shutil
import sys
from contextlib import nullcontext
from pathlib import Path
from typing import Annotated, Literal

import typer

from harness.cli.shared.filters import OnlyProblem, OnlySuite, nothing_fits
from harness.cli.shared.options import DEFAULT_STORE, Store
from harness.errors import InputError, UsageError, printable
from harness.formats.text.files import STDIN
from harness.scratch import scratch_folder

_Format = Literal["parquet", "csv", "json", "baseline"]
_ENDINGS: dict[str, _Format] = {".parquet": "parquet", ".csv": "csv", ".json": "json"}


def export(
    file: Annotated[
        Path, typer.Argument(metavar="[FILE]", help="Where to write. Default: stdout.", show_default=False)
    ] = STDIN,
    db: Store = DEFAULT_STORE,
    problem: OnlyProblem = None,
    suite: OnlySuite = None,
    label: Annotated[str | None, typer.Option(metavar="NAME", help="Use only the runs with this label.")] = None,
    style: Annotated[
        _Format | None,
        typer.Option("--format", help="A baseline is for regress --baseline-file. Default: the file's ending."),
    ] = None,
    metrics: Annotated[
        bool, typer.Option("--metrics", help="Write the solvers' metrics in place of the results.")
    ] = False,
) -> None:
    """Write the results to Parquet, CSV or JSON."""
    from harness.analysis.comparable import label_runs, pools
    from harness.formats.tables.baselines import write_baseline
    from harness.names import counted
    from harness.store import exports

    style = style or ("csv" if file == STDIN else _ENDINGS.get(file.suffix.lower()))
    if style is None:
        raise InputError(file, f"its name does not end in {', '.join(_ENDINGS)}: say which with --format")
    if file.exists() and db.exists() and file.samefile(db):
        raise InputError(file, "the export would overwrite the store")
    if metrics and style == "baseline":
        raise UsageError("a baseline has no metrics")
    filters = {"problem": problem, "suite": suite, "label": label}
    try:
        # Beside the file, so that it appears whole or not at all.
        with scratch_folder(file.parent if _is_plain(file) else None) as folder:
            whole = folder / "export"
            if style != "baseline":
                count = exports.export(db, whole, style, filters, "metrics" if metrics else "results")
            elif label is None:
                raise UsageError("a baseline file holds one label: name it with --label")
            else:
                runs = label_runs(db, problem, suite, label)
                count = len(runs)
                whole.write_bytes(write_baseline(runs))
            if not count and metrics and pools(db, problem, suite, label):
                raise UsageError("none of these runs has reported a metric")
            if not count:
                raise nothing_fits(db, problem, suite, label)
            _hand_over(whole, file, style)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(file, f"cannot be written: {(error.strerror or '').lower()}") from None
    if _is_plain(file):
        print(printable(f"Wrote {counted(count, 'metric' if metrics else 'run')} to {file}"))


def _is_plain(file: Path) -> bool:
    """A stream, a device or a link is not plain. It must be written to, and never replaced."""
    return file != STDIN and not file.is_symlink() and (file.is_file() or not file.exists())


def _hand_over(whole: Path, file: Path, style: _Format) -> None:
    if _is_plain(file):
        whole.replace(file)
        return
    with whole.open("rb") as source, nullcontext(sys.stdout.buffer) if file == STDIN else file.open("wb") as target:
        if not target.isatty():
            shutil.copyfileobj(source, target)
        elif style == "parquet":
            raise UsageError("Parquet is not text, so it is not written to a terminal: name a file")
        else:
            target.writelines(f"{printable(line.decode().rstrip())}\n".encode() for line in source)
