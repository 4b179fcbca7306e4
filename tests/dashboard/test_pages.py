import gzip
import json
import shlex
from dataclasses import replace
from pathlib import Path

import pytest
from streamlit.testing.v1 import AppTest

import dashboard
from dashboard.address import PAGES
from dashboard.presets import PRESETS
from harness.problems.catalogue import PROBLEMS
from tests.support.stores import fill, know, run

APP = str(Path(dashboard.__file__).with_name("app.py"))
MARKUP = "<b>**x**</b> :red[y] $z$"


@pytest.fixture
def store(tmp_path, monkeypatch):
    monkeypatch.setenv("WIDTHBENCH_DB", str(tmp_path / "store.duckdb"))
    return tmp_path / "store.duckdb"


@pytest.fixture
def real(real_store, monkeypatch):
    monkeypatch.setenv("WIDTHBENCH_DB", str(real_store))
    return real_store


def opened(page="leaderboard", query=(), **more):
    app = AppTest.from_file(APP, default_timeout=120)
    if page:
        app.switch_page(f"views/{page}.py")
    app.query_params.update(query, **more)
    return fine(app.run())


def fine(app):
    assert not app.exception
    return app


def charts(app):
    return [json.loads(chart.proto.spec) for chart in app.get("plotly_chart")]


def column(app, name="solver", table=0):
    return app.dataframe[table].value[name].tolist()


def said(app):
    return "\n".join(element.value for kind in ("info", "text", "caption", "error") for element in app.get(kind))


def test_the_leaderboard_agrees_with_the_terminal(real, widthbench):
    app, rows = (
        opened(),
        json.loads(widthbench("leaderboard", "--db", real, "--problem", "mhv", "--format", "json").out),
    )
    assert app.header[0].value == "Leaderboard"
    assert column(app) == [row["solver"] for row in rows]
    for name in ("score", "times_best", "peak_mb"):
        assert column(app, name) == pytest.approx([row[name] for row in rows])


def test_the_sidebar_writes_to_the_url_and_a_new_problem_drops_the_rest(store):
    fill(store, run("a", "g", 4), run("b", "g", 8, suite="other"), run("c", "g", 3, "treewidth"))
    app = fine(opened().selectbox(key="suite").select("other").run())
    assert (column(app), app.query_params) == (["b"], {"suite": "other"})
    app = fine(app.selectbox(key="problem").select("treewidth").run())
    assert (column(app), app.query_params) == (["c"], {"problem": "treewidth"})


@pytest.mark.parametrize(
    ("query", "scores"),
    [
        ({}, [60]),
        ({"only.family": "big"}, [100]),
        ({"only.n": ["5", "20"]}, [40]),
        ({"only.width": ["2", "2"]}, [20]),
        ({"only.generator.p": ["0.2", "1"], "only.family": "made-up"}, [60]),
        ({"only.n": ["nan", "x"], "only.nothing": "1", "problem": "none"}, [60]),
        ({"limits": "1s-64MB"}, [10]),
    ],
)
def test_the_url_filters_the_instances(store, query, scores):
    fill(store, run("a", "g", 2, n=10, decomposition_width=2, generator={"p": 0.1}), run("a", "g", 1, n=10, limit=1))
    fill(
        store,
        run("a", "h", 6, n=20, decomposition_width=3, generator={"p": 0.3}),
        run("a", "i", 10, n=99, family="big"),
    )
    for name in "ghi":
        know(store, name, 10)
    assert column(opened(query=query), "score") == pytest.approx(scores)


def test_records_and_alarms_are_on_the_leaderboard(store):
    fill(store, run("a", "g", 9), run("liar", "g", 4, bound=4), run("c", "g", None, status="invalid", message="why"))
    know(store, "g", 8)
    app = opened()
    assert "2 invalid answers or refuted claims" in app.error[0].value
    assert app.code[0].value.startswith("INVALID: c on g (seed 1): why\nREFUTED: liar on g")
    assert (column(app, "value", 1), column(app, "known", 1), column(app, "message", 2)) == ([9], [8], ["why"])


@pytest.mark.parametrize("page", PAGES)
def test_a_missing_store_says_how_to_fill_it_and_a_damaged_one_what_is_wrong(store, page):
    assert "widthbench run demo" in opened(page).code[0].value
    assert not store.exists()
    store.write_text("something else entirely")
    assert "not a DuckDB file" in said(opened(page))


@pytest.mark.parametrize("page", PAGES)
def test_an_empty_filter_is_a_sentence(real, page):
    assert "No instance passes" in said(opened(page, {"only.family": "tree", "only.n": ["13", "15"]}))


