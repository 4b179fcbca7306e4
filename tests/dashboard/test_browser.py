"""The main journeys, in Chromium."""

import csv
import re
from pathlib import Path

import pytest

from tests.support.browser import choose, click_row, served, visit, wait_until_drawn
from tests.support.stores import fill, run

HOSTILE = "<img src=x onerror=alert(1)> ![a](x) **b**"


@pytest.fixture(scope="module")
def url(browser, real_store):
    with served(real_store) as server:
        yield server.url


def downloaded(page, label):
    with page.expect_download() as download:
        page.get_by_test_id("stDownloadButton").filter(has_text=label).first.get_by_role("button").click()
    return download.value.path()


def test_from_the_leaderboard_to_a_solution_that_verifies_and_back(page, url, widthbench):
    visit(page, f"{url}/leaderboard", "Leaderboard")
    rows = list(csv.DictReader(Path(downloaded(page, "CSV")).read_text().splitlines()))
    assert (len(rows), rows[0]["Score"]) == (5, "100")
    assert r"\begin{tabular}" in Path(downloaded(page, "LaTeX")).read_text()

    click_row(page, 1)
    wait_until_drawn(page, "Runs")
    runs = list(csv.DictReader(Path(downloaded(page, "CSV")).read_text().splitlines()))
    click_row(page, 0)
    wait_until_drawn(page, "Instance")
    verdict = widthbench("verify", "mhv", downloaded(page, "Instance"), downloaded(page, "Solution"))
    assert verdict.out.split()[-1] == runs[0]["Value"]
    page.get_by_test_id("stCode").filter(has_text="--only").hover()
    page.get_by_test_id("stCode").filter(has_text="--only").get_by_role("button", name="Copy to clipboard").click()
    assert f"--only={runs[0]['Instance']} --solver={rows[1]['Solver']} " in page.evaluate(
        "navigator.clipboard.readText()"
    )

    page.go_back()
    wait_until_drawn(page, "Runs")


def test_a_view_goes_along_to_other_pages_and_survives_a_reload(page, url):
    visit(page, f"{url}/leaderboard", "Leaderboard")
    page.get_by_role("slider", name="Vertices").first.press("ArrowRight")
    page.get_by_text("mhv: 5 instances").wait_for()
    page.get_by_role("link", name="Parameters").click()
    wait_until_drawn(page, "Parameters")
    choose(page, "A paper's figure", "MHV figure 10")
    wait_until_drawn(page, "Value per vertex by vertices")
    assert "only.n=14&only.n=400" in page.url
    page.reload()
    wait_until_drawn(page, "Value per vertex by vertices")
    assert page.get_by_text("mhv: 5 instances").is_visible()


def test_a_point_of_a_comparison_leads_to_its_instance(page, url):
    visit(page, f"{url}/compare?solvers=greedy&solvers=exact-dp&only.n=400&only.n=400", "Compare")
    assert page.get_by_text("greedy against exact-dp: wins 0, ties 0, losses 1").is_visible()
    page.locator(".stPlotlyChart .point").first.click(force=True, delay=150)
    wait_until_drawn(page, "Instance")
    assert "instance=tree_n400" in page.url


def test_results_appear_as_they_are_stored_and_names_stay_text(page, tmp_path):
    store = tmp_path / "s.duckdb"
    with served(store) as server:
        visit(page, f"{server.url}/leaderboard", "Leaderboard")
        page.get_by_text("There are no results yet").wait_for()
        fill(store, run(HOSTILE, HOSTILE, 9, suite=HOSTILE), run("b", HOSTILE, 4, bound=4, suite=HOSTILE), label="old")
        page.get_by_text(f"REFUTED: b on {HOSTILE}").wait_for()
        page.locator(".legendtext", has_text=HOSTILE).wait_for()
        page.get_by_role("link", name="Regressions").click()
        page.get_by_text("only one label").wait_for()
        fill(store, run(HOSTILE, HOSTILE, 5, suite=HOSTILE), run("b", HOSTILE, 4, suite=HOSTILE), label=HOSTILE)
        page.get_by_text("REGRESSION", exact=True).wait_for()
        wait_until_drawn(page, "Regressions")
        click_row(page, 0)
        page.get_by_text(f"{HOSTILE}, seed 1: from 9 to 5").wait_for()
        assert not page.locator("img[src=x]").count()


def test_the_report_draws_its_charts_from_the_file_alone(page, real_store, widthbench, scratch):
    assert widthbench("report", "--db", real_store).status == 0
    page.goto((scratch / "widthbench-report.html").as_uri())
    page.locator("figure:last-of-type .main-svg").first.wait_for()
    assert page.locator("figure .plot-container").count() == page.locator("figure").count() >= 11
    table = page.locator("table", has_text="Times best").first
    table.get_by_text("Solver", exact=True).click()
    names = table.locator("tbody tr td:nth-child(3)").all_inner_texts()
    assert names == ["exact-dp", "greedy", "tuple-dp:W=2", "tuple-dp:W=8", "tuple-dp:W=128"]


def test_a_chart_becomes_a_picture_of_a_column_s_width(browser, real_store, widthbench, scratch):
    pytest.importorskip("kaleido")
    assert widthbench("plot", "cactus", "--db", real_store, "--problem", "mhv", "--output", "c.pdf").status == 0
    width_pt = float(re.search(rb"/MediaBox \[0 0 ([\d.]+)", (scratch / "c.pdf").read_bytes())[1])
    assert width_pt == pytest.approx(3.4 * 72, abs=1)
