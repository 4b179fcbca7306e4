"""The store's tables and views, and the steps from each format version to the next.

To change the format, append a migration; never edit one that has been released. Views hold no data, so they are
written once, as they are today, and made again after every migration.
"""

from duckdb import CatalogException, DuckDBPyConnection

_VERSION_1 = """
CREATE TABLE store_format (version INTEGER NOT NULL);
INSERT INTO store_format VALUES (0);
CREATE TABLE batches (
    batch_id TEXT NOT NULL, label TEXT NOT NULL, started_at TIMESTAMP NOT NULL, code_fingerprint TEXT NOT NULL,
    git_commit TEXT, git_dirty BOOLEAN, machine TEXT NOT NULL, hardware JSON NOT NULL, libraries JSON NOT NULL,
    jobs INTEGER NOT NULL, arguments JSON NOT NULL
);
CREATE TABLE instances (
    instance_id TEXT NOT NULL, problem TEXT NOT NULL, maximise BOOLEAN NOT NULL, name TEXT NOT NULL,
    family TEXT NOT NULL, digest TEXT NOT NULL, n BIGINT NOT NULL, m BIGINT NOT NULL, features JSON NOT NULL,
    generator JSON NOT NULL
);
CREATE TABLE known_values (instance_id TEXT NOT NULL, revision BIGINT NOT NULL, value BIGINT, kind TEXT, source TEXT);
CREATE TABLE runs (
    run_id BIGINT NOT NULL, batch_id TEXT NOT NULL, run_key TEXT NOT NULL, slot_key TEXT NOT NULL,
    superseded BOOLEAN NOT NULL DEFAULT false, suite TEXT NOT NULL, instance_id TEXT NOT NULL, solver TEXT NOT NULL,
    parameters JSON NOT NULL, solver_fingerprint TEXT NOT NULL, seed BIGINT NOT NULL, time_limit_s DOUBLE NOT NULL,
    memory_limit_mb BIGINT NOT NULL, status TEXT NOT NULL, value BIGINT, bound BIGINT, solve_s DOUBLE, cpu_s DOUBLE,
    peak_mb DOUBLE, started_at TIMESTAMP NOT NULL, message TEXT, decomposition_width BIGINT, decomposition_s DOUBLE,
    decomposition_bags BIGINT, decomposition_digest TEXT, repeatable BOOLEAN NOT NULL, machine TEXT NOT NULL,
    processor TEXT NOT NULL, probe_s DOUBLE, cut_short BOOLEAN NOT NULL
);
CREATE TABLE instance_files (instance_id TEXT NOT NULL, gzip BLOB NOT NULL);
CREATE TABLE solutions (run_id BIGINT NOT NULL, gzip BLOB NOT NULL);
CREATE TABLE certificates (run_id BIGINT NOT NULL, gzip BLOB NOT NULL);
CREATE TABLE traces (run_id BIGINT NOT NULL, seconds DOUBLE NOT NULL, value BIGINT, bound BIGINT);
"""

_VERSION_2 = """
ALTER TABLE runs ADD COLUMN exit_status INTEGER;
ALTER TABLE runs ADD COLUMN abnormal BOOLEAN;
ALTER TABLE runs ADD COLUMN queued_s DOUBLE;
ALTER TABLE runs ADD COLUMN load DOUBLE;
ALTER TABLE runs ADD COLUMN defaults TEXT;
ALTER TABLE runs ADD COLUMN invocation TEXT;
ALTER TABLE runs ADD COLUMN origin TEXT;
ALTER TABLE batches ADD COLUMN baseline_for TEXT;
ALTER TABLE batches ADD COLUMN commit_rank BIGINT;
CREATE TABLE plans (
    batch_id TEXT NOT NULL, label TEXT NOT NULL, run_count BIGINT NOT NULL, started_at TIMESTAMP NOT NULL,
    machine TEXT NOT NULL, pid BIGINT NOT NULL
);
CREATE TABLE logs (run_id BIGINT NOT NULL, stdout_gzip BLOB, stderr_gzip BLOB);
CREATE TABLE run_metrics (run_id BIGINT NOT NULL, name TEXT NOT NULL, value DOUBLE NOT NULL);
CREATE TABLE reported (
    label TEXT NOT NULL, problem TEXT NOT NULL, instance TEXT NOT NULL, solver TEXT NOT NULL, value BIGINT,
    solve_s DOUBLE, time_limit_s DOUBLE, optimal BOOLEAN NOT NULL, source TEXT NOT NULL, imported_at TIMESTAMP NOT NULL
);
CREATE TABLE instance_labels (instance_id TEXT NOT NULL, gzip BLOB NOT NULL);
CREATE TABLE requests (
    label TEXT NOT NULL, suite TEXT NOT NULL, solver TEXT NOT NULL, solver_fingerprint TEXT NOT NULL,
    asked_at TIMESTAMP NOT NULL
);

-- Version 1 told of an abnormal ending in the message, unless the time limit had stopped the run.
UPDATE runs SET abnormal = regexp_matches(coalesce(message, ''), '^(exit status|killed by signal)')
WHERE status = 'ok' AND NOT cut_short;
-- It dated the baseline side of `regress --against` a microsecond before the candidate.
UPDATE batches AS old SET baseline_for = new.batch_id FROM batches AS new
WHERE new.started_at = old.started_at + INTERVAL 1 MICROSECOND AND new.arguments = old.arguments;
"""