@pytest.mark.parametrize("solvers", [["t:W=1"], ["t:W=1", "t:W=2"]])
@pytest.mark.parametrize("outcome", [{"status": "crash", "solve_s": None}, {"status": "timeout"}, {"solve_s": 0}])
def test_a_single_solver_failures_alone_and_zeros_draw_every_page(store, solvers, outcome):
    for label in ("old", "new"):
        fill(
            store, *(run(one, "g", None if "status" in outcome else 0, n=0, **outcome) for one in solvers), label=label
        )
    pages = {page: opened(page) for page in PAGES}
    assert ("Only one solver" in said(pages["compare"])) == (len(solvers) == 1)
    assert ("No solver has a valid solution" in said(pages["leaderboard"])) == ("status" in outcome)
    assert ("No run found a valid solution" in said(opened(view="instances"))) == ("status" in outcome)
    assert all(said(opened(view=view, at="0.1", rank_by="par2")) for view in ("time", "choice"))
    assert all(said(opened("parameters", preset=key)) for key in ("mhv-7", "mhv-12", "mhv-16", "ranks"))


@pytest.mark.parametrize("page", PAGES)
def test_users_names_never_reach_markdown_or_a_charts_html(store, page):
    for label, value in ((MARKUP, 5), (f"{MARKUP} 2", 4)):
        details = {"suite": MARKUP, "family": MARKUP, "message": MARKUP, "generator": {"name": MARKUP}}
        runs = (
            run(f"{MARKUP}:{MARKUP}={index}{MARKUP}", MARKUP, value + index, bound=1, **details) for index in (1, 2)
        )
        fill(store, *runs, label=label)
    know(store, MARKUP, 1)
    app = opened(page, split="family", across=[f"parameter.{MARKUP}", "generator.name"])
    marked_up = ("markdown", "caption", "header", "subheader", "info", "error", "warning", "success")
    assert not [element for kind in marked_up for element in app.get(kind) if "**x**" in element.value]
    assert app.dataframe or app.main.get("page_link")
    assert not [element for element in app.get("html") if "<b>**x" in element.proto.body]
    assert not [link for link in app.main.get("page_link") if "**x**" in link.proto.label]
    for chart in charts(app):
        assert "<b>**x" not in json.dumps([chart["layout"], [trace | {"legendgroup": ""} for trace in chart["data"]]])


def test_compare_gives_the_commands_verdict_and_the_largest_differences_first(store, widthbench):
    fill(store, *(run(name, f"g{index}", 20 - gap * index) for index in range(8) for name, gap in (("a", 0), ("b", 1))))
    app = opened("compare", solvers=["b", "a"])
    duel = json.loads(widthbench("compare", "b", "a", "--db", store, "--format", "json").out)[0]
    assert f"b against a: wins 0, ties 1, losses 7. {duel['verdict']}" in said(app)
    assert column(app, "instance", 1) == [f"g{index}" for index in range(7, 0, -1)]
    points = charts(app)[0]["data"][1]
    assert sorted(zip(points["x"], points["y"], strict=True)) == [(value, 20) for value in range(13, 21)]
    assert "Choose two or more" in said(fine(app.multiselect(key="solvers").unselect("a").run()))


def test_solvers_without_a_common_instance_are_a_sentence(store):
    fill(store, run("a", "g", 1), run("b", "h", 1))
    assert "not run on any of the same instances" in said(opened("compare", solvers=["a", "b"]))


def test_a_solver_has_one_colour_on_every_page(real):
    colours = set()
    for page in PAGES:
        for chart in charts(opened(page, solvers=["tuple-dp:W=8", "greedy"], across="n")):
            colours |= {
                (page, trace["marker"]["color"]) for trace in chart["data"] if trace.get("legendgroup") == "greedy"
            }
    assert len({page for page, _ in colours}) == 5
    assert len({colour for _, colour in colours}) == 1


def test_w_is_charted_as_a_number_against_quality_time_and_exactness(store):
    fill(store, run("t:W=8", "g", 4), run("t:W=100", "g", 8, bound=8, solve_s=3), run("greedy", "g", 8))
    lines = [(chart["data"][0]["x"], chart["data"][0]["y"]) for chart in charts(opened("parameters"))]
    assert lines == [([8, 100], [50, 100]), ([8, 100], [1, 3]), ([8, 100], [0, 100])]


@pytest.mark.parametrize("key", PRESETS)
def test_each_preset_draws_its_charts_with_named_axes(real, key):
    preset = PRESETS[key]
    drawn = charts(opened("parameters", preset=key, problem=preset.problem or "mhv"))
    assert len(drawn) == (1 if key == "ranks" else len(preset.across) * len(preset.measures))
    for chart in drawn:
        assert chart["layout"]["xaxis"]["title"]["text"] and chart["layout"]["yaxis"]["title"]["text"]
        assert any(number is not None for trace in chart["data"] for number in trace["y"])


