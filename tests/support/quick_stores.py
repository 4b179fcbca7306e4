"""Opens stores in a tenth of the time, for the many tests whose subject is not how a store is opened.

Most of DuckDB's 30 ms go into starting an engine. Here a running engine attaches the file, which takes the same lock
and runs the same SQL. conftest.py names the tests that do without this, as all real processes do.
"""

from contextlib import suppress
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import duckdb

from harness.store import connection as store
from harness.store import schema

_CONNECT, _CREATE = store._connect, store._create
_IDLE_ENGINES = []


def _files_in(engine):
    names = engine.execute("SELECT database_name FROM duckdb_databases() WHERE path IS NOT NULL").fetchall()
    return ['"' + name.replace('"', '""') + '"' for (name,) in names]


class _Attached:
    def __init__(self, engine):
        self._engine, (self._name,) = engine, _files_in(engine)
        self._connection = self.cursor()

    def cursor(self):
        cursor = self._engine.cursor()
        cursor.execute(f"USE {self._name}")
        return cursor

    def __getattr__(self, name):
        return getattr(self._connection, name)

    def __enter__(self):
        return self

    def __exit__(self, error, *_):
        self._connection.close()
        if error:
            self._engine.close()
            return
        for name in _files_in(self._engine):
            self._engine.execute(f"DETACH {name}")
        _IDLE_ENGINES.append(self._engine)


def connect(path, read_only, patience_s):
    """Whatever goes wrong, such as a lock or a damaged file, is left to the real function."""
    try:
        engine = _IDLE_ENGINES.pop()
    except IndexError:
        # Without threads of its own, since tests fork.
        engine = duckdb.connect(config=store._SETTINGS | {"threads": 1})
    with suppress(duckdb.Error):
        engine.execute(f"ATTACH {store.quoted(path.absolute())} (TYPE duckdb, READ_ONLY {read_only})")
        return _Attached(engine)
    engine.close()
    return _CONNECT(path, read_only, patience_s)


@cache
def _empty_store(_version):
    with TemporaryDirectory() as folder:
        _CREATE(path := Path(folder, "empty.duckdb"))
        return path.read_bytes()


def create(path):
    path.write_bytes(_empty_store(schema.current_version()))
