"""Joins stores. A run is known by its batch, its start and what ran, so merging it again changes nothing."""

from pathlib import Path

from harness.errors import InputError
from harness.store.connection import private_copy, quoted, require_intact, writing
from harness.store.inserts import set_apart_reread
from harness.store.schema import RUN_TABLES

_OTHER = '"merged/source"'
"""DuckDB names the target after its file, and no file can have this name."""
_RUN = "batch_id, started_at, suite, solver, seed, time_limit_s, memory_limit_mb, left(instance_id, 32)"
"""These columns identify a run. Its keys would not, since they change when its label is renamed."""
_MERGE = f"""
INSERT INTO batches BY NAME FROM {_OTHER}.batches ANTI JOIN main.batches USING (batch_id);
INSERT INTO requests FROM {_OTHER}.requests EXCEPT FROM main.requests;
INSERT INTO instances BY NAME FROM {_OTHER}.instances ANTI JOIN main.instances USING (instance_id);
INSERT INTO instance_files BY NAME FROM {_OTHER}.instance_files ANTI JOIN main.instance_files USING (instance_id);
INSERT INTO instance_labels BY NAME FROM {_OTHER}.instance_labels ANTI JOIN main.instance_labels USING (instance_id);

DELETE FROM main.known_values AS ours USING {_OTHER}.known_values AS theirs
WHERE ours.instance_id = theirs.instance_id AND ours.revision < theirs.revision;
INSERT INTO known_values BY NAME FROM {_OTHER}.known_values ANTI JOIN main.known_values USING (instance_id);

INSERT INTO reported FROM {_OTHER}.reported ANTI JOIN main.reported USING (problem, solver, imported_at);
DELETE FROM main.reported WHERE (label, problem, solver, imported_at) NOT IN (
    SELECT (label, problem, solver, max(imported_at)) FROM main.reported GROUP BY label, problem, solver
);

UPDATE main.runs SET superseded = true
WHERE NOT superseded AND ({_RUN}) IN (SELECT ({_RUN}) FROM {_OTHER}.runs WHERE superseded);

CREATE TEMP TABLE renumbered AS
SELECT run_id, (SELECT coalesce(max(run_id), 0) FROM main.runs) + row_number() OVER (ORDER BY run_id) AS new_id
FROM (SELECT run_id, ({_RUN}) AS run FROM {_OTHER}.runs) ANTI JOIN (SELECT ({_RUN}) AS run FROM main.runs) USING (run);
"""
_OPPOSED = f"""
SELECT DISTINCT problem, theirs.maximise
FROM (SELECT DISTINCT problem, maximise FROM main.instances) AS ours JOIN {_OTHER}.instances AS theirs USING (problem)
WHERE ours.maximise != theirs.maximise ORDER BY problem
"""
_COPY = """
INSERT INTO {0} BY NAME
SELECT new_id AS run_id, * EXCLUDE (run_id, new_id) FROM {1}.{0} JOIN renumbered USING (run_id)
"""


def merge(source: Path, target: Path) -> int:
    """Add all of the source's new runs or none, and return their number. The source is not even migrated."""
    if target.exists() and source.exists() and source.samefile(target):
        raise InputError(source, "this is the store to merge into: name another with --db")
    require_intact(target)
    if not source.exists():
        raise InputError(source, "no such file or directory")
    with private_copy(source) as copy:
        require_intact(copy)
        with writing(target) as connection:
            connection.execute(f"ATTACH {quoted(copy)} AS {_OTHER} (READ_ONLY)")
            for problem, maximise in connection.execute(_OPPOSED).fetchall():
                theirs, ours = ("maximise", "minimise") if maximise else ("minimise", "maximise")
                cause = f"its runs of {problem} {theirs}, but those in {target} {ours}, so nothing was merged"
                raise InputError(source, f"{cause}: give one of the two problems another name, and run it again")
            set_apart_reread(connection, f"{_OTHER}.instances")
            connection.execute(_MERGE)
            for table in RUN_TABLES:
                connection.execute(_COPY.format(table, _OTHER))
            ((count,),) = connection.execute("SELECT count(*) FROM renumbered").fetchall()
    return int(count)