_VERSION_3 = """
-- Version 2 let `merge` join two problems of one name and opposite directions. The one that came later is set apart.
UPDATE instances SET problem = problem || if(maximise, '-maximised', '-minimised')
WHERE (problem, maximise) NOT IN (SELECT (problem, arg_min(maximise, rowid)) FROM instances GROUP BY problem);
"""

RUN_TABLES = ("runs", "traces", "solutions", "certificates", "logs", "run_metrics")
INSTANCE_TABLES = ("instances", "instance_files", "instance_labels")
TABLES = ("batches", "requests", "plans", "reported", "known_values", *INSTANCE_TABLES, *RUN_TABLES)
MIGRATIONS = [_VERSION_1, _VERSION_2, _VERSION_3]
"""Entry i takes a store from version i to version i + 1. Version 0 is a file without tables."""

_VIEWS = """
-- For each problem and instance content: the best value that was checked or is known, and any known optimum.
-- Of the known values only the latest revision counts, and a NULL there withdraws the earlier ones.
CREATE OR REPLACE VIEW best_values AS
SELECT problem, digest,
    CASE WHEN maximise THEN max(value) ELSE min(value) END AS best,
    CASE WHEN maximise THEN max(checked) ELSE min(checked) END AS best_checked,
    CASE WHEN maximise THEN min(optimum) ELSE max(optimum) END AS known_optimum
FROM instances JOIN (
    SELECT instance_id, unnest([min(value), max(value)]) AS value, unnest([min(value), max(value)]) AS checked,
        NULL::BIGINT AS optimum
    FROM runs WHERE status = 'ok' GROUP BY instance_id
    UNION ALL
    SELECT instance_id, value, NULL, CASE WHEN kind = 'optimum' THEN value END
    FROM known_values JOIN instances USING (instance_id)
    QUALIFY revision = max(revision) OVER (PARTITION BY problem, digest)
) USING (instance_id)
GROUP BY problem, digest, maximise;

CREATE OR REPLACE VIEW run_details AS
SELECT runs.* EXCLUDE (superseded), label, arguments, batches.started_at AS batch_started_at,
    baseline_for, git_commit, git_dirty,
    problem, maximise, name AS instance, family, digest, n, m, features, generator, best, best_checked, known_optimum,
    coalesce(CASE WHEN maximise THEN bound < best ELSE bound > best END, false) AS refuted,
    coalesce(value = bound AND value = best, false) AS optimal
FROM runs JOIN batches USING (batch_id) JOIN instances USING (instance_id) LEFT JOIN best_values USING (problem, digest)
WHERE NOT superseded;

CREATE OR REPLACE VIEW results AS
SELECT label, suite, problem, instance, n, m, solver, seed, time_limit_s, status, value, bound, optimal,
    solve_s, cpu_s, peak_mb, machine, started_at,
    nullif(concat_ws('; ', CASE WHEN refuted THEN format(
        'refuted: the bound is {}, but {} is {}', bound, best, if(best = best_checked, 'attained', 'given as known')
    ) END, message), '') AS message,
    exit_status
FROM run_details;

CREATE OR REPLACE VIEW metrics AS
SELECT label, problem, instances.name AS instance, solver, seed, run_metrics.name, run_metrics.value,
    suite, time_limit_s
FROM run_metrics JOIN runs USING (run_id) JOIN batches USING (batch_id) JOIN instances USING (instance_id)
WHERE NOT superseded;
"""


def current_version() -> int:
    return len(MIGRATIONS)


def stored_version(connection: DuckDBPyConnection) -> int | None:
    """Return None for a database that is not a store."""
    try:
        return max(
            (version for (version,) in connection.execute("SELECT version FROM store_format").fetchall()), default=None
        )
    except CatalogException:
        # Listing the tables takes a quarter of the time that opening a store does, so it comes second.
        return None if connection.execute("SHOW TABLES").fetchall() else 0


def migrate(connection: DuckDBPyConnection, version: int) -> None:
    """Use one transaction, so that a failure leaves the store as it was."""
    connection.begin()
    for statements in MIGRATIONS[version:]:
        connection.execute(statements)
    connection.execute(_VIEWS)
    connection.execute("UPDATE store_format SET version = ?", [current_version()])
    connection.commit()
