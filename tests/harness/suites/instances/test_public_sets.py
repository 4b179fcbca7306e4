"""Public sets, from a folder and from a server on loopback."""

import io
import lzma
import tarfile
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import networkx as nx
import pytest

from harness.formats.tables.known_values import KnownValue
from harness.suites.instances import downloads
from harness.suites.instances.public_sets import PublicSet, Published, public_sets
from harness.suites.suite_files import find_suite, read_suites
from solvers.graph import Graph
from tests.support.graph_files import pace

CYCLE, PATH = (nx.convert_node_labels_to_integers(make(6), 1) for make in (nx.cycle_graph, nx.path_graph))
FILES = {
    "top/gr/exact/ex001.gr.xz": lzma.compress(pace(CYCLE).encode()),
    "top/gr/exact/ex002.gr": pace(PATH).encode(),
    "top/gr/heuristic/he001.gr": pace(PATH).encode(),
    "top/gr/exact/../../../../ex003.gr": pace(PATH).encode(),
    "top/README.md": b"",
}
RUN = ["run", "pace2017-exact", "--solver", "min-fill", "--label", "one"]


def archive(files):
    stream = io.BytesIO()
    with tarfile.open(fileobj=stream, mode="w:gz") as tar:
        for name, content in files.items():
            member = tarfile.TarInfo(name)
            member.size = len(content)
            tar.addfile(member, io.BytesIO(content))
    return stream.getvalue()


@pytest.fixture
def cache(monkeypatch, scratch):
    """Empty, and the set's one listed graph is a cycle."""
    entry = Published(Graph.from_networkx(CYCLE).digest, KnownValue(2, "optimum", "a test"))
    monkeypatch.setattr(PublicSet, "entries", lambda _: {"ex001": entry})
    monkeypatch.setattr(downloads, "cache_directory", lambda: scratch / "cache")
    return scratch / "cache" / "sets"


@pytest.fixture
def server(monkeypatch, cache):
    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            running.asked.append(self.path)
            self.send_response(running.status)
            self.send_header("Content-Length", len(running.body) + running.lacking)
            self.end_headers()
            self.wfile.write(running.body)

        def log_message(self, *_):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as running:
        running.asked, running.status, running.body, running.lacking = [], 200, archive(FILES), 0
        monkeypatch.setenv("WIDTHBENCH_MIRROR", f"http://127.0.0.1:{running.server_port}")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        threading.Thread(target=running.serve_forever, args=[0.02]).start()
        yield running
        running.shutdown()


def test_a_set_is_downloaded_once_with_its_sibling_and_carries_its_optima(widthbench, server, cache, sql):
    assert "pace2017-exact" in widthbench("suites").out and not server.asked
    done = widthbench(*RUN)
    assert (done.status, "Downloading pace2017-exact" in done.err) == (0, True)
    assert sql("SELECT instance, value, known_optimum FROM run_details ORDER BY 1") == [
        ("ex001", 2, 2),
        ("ex002", 1, None),
    ]
    assert widthbench(*RUN).status == widthbench("run", "pace2017-heuristic", "--dry-run").status == 0
    assert server.asked == ["/PACE-challenge/Treewidth-PACE-2017-instances/archive/HEAD.tar.gz"]
    assert not list(Path().rglob("ex003.gr"))


@pytest.mark.parametrize(
    ("fault", "reason"),
    [
        ({"status": 404}, "Not Found"),
        ({"lacking": 100}, "the connection broke off"),
        ({"body": archive(FILES)[:-30]}, "cannot download"),
        ({"body": b"<html>Please log in</html>"}, "Not a gzipped file"),
        ({"body": archive({"top/README.md": b""})}, "its files are not in the archive"),
        ({"body": archive({"top/gr/exact/ex001.gr": pace(PATH).encode()})}, "ex001.gr fails its checksum"),
    ],
)
def test_a_failed_download_keeps_nothing_and_says_what_to_fetch(widthbench, server, cache, fault, reason):
    vars(server).update(fault)
    done = widthbench(*RUN)
    assert done.status == 2
    assert all(part in done.err for part in (reason, "HEAD.tar.gz", str(cache / "pace2017-exact"), "--data-dir"))
    assert [path.name for path in cache.iterdir()] == ["lock"]
    vars(server).update(status=200, lacking=0, body=archive(FILES))
    assert widthbench(*RUN, "--dry-run").status == 0


@pytest.mark.parametrize(
    ("suite", "file", "origin"),
    [
        ("pace2023", "tiny001.gr", "pacechallenge.org/2023"),
        ("pace2020", "heur_001.gr", "HEAD.tar.gz"),
        ("pace2023-exact", "exact_002.gr", "chistopher/twinwidth/archive/4558f39a58"),
    ],
)
def test_offline_the_files_can_be_put_where_the_message_says(widthbench, cache, suite, file, origin):
    done = widthbench("run", suite, "--dry-run")
    assert (done.status, origin in done.err, str(cache / suite) in done.err) == (2, True, True)
    (cache / suite).mkdir(parents=True)
    (cache / suite / file).write_text(pace(PATH))
    assert widthbench("run", suite, "--dry-run").status == 0


def test_a_local_file_that_is_another_graph_runs_without_the_known_value(widthbench, cache, sql):
    Path("data").mkdir()
    assert "no files of pace2017-exact here" in widthbench(*RUN, "--data-dir", "data").err
    Path("data/ex001.gr").write_text(pace(PATH))
    assert "is not the published graph" in widthbench(*RUN, "--data-dir", "data").err
    assert sql("SELECT value, known_optimum FROM run_details") == [(1, None)]


def test_each_set_has_a_suite_and_checksums():
    for name, one in public_sets().items():
        assert read_suites(find_suite(name), lambda _: None)[0].problem == one.problem
        assert all(
            (len(entry.checksum) == 32 or entry.known) and one.has_file(Path(f"{key}.gr"))
            for key, entry in one.entries().items()
        )


@pytest.mark.parametrize(
    ("name", "count", "instance", "value"),
    [
        ("pace2017-exact", 200, "ex002", 49),
        ("pace2017-bonus", 91, "Promedus_27_15", 13),
        ("pace2020", 364, "heur_089", 134),
        ("pace2020", 364, "heur_153", 166),
        ("pace2023-exact", 100, "exact_002", 6),
        ("pace2023", 110, "exact_002", 6),
    ],
)
def test_every_published_value_is_shipped_with_its_source(name, count, instance, value):
    known = {key: entry.known for key, entry in public_sets()[name].entries().items() if entry.known}
    assert (len(known), known[instance].value, all(one.source for one in known.values())) == (count, value, True)


def test_a_graph_without_a_checksum_is_scored_against_its_value(widthbench, sql):
    Path("data").mkdir()
    Path("data/ex002.gr").write_text(pace(nx.convert_node_labels_to_integers(nx.complete_graph(50), 1)))
    assert widthbench(*RUN, "--data-dir", "data").status == 0
    assert sql("SELECT value, known_optimum FROM run_details") == [(49, 49)]


@pytest.mark.parametrize(
    ("name", "files", "known"),
    [("pace2017-exact", 100, 100), ("pace2017-bonus", 50, 45), ("named-graphs", 105, 105), ("pace2020", 55, 55)],
)
def test_a_folder_of_several_sets_serves_each(public_instances, name, files, known):
    (suite,) = read_suites(find_suite(name), lambda _: public_instances)
    assert (len(suite.sources), len(suite.known), suite.notes) == (files, known, [])
