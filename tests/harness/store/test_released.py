"""Each released format version has a store here, with its `results` as that release exported them. Edit neither."""

import gzip
import json
import lzma
from pathlib import Path

import duckdb
import pytest

from harness.store import schema
from widthbench import results

RELEASED = Path(__file__).with_name("released")


@pytest.fixture(params=range(1, schema.current_version() + 1))
def expected(request, scratch):
    packed = (RELEASED / f"version-{request.param}.duckdb.xz").read_bytes()
    Path("widthbench.duckdb").write_bytes(lzma.decompress(packed))
    return json.loads((RELEASED / f"version-{request.param}.json").read_text())


@pytest.mark.parametrize("store", ["widthbench.duckdb", "merged.duckdb"])
def test_its_results_are_as_they_were(widthbench, expected, store):
    assert widthbench("merge", "widthbench.duckdb", "--db", "merged.duckdb").status == 0
    assert widthbench("export", "now.json", "--db", store).status == 0
    rows = json.loads(Path("now.json").read_text())
    assert [{key: row[key] for key in expected[0]} for row in rows] == expected


def test_its_solutions_and_certificates_still_verify(widthbench, expected, sql):
    assert widthbench("report", "--output", "report.html").status == 0
    rows = sql(
        "SELECT problem, value, instance_files.gzip, solutions.gzip, certificates.gzip FROM run_details "
        "JOIN instance_files USING (instance_id) JOIN solutions USING (run_id) LEFT JOIN certificates USING (run_id) "
        "WHERE run_id IN (SELECT run_id FROM traces)"
    )
    assert len(rows) == sum(row["status"] == "ok" for row in expected)
    for problem, value, *files in rows:
        for name, content in zip(("instance", "solution", "proof"), files, strict=True):
            Path(name).write_bytes(gzip.decompress(content) if content else b"")
        done = widthbench("verify", problem, "instance", "solution", *["--certificate", "proof"] * bool(files[2]))
        assert done.out.split()[-1] == str(value)


def test_it_takes_more_runs_and_judges_its_labels(widthbench, expected, sql):
    Path("g.gr").write_text("p tw 2 1\n1 2\n")
    assert widthbench("run", "--problem", "treewidth", "g.gr", "--solver", "min-degree").status == 0
    assert sql("SELECT count(*), count(known_optimum) > 0 FROM run_details") == [(len(expected) + 1, True)]
    command = ("regress", "--baseline", "one", "--candidate", "two")
    assert widthbench(*command, "--solver", "rtw", "--solver", "min-degree").status == 0
    assert "could not judge: treewidth wrong" in widthbench(*command).out


@pytest.mark.parametrize("read_only", [True, False])
def test_it_can_be_read_beside_a_connection_of_the_users(expected, read_only):
    with duckdb.connect("widthbench.duckdb", read_only=read_only):
        assert results()["value"].fillna(-1).tolist() == [
            -1 if row["value"] is None else row["value"] for row in expected
        ]