def test_a_variant_is_better_or_equal_only_against_solvers_of_other_names(store):
    values = {"tuple-dp:W=8": (4, 6), "tuple-dp:W=64": (9, 7), "greedy": (4, 7), "growth": (3, 5)}
    fill(store, *(run(spec, name, value) for spec in values for name, value in zip("gh", values[spec], strict=True)))
    better, equal = (
        {trace["name"]: trace["y"] for trace in chart["data"]}
        for chart in charts(opened("parameters", preset="mhv-table-4"))
    )
    assert better == {"greedy": [0], "growth": [0], "tuple-dp:W=8": [0], "tuple-dp:W=64": [50]}
    assert equal == {"greedy": [50], "growth": [0], "tuple-dp:W=8": [50], "tuple-dp:W=64": [50]}


def test_every_feature_can_be_an_axis_and_a_split(real):
    app = opened("parameters")
    features = [app.selectbox(key="split").select_index(index).run().query_params["split"] for index in range(1, 14)]
    for feature, other in zip(features, features[::-1], strict=True):
        assert charts(opened("parameters", across=feature, split=other, show=["value", "width", "peak_mb"]))


def test_regressions_give_the_commands_verdict_with_marks_and_repeat_commands(store, widthbench):
    for label, code, value in (("v9", "1", 9), ("v10", "2", 7), ("v11", "2", 7)):
        fill(store, run("a", "g", value, code=code), label=label)
    assert "No regression" in opened("regressions").success[0].value
    app = opened("regressions", baseline="v9", finding="a values")
    assert "REGRESSION" in app.error[0].value and "g, seed 1: from 9 to 7" in said(app)
    assert "--only=g --solver=a" in app.code[0].value
    assert widthbench(*shlex.split(app.code[1].value)[1:]).status == 1
    (chart,) = charts(app)
    assert chart["layout"]["xaxis"]["ticktext"] == ["v9", "v10", "v11"]
    assert [(trace["name"], trace["x"]) for trace in chart["data"][1:]] == [("marked worse", [1])]


def test_large_labels_are_judged_on_request(store):
    for label in ("old", "new"):
        fill(store, *(run("a", "g", 1, seed=seed) for seed in range(10_001)), label=label)
    app = opened("regressions")
    assert "20,002 runs" in said(app) and not app.success
    assert fine(app.button[0].click().run()).success


@pytest.mark.parametrize("problem", PROBLEMS)
def test_a_small_solution_is_drawn_a_large_one_summed_up_and_the_command_repeats_it(
    real, problem, widthbench, monkeypatch
):
    apps = [
        opened("instance", problem=problem, instance=name)
        for name in opened("instance", problem=problem).selectbox(key="instance").options
    ]
    apps.sort(key=lambda app: int(app.metric[0].value.replace(",", "")))
    small, large = (len(chart["data"][0]["x"]) for chart in (charts(apps[0])[0], charts(apps[-1])[0]))
    assert small > 20 and large < (1500 if problem == "twinwidth" else 60)
    for app in (apps[0], apps[-1]):
        value = f"{column(app, 'value')[0]:,.0f}"
        assert any(value in caption.value for caption in app.caption[1:3])
    monkeypatch.chdir(real.parent)
    command = [*shlex.split(apps[0].code[0].value)[1:], "--db", real.parent / f"{problem}.duckdb"]
    assert f"seed 1: ok: {column(apps[0], 'value')[0]:.0f}" in widthbench(*command).out


def test_happy_and_precoloured_vertices_are_marked(real):
    app = opened("instance", instance="tree_n12_k3_q0.3_s1")
    counts = {trace["marker"]["symbol"]: len(trace["x"]) for trace in charts(app)[0]["data"] if "hovertext" in trace}
    assert counts["circle"] + counts["square"] == column(app, "value")[0]
    assert (counts["square"] + counts["square-open"], sum(counts.values())) == (3, 12)


def test_a_drawing_has_the_files_own_labels_as_text(store, widthbench):
    Path("g.csv").write_text("source,target\n<b>Ann</b>,Bo\nBo,Cy\n")
    Path("c.csv").write_text("Bo,red\n")
    widthbench("run", "--problem", "mhv", "g.csv", "--precolours", "c.csv", "--solver", "greedy", "--db", store)
    app = opened("instance")
    hints = {hint for trace in charts(app)[0]["data"] for hint in trace.get("hovertext", [])}
    assert "vertex &lt;b&gt;Ann&lt;/b&gt;: colour red, happy" in hints
    assert "Solution in your labels" in [button.proto.label for button in app.get("download_button")]


