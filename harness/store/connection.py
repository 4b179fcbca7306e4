"""Opens the store for one short piece of work.

In DuckDB a writer locks out other processes' readers, and a reader their writers. So nobody keeps the store open, and
our processes queue on a lock file beside it. Other programs do not know that file, and are waited for.

DuckDB's lock is a POSIX lock, which a process loses when it closes any descriptor of the file. So nothing but DuckDB
opens the store here, and not even DuckDB while the user's own code in this process has it open.
"""

import errno
import os
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path

import duckdb
from duckdb import DuckDBPyConnection
from filelock import FileLock, Timeout

from harness.errors import EmptyStore, InputError
from harness.store import schema

PATIENCE_S = 20.0
_MIGRATION_PATIENCE_S = 2.0
_SETTINGS: dict[str, str | bool | int | float | list[str]] = {
    # The file stays readable by the same DuckDB versions, whichever one writes it.
    "storage_compatibility_version": "v1.4.0",
    "autoinstall_known_extensions": False,
}
_OUTER: ContextVar[tuple[Path, DuckDBPyConnection] | None] = ContextVar("outer", default=None)


class StoreBusy(InputError):
    def __init__(self, path: Path) -> None:
        super().__init__(path, "another program holds the store open: close it there")


class _HeldHere(StoreBusy):
    """By a connection of the user's in this very process."""


@contextmanager
def reading(path: Path) -> Iterator[DuckDBPyConnection]:
    """An older store is migrated. Where that or opening it is not possible, a copy serves.

    Within another `reading` of the same store it shares that connection, since opening one takes 30 ms.
    """
    if (outer := _OUTER.get()) and outer[0] == path:
        yield outer[1]
        return
    with _up_to_date(path) as connection:
        token = _OUTER.set((path, connection))
        try:
            yield connection
        finally:
            _OUTER.reset(token)


@contextmanager
def _up_to_date(path: Path) -> Iterator[DuckDBPyConnection]:
    with suppress(_HeldHere), _read_as_it_is(path) as (connection, version):
        if version == schema.current_version():
            yield connection
            return
    with ExitStack() as stack:
        try:
            connection = stack.enter_context(writing(path, _MIGRATION_PATIENCE_S))
        except InputError:
            connection = stack.enter_context(writing(stack.enter_context(private_copy(path))))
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
def private_copy(path: Path) -> Iterator[Path]:
    """The store as it is now, in a temporary folder. The original is not migrated, and errors name the original."""
    with tempfile.TemporaryDirectory(prefix="widthbench-") as folder:
        copy = Path(folder, "store.duckdb")
        with ExitStack() as stack:
            # Either lock keeps writers out: ours, or that of the user's connection.
            with suppress(_HeldHere):
                stack.enter_context(_read_as_it_is(path))
            for ending in ("", ".wal"):
                if (part := Path(f"{path.resolve()}{ending}")).exists():
                    _copy_in_another_process(part, Path(f"{copy}{ending}"))
        try:
            yield copy
        except InputError as error:
            if not str(error).startswith(f"{copy}: "):
                raise
            raise InputError(path, str(error).removeprefix(f"{copy}: ")) from None


def _copy_in_another_process(source: Path, target: Path) -> None:
    with target.open("wb") as file:
        done = subprocess.run(["cat", source], stdout=file, stderr=subprocess.PIPE)
    if done.returncode:
        raise InputError(source, f"cannot be copied to {target.parent}: {os.fsdecode(done.stderr).strip()}")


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
    if path.is_dir():
        raise InputError(path, "cannot open the store: it is a directory")
    try:
        with ExitStack() as stack:
            if not read_only:
                path.parent.mkdir(parents=True, exist_ok=True)
            # Where no lock file can be made or locked, DuckDB's own lock is enough to be safe.
            if os.access(path.parent, os.W_OK):
                try:
                    stack.enter_context(FileLock(f"{path.resolve()}.lock", timeout=patience_s))
                except OSError as error:
                    if error.errno not in (errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP):
                        raise
            if _is_open_here(path):
                raise _HeldHere(path)
            if not read_only and not (path.exists() and path.stat().st_size):
                _create(path.resolve())
            yield stack.enter_context(_connect(path, read_only, patience_s))
    except Timeout:
        raise StoreBusy(path) from None
    except OSError as error:
        raise InputError(path, f"cannot open the store: {(error.strerror or '').lower()}") from None
    except duckdb.Error as error:
        if "not a valid DuckDB database file" in str(error):
            raise InputError(path, "this is not a DuckDB file, or it is damaged") from None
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


def _is_open_here(path: Path) -> bool:
    with suppress(OSError):
        status = path.stat()
        for descriptor in Path("/dev/fd").iterdir():
            with suppress(OSError):
                if os.path.samestat(os.fstat(int(descriptor.name)), status):
                    return True
    return False


def _connect(path: Path, read_only: bool, patience_s: float) -> DuckDBPyConnection:
    give_up = time.monotonic() + patience_s
    # A writer shares the machine with solvers that are being timed.
    settings = _SETTINGS if read_only else {**_SETTINGS, "threads": 1}
    while True:
        try:
            # Without the prefix, DuckDB would open a CSV or SQLite file as if it were a database.
            return duckdb.connect(f"duckdb:{path.absolute()}", read_only=read_only, config=settings)
        except duckdb.IOException as error:
            if "set lock" not in str(error):
                raise
            if time.monotonic() >= give_up:
                raise StoreBusy(path) from None
            time.sleep(0.05)
