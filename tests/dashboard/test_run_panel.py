"""One run on the Instance page: its drawing, its message and its logs."""

import gzip
from dataclasses import replace
from pathlib import Path

import pytest

from dashboard.drawings import pictures_of
from dashboard.drawings.hues import hues_of
from harness.analysis.run_records import scale_note
from harness.display.looks import COLOURS
from harness.formats.text.labels import Labels, Naming
from harness.problems.catalogue import PROBLEMS
from harness.running.worker import tasks
from harness.store import details
from solvers.graph import Graph
from solvers.instance import FREE, Instance
from tests.dashboard.test_pages import charts, opened, said
from tests.support.stores import fill, run

RED, BLUE = "#D62728", COLOURS[0]


@pytest.fixture
def store(scratch, monkeypatch):
    monkeypatch.setenv("WIDTHBENCH_DB", str(scratch / "widthbench.duckdb"))
    return scratch / "widthbench.duckdb"


def drawing(name, instance, naming):
    problem = PROBLEMS[name]
    solution = problem.plain_solution(instance)
    written = problem.write_solution(solution, instance, problem.check(instance, solution))
    files = details.Files(written, problem.write_instance(instance), None, naming.as_json())
    return pictures_of(problem, files, instance.graph.vertex_count)[0].figure


def printed(figure):
    texts = [text for trace in figure.data if "text" in (trace.mode or "") for text in trace.text]
    texts += [tag.text for tag in figure.layout.annotations]
    return " ".join([*texts, *(figure.layout.xaxis.labelalias or {}).values()])


def test_a_colour_is_drawn_in_the_hue_that_it_is_named_after():
    naming = Naming(Labels(["Ann", "Bo"]), Labels(["Red", "blue"]))
    figure = drawing("mhv", Instance(Graph(2, [(0, 1)]), [1, 2]), naming)
    (dots,) = (trace for trace in figure.data if trace.text)
    assert (dots.text, dots.marker.color) == (("Ann", "Bo"), (RED, BLUE))
    assert [trace.marker.color for trace in figure.data if trace.name in ("colour Red", "colour blue")] == [RED, BLUE]


def test_other_colours_get_hues_that_look_like_no_named_one():
    assert hues_of(["1", "2"]) == list(COLOURS[:2])
    assert hues_of(["team", "red", "Dark Blue", "#FF8800", "url(x)"]) == [
        COLOURS[2],
        RED,
        "darkblue",
        "#ff8800",
        COLOURS[3],
    ]


@pytest.mark.parametrize("name", PROBLEMS)
@pytest.mark.parametrize("count", [3, 41])
def test_only_a_small_drawing_prints_the_names_and_as_text(name, count):
    names = ["<b>Ann", *(f"v{vertex}" for vertex in range(1, count))]
    graph = Graph(count, [(vertex - 1, vertex) for vertex in range(1, count)])
    instance = Instance(graph, [1] + [FREE] * (count - 1)) if name == "mhv" else Instance(graph)
    texts = printed(drawing(name, instance, Naming(Labels(names))))
    assert [part in texts for part in ("&lt;b&gt;Ann", "v1", "v2")] == [count == 3] * 3


def test_a_drawing_has_the_files_own_weights_and_the_page_gives_the_scale(store, widthbench):
    Path("g.dimacs").write_text("p edge 3 2\ne 1 2\ne 2 3\nn 1 1.25\nn 2 2.5\n")
    widthbench("run", "--problem", "mwis", "g.dimacs", "--command", "printf '250\\n2\\n'")
    app = opened("instance")
    assert {text for trace in charts(app)[0]["data"] for text in trace.get("text", [])} == {
        "1 (1.25)",
        "2 (2.5)",
        "3 (1)",
    }
    assert "They weigh 2.5 of 4.75" in said(app) and "scaled by 100" in said(app)
    assert "Labels" not in [button.proto.label for button in app.get("download_button")]
    assert "scaled by 100" in widthbench("show", "--instance", "g", "--solver", "printf").out


def test_the_scale_is_kept_for_a_shuffled_copy_and_where_the_labels_are_too_large(store, widthbench):
    long = "v" * (tasks.LARGE_FILE_BYTES // 2000)
    Path("g.csv").write_text("source,target\n" + "".join(f"{long}{vertex},hub\n" for vertex in range(2100)))
    Path("w.csv").write_text("vertex,weight\nhub,0.5\n")
    instances = '[[instances]]\nfiles = "g.csv"\nweights = "w.csv"\nshuffle = [false, true]'
    Path("s.toml").write_text(f'problem = "mwis"\n{instances}\n[[solvers]]\nname = "a"\ncommand = ["true"]')
    widthbench("run", "s.toml")
    assert ["scaled by 10 " in scale_note(details.files(store, run_id)) for run_id in (1, 2)] == [True, True]


def test_a_long_log_opens_at_its_end_and_an_older_message_is_cut_down_to_its_ends(store):
    log = "".join(f"\x1b[31mline {number}\x1b[0m\n" for number in range(99)) + "\x1b]0;title\x07 1%\r99%\r\nfatal"
    crash = run("a", "g", None, status="crash", message=f"exit status 3: {log}")
    fill(store, replace(crash, logs_gzip=(None, gzip.compress(log.encode()))))
    app = opened("instance")
    assert "crash: exit status 3: line 0 ... fatal" in said(app)
    (box,) = (block for block in app.main if getattr(getattr(block, "proto", None), "autoscroll", False))
    assert box.code[0].value.splitlines()[-3:] == ["line 98", "99%", "fatal"]
