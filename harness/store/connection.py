"""Opens the store for one short piece of work.

In DuckDB a writer locks out other processes' readers, and a reader their writers. So nobody keeps the store open, and
our processes queue on a lock file beside it. Other programs do not know that file, and are waited for.
"""

import os
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import duckdb
from duckdb import DuckDBPyConnection
from filelock import FileLock, Timeout

from harness.errors import InputError
from harness.store import schema

PATIENCE_S = 20.0
_SETTINGS: dict[str, str | bool | int | float | list[str]] = {
    # The file stays readable by the same DuckDB versions, whichever one writes it.
    "storage_compatibility_version": "v1.4.0",
    "autoinstall_known_extensions": False,
}


class StoreBusy(InputError):
    def __init__(self, path: Path) -> None:
        super().__init__(path, "another program holds the store open: close it there")


class EmptyStore(InputError):
    def __init__(self, path: Path) -> None:
        super().__init__(path, "there are no results here yet: fill it with `widthbench run demo`")


@contextmanager
def reading(path: Path) -> Iterator[DuckDBPyConnection]:
    with _read_as_it_is(path) as (connection, version):
        if version == schema.current_version():
            yield connection
            return
    with writing(path) as connection:
        yield connection


@contextmanager
def writing(path: Path, patience_s: float = PATIENCE_S) -> Iterator[DuckDBPyConnection]:
    """One transaction, in a store that is made or migrated first if need be."""
    with _opened(path, read_only=False, patience_s=patience_s) as connection:
        version = _usable_version(path, connection)
        if version < schema.current_version():
            schema.migrate(connection, version)
        connection.begin()
        yield connection
        connection.commit()


@contextmanager
def closed_for_reading(path: Path) -> Iterator[None]:
    """Keeps writers out of a store of any usable version, without migrating it."""
    if not path.exists():
        raise InputError(path, "no such file or directory")
    with _read_as_it_is(path):
        yield


@contextmanager
def _read_as_it_is(path: Path) -> Iterator[tuple[DuckDBPyConnection, int]]:
    """With its format version."""
    if not path.exists() or (path.is_file() and path.stat().st_size == 0):
        raise EmptyStore(path)
    with _opened(path, read_only=True, patience_s=PATIENCE_S) as connection:
        version = _usable_version(path, connection)
        if version == 0:
            raise EmptyStore(path)
        yield connection, version


def quoted(text: object) -> str:
    """For the few places where SQL takes no parameter."""
    return "'" + str(text).replace("'", "''") + "'"


def require_intact(path: Path) -> None:
    """Call before the first write. DuckDB finds a damaged block only when it reads it, and may have written by then."""
    with suppress(EmptyStore), reading(path) as connection:
        for table in schema.TABLES:
            connection.execute(f"SELECT max(hash(COLUMNS(*))) FROM {table}").fetchall()


def _usable_version(path: Path, connection: DuckDBPyConnection) -> int:
    version = schema.stored_version(connection)
    if version is None:
        raise InputError(path, "this database is not a widthbench store")
    if version > schema.current_version():
        raise InputError(path, f"the store has format version {version}, from a newer widthbench: upgrade to open it")
    return version


@contextmanager
def _opened(path: Path, read_only: bool, patience_s: float) -> Iterator[DuckDBPyConnection]:
    try:
        with ExitStack() as stack:
            if not read_only:
                path.parent.mkdir(parents=True, exist_ok=True)
            _require_duckdb_file(path)
            # Where no lock file can be made, DuckDB's own lock is enough to read safely.
            if os.access(path.parent, os.W_OK):
                stack.enter_context(FileLock(f"{path.resolve()}.lock", timeout=patience_s))
            if not read_only and not (path.exists() and path.stat().st_size):
                _create(path.resolve())
            yield stack.enter_context(_connect(path, read_only, patience_s))
    except Timeout:
        raise StoreBusy(path) from None
    except OSError as error:
        raise InputError(path, f"cannot open the store: {(error.strerror or '').lower()}") from None
    except duckdb.Error as error:
        raise InputError(path, f"cannot use the store: {str(error).splitlines()[0]}") from None


def _create(path: Path) -> None:
    """Whole or not at all, so that a kill or a full disk leaves no file that would count as damaged."""
    unfinished = path.with_name(f"{path.name}.new")
    for leftover in (unfinished, Path(f"{unfinished}.wal"), Path(f"{path}.wal")):
        leftover.unlink(missing_ok=True)
    with _connect(unfinished, False, 0) as connection:
        schema.migrate(connection, 0)
        connection.execute("CHECKPOINT")
    unfinished.replace(path)


def _require_duckdb_file(path: Path) -> None:
    """DuckDB would open a CSV or SQLite file as if it were a database."""
    if path.exists():
        with path.open("rb") as file:
            start = file.read(12)
        if start and start[8:] != b"DUCK":
            raise InputError(path, "this is not a DuckDB file, or it is damaged")


def _connect(path: Path, read_only: bool, patience_s: float) -> DuckDBPyConnection:
    give_up = time.monotonic() + patience_s
    # A writer shares the machine with solvers that are being timed.
    settings = _SETTINGS if read_only else {**_SETTINGS, "threads": 1}
    while True:
        try:
            return duckdb.connect(path.absolute(), read_only=read_only, config=settings)
        except duckdb.IOException as error:
            if "set lock" not in str(error):
                raise
            if time.monotonic() >= give_up:
                raise StoreBusy(path) from None
            time.sleep(0.05)
