"""A store of a million made-up runs: 20 variants on generated instances under two labels, each with a trace."""

import duckdb

from tests.support.stores import fill, run

_MULTIPLY = """
INSERT INTO batches SELECT * REPLACE (
    'second' AS batch_id, 'second' AS label, started_at + INTERVAL 1 DAY AS started_at
) FROM batches;
INSERT INTO instances SELECT * EXCLUDE (i) REPLACE (
    md5('i' || i) AS instance_id, 'graph_' || i AS name, md5('d' || i) AS digest, 'family-' || i % 3 AS family,
    200 + i % 800 AS n, json_object('density', (i % 97) / 100, 'k', 3, 'q', (1 + i % 9) / 10) AS features,
    json_object('p', (i % 5) / 10, 'seed', i) AS generator
) FROM instances, range({instances}) AS numbers(i);
INSERT INTO runs SELECT * EXCLUDE (i) REPLACE (
    i + 2 AS run_id, md5('k' || i) AS run_key, md5('s' || i) AS slot_key, i // 20 // {instances} // {labels} AS seed,
    if(i // 20 // {instances} % {labels} = 0, 'second', batch_id) AS batch_id,
    md5('i' || i // 20 % {instances}) AS instance_id, 'solver-' || i % 4 || ':W=' || (8 << (i % 20 // 4)) AS solver,
    md5('f' || i % 20) AS solver_fingerprint, 100 + (hash(i) % 50)::BIGINT + i % 20 AS value, random() AS solve_s,
    if(i % 3 = 0, 168, NULL) AS bound, 20 + random() AS peak_mb, i // 20 % {instances} % 30 AS decomposition_width
) FROM runs, range(1000000) AS numbers(i) ORDER BY hash(i + 1);
DELETE FROM runs WHERE run_id = 1;
INSERT INTO traces SELECT run_id, solve_s / (1 + 3 * i), value - 10 * i, NULL FROM runs, range(3) AS numbers(i)
ORDER BY run_id;
"""


def million_runs(path, instances, labels=1):
    """Seeds make up the million."""
    with duckdb.connect(fill(path, run("a", "g", 1))) as connection:
        connection.execute(_MULTIPLY.format(instances=instances, labels=labels))
    return path