def test_every_page_takes_logs_metrics_reported_results_and_a_problem_that_it_does_not_know(store, widthbench):
    for label in ("old", "new"):
        runs = [run(f"s:k={k}", name, k, problem="theirs") for k in (1, 2) for name in "ab"]
        log = gzip.compress(MARKUP.encode())
        fill(store, *(replace(one, logs_gzip=(None, log), metrics={MARKUP: 7}) for one in runs), label=label)
    Path("paper.csv").write_text("instance,solver,value\na,x,0\nb,x,2\n")
    assert widthbench("import", "paper.csv", "--problem", "theirs", "--label", "paper", "--db", store).status == 0
    apps = {page: opened(page) for page in PAGES}
    assert "x (reported)" in column(apps["leaderboard"])
    assert "This result is reported" in said(opened("instance", instance="b", run="-2"))
    app = opened("instance", run="5")
    assert MARKUP in [code.value for code in app.code] and f"{MARKUP}: 7" in said(app)
    assert column(opened("parameters", show=f"metric.{MARKUP}"), f"metric.{MARKUP}") == [7, 7]


def test_two_graphs_of_one_name_are_told_apart_and_an_unknown_name_is_owned_up_to(store):
    fill(store, run("a", "g", 1, digest="1111"), run("a", "g", 2, digest="2222"))
    assert column(opened("instance", instance="g (2222)"), "value") == [2]
    app = opened("instance", instance="h")
    assert "Not among these: h" in said(app) and "This solution is not in the store" in said(app)


def links(app):
    return {link.proto.label.replace("\\", ""): link.proto for link in app.main.get("page_link")}


def test_it_opens_on_an_overview_whose_facts_lead_to_their_details(store):
    fill(store, run("a", "g", 9, bound=9), run("a", "h", 8, bound=12), run("b", "g", 9), run("b", "h", 4), label="old")
    fill(store, run("a", "g", 9, bound=9), run("a", "h", 6, bound=12), run("b", "g", 9), run("b", "h", 4), label="new")
    fill(store, run("c", "g", 3, "treewidth"), run("liar", "g", 4, "treewidth", bound=4))
    app = opened(None)
    assert app.header[0].value == "Overview"
    assert "Each problem has a leader of its own; 1 of 3 instances is proved optimal." in said(app)
    found = links(app)
    assert "instance=h" in found["1 open; widest gap 8 to 12"].query_string
    assert "solvers=a&solvers=b" in found["a leads by 12.5 points"].query_string
    assert "baseline=old&candidate=new" in found[":red[Regression in new]"].query_string
    assert "problem=treewidth" in found[":red[1 invalid answer or refuted claim]"].query_string


def test_the_first_screen_with_a_choice_in_its_address_is_a_leaderboard(store):
    fill(store, run("a", "g", 4), run("c", "g", 3, "treewidth"))
    app = opened(None, problem="treewidth")
    assert (app.header[0].value, column(app)) == ("Leaderboard", ["c"])


def test_the_url_chooses_the_measure_and_the_time_of_the_ranking(store):
    late, prover = run("late", "g", 10, solve_s=9, trace=[(8, 10, None)]), run("prover", "g", 10, bound=10, solve_s=5)
    fill(store, late, prover, run("early", "g", 5, solve_s=0.1))
    assert column(opened()) == ["prover", "late", "early"]
    assert column(opened(rank_by="par2"), "par2_s") == [5, 20, 20]
    app = opened(at="1")
    assert (column(app)[0], "by the solvers' own account" in said(app)) == ("early", True)


@pytest.mark.parametrize("view", ["instances", "time", "choice"])
@pytest.mark.parametrize("problem", ["mhv", "treedepth"])
def test_each_view_of_the_leaderboard_is_drawn_for_several_solvers_and_for_one(real, view, problem):
    app = opened(problem=problem, view=view)
    assert charts(app) or len(app.dataframe) > 2 or "two or more solvers" in said(app)


def test_pages_open_on_the_most_telling_case(store):
    values = {"a": (9, 9), "twin": (9, 9), "c": (9, 3)}
    fill(
        store,
        *(run(solver, name, value) for solver in values for name, value in zip("gh", values[solver], strict=True)),
    )
    assert opened("compare").multiselect(key="solvers").value == ["a", "c"]
    assert opened("instance").selectbox(key="instance").value == "h"


def test_regressions_can_show_only_what_got_worse(store):
    fill(store, run("up", "g", 4, code="1"), run("down", "g", 9, code="1"), label="old")
    fill(store, run("up", "g", 9, code="2"), run("down", "g", 4, code="2"), label="new")
    for switch, solvers in (("off", {"up", "down"}), ("on", {"down"})):
        findings, _, changes = opened("regressions", worse=switch).dataframe
        assert set(findings.value["solver"]) == set(changes.value["solver"]) == solvers
