import csv
import gzip
import io
import json
from dataclasses import replace
from pathlib import Path

import duckdb
import pandas as pd
import pytest

from harness.store import schema
from harness.store.inserts import add_runs
from harness.store.rows import TracePoint
from tests.support.stores import fill, know, provenance, run

ODD = '=HYPERLINK("x"),\n é'


def test_every_format_has_the_results_view(widthbench, sql, scratch):
    fill(scratch / "widthbench.duckdb", run(ODD, "-1", 2**53 + 1), run("b", "g", -1, "treewidth", message="'quoted"))
    for ending in ("parquet", "csv", "json"):
        assert "Wrote 2 runs" in widthbench("export", f"it's.{ending}").out
    columns = [row[0] for row in sql("DESCRIBE results")]
    frame, objects = pd.read_parquet("it's.parquet"), json.loads(Path("it's.json").read_text())
    rows = list(csv.DictReader(io.StringIO(Path("it's.csv").read_text())))

    assert list(frame) == list(objects[0]) == list(rows[0]) == columns
    assert list(frame["solver"]) == [one["solver"] for one in objects] == [ODD, "b"]
    assert (
        list(frame["value"])
        == [one["value"] for one in objects]
        == [int(row["value"]) for row in rows]
        == [2**53 + 1, -1]
    )
    assert (rows[0]["solver"], rows[0]["instance"], rows[1]["message"]) == (f"'{ODD}", "'-1", "''quoted")
    assert widthbench("export", "--problem", "treewidth").out.count("\n") == 2


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["kept.csv", "--label", "frist"], "did you mean 'first'?"),
        (["kept.csv", "--format", "baseline"], "name it with --label"),
        (["results.xlsx"], "say which with --format"),
        (["absent/results.csv"], "cannot be written"),
        (["widthbench.duckdb", "--format", "csv"], "would overwrite the store"),
    ],
)
def test_an_export_that_fails_overwrites_nothing(widthbench, scratch, arguments, message):
    fill(scratch / "widthbench.duckdb", run("a", "g", 5))
    Path("kept.csv").write_text("mine")
    before = {path: path.read_bytes() for path in scratch.iterdir()}
    done = widthbench("export", *arguments)
    assert done.status == 2
    assert message in done.err
    assert {path: path.read_bytes() for path in scratch.iterdir()} == before


def store_of(machine, *values):
    path = Path(f"{machine}'s.duckdb")
    runs = [
        replace(
            one := run("a", f"g{index}", value),
            circumstances=one.circumstances._replace(machine=machine),
            solution_gzip=bytes([value]),
            trace=(TracePoint(0.1, value, None),),
        )
        for index, value in enumerate(values)
    ]
    add_runs(path, provenance(machine=machine), runs, 5)
    return path


WHOLE = """
SELECT machine, run_details.value, gzip, traces.value
FROM run_details JOIN solutions USING (run_id) JOIN traces USING (run_id) ORDER BY ALL
"""


def test_merging_keeps_every_machines_runs_whole_and_once_by_any_route(widthbench, sql):
    one, two = store_of("one", 1, 2), store_of("two", 3)
    before = one.read_bytes()
    assert widthbench("merge", one, two).out.count("Added") == 2
    widthbench("merge", one, "--db", two)
    assert widthbench("merge", two, one).out.count("Added 0 runs") == 2

    assert sql(WHOLE) == [("one", 1, b"\1", 1), ("one", 2, b"\2", 2), ("two", 3, b"\3", 3)]
    assert sql("SELECT (SELECT count(*) FROM batches), (SELECT count(*) FROM instances)") == [(2, 2)]
    assert one.read_bytes() == before


def test_a_later_merge_brings_reruns_and_corrected_known_values_and_an_earlier_copy_undoes_neither(widthbench, sql):
    source = store_of("one", 1, 2)
    know(source, "g0", 9)
    Path("copy.duckdb").write_bytes(source.read_bytes())
    widthbench("merge", source)
    know(store_of("one", 5), "g0", 7)
    widthbench("merge", source, "copy.duckdb")
    assert sql("SELECT instance, value, best FROM run_details ORDER BY ALL") == [("g0", 5, 7), ("g1", 2, 2)]


def test_an_older_source_is_merged_and_left_in_its_format(widthbench, sql, monkeypatch):
    source = store_of("one", 1)
    before = source.read_bytes()
    monkeypatch.setattr(schema, "MIGRATIONS", [*schema.MIGRATIONS, "ALTER TABLE runs ADD COLUMN extra INT DEFAULT 7"])
    assert widthbench("merge", source).status == 0
    assert sql("SELECT extra FROM runs") == [(7,)]
    assert source.read_bytes() == before


def test_what_cannot_be_merged_is_named_and_changes_nothing(widthbench):
    target, newer = store_of("one", 1), store_of("two", 2)
    with duckdb.connect(newer) as connection:
        connection.execute("UPDATE store_format SET version = 99")
    before = target.read_bytes()
    for source, message in (
        (newer, "newer widthbench"),
        ("absent", "no such file"),
        (target, "the store to merge into"),
    ):
        done = widthbench("merge", source, "--db", target)
        assert done.status == 2
        assert f"{source}: " in done.err
        assert message in done.err
    assert target.read_bytes() == before


def test_an_instance_is_stored_once_unless_it_is_large_and_a_merge_carries_it(widthbench, sql):
    Path("small.gr").write_text("c any spelling\np tw 3 2\n3 2\n1 2\n")
    Path("large.gr").write_text("p tw 99999 99998\n" + "".join(f"{end} {end + 1}\n" for end in range(1, 99999)))
    command = (
        "run",
        "--problem",
        "treewidth",
        "small.gr",
        "large.gr",
        "--solver",
        "min-degree",
        "--seed=1",
        "--seed=2",
    )
    widthbench(*command, "--db", "first.duckdb")
    widthbench("merge", "first.duckdb")
    assert [gzip.decompress(packed) for (packed,) in sql("SELECT gzip FROM instance_files")] == [
        b"p tw 3 2\n1 2\n2 3\n"
    ]
    widthbench(*command, "--label", "again", "--keep-large-solutions")
    assert sql("SELECT count(*) FROM instance_files") == [(2,)]
