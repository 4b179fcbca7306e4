"""Clicks, Back and Forward in Chromium. A page must always show what a fresh load of its URL shows."""

import random
import subprocess
import threading
from contextlib import contextmanager, suppress
from urllib.parse import urlsplit

import pytest

from tests.support.browser import LAPTOP, choose, click_row, open_list, served, visit, wait_until_drawn
from tests.support.processes import wait_for
from tests.support.stores import fill, plan, run

# Up to 49 for a longer walk: Chromium keeps 50 entries.
STEPS = 5
MENU = ("Overview", "Leaderboard", "Compare", "Parameters", "Regressions", "Instance")
VIEW = """() => {
    const all = (selector, read) => [...document.querySelectorAll(selector)].map(read);
    return {
        texts: all('h2, h3, [data-testid=stText], [data-testid=stAlert], .stMultiSelect', one => one.textContent),
        boxes: all('.stSelectbox input', one => one.value),
        sliders: all('[data-testid=stSliderThumbValue]', one => one.textContent),
        chosen: all('[role=radio], [role=switch]', one => one.checked ?? one.ariaChecked),
        links: all('.stPageLink a', one => one.getAttribute('href')),
        charts: all('.js-plotly-plot', one => JSON.stringify(one.data?.map(({name, x, y}) => [name, x, y]))),
    };
}"""

# The page's timer looks at the store just as the server turns to another page.
UNTIMELY_LOOK = """{
    const start = setInterval;
    let look;
    window.setInterval = (act, milliseconds) => start(milliseconds >= 2000 ? (look = act) : act, milliseconds);
    navigation.addEventListener('navigate', () => look?.(), {once: true});
}"""


def add_label(store, label, problems=("mhv", "treewidth"), shift=0):
    runs = (
        run(solver, f"g{size}", 10 + size + (size + shift) * rank % 5, problem, "ab"[size % 2], n=10 * size)
        for problem in problems
        for rank, solver in enumerate(("t:W=1", "t:W=2", "other"))
        for size in range(1, 7)
    )
    fill(store, *runs, label=label)


def made_up(store):
    """The Regressions page opens on treewidth, which has the most labels, and the others on mhv."""
    add_label(store, "v1", ["treewidth"])
    add_label(store, "v2", shift=1)
    add_label(store, "v3", shift=2)
    return store


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    return made_up(tmp_path_factory.mktemp("navigation") / "s.duckdb")


@pytest.fixture(scope="module")
def url(browser, store):
    with served(store) as server:
        yield server.url


@contextmanager
def touched(store):
    """Make a page that follows the store draw itself anew at every look."""
    done = threading.Event()

    def touch():
        while not done.wait(0.5):
            store.touch()

    thread = threading.Thread(target=touch)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()


def title_of(address):
    return urlsplit(address).path.strip("/").capitalize() or "Overview"


def address_of(page):
    return page.evaluate("location.href")


def entries(page):
    return page.evaluate("navigation.entries().map(entry => entry.url)")


def menu(page, title):
    return page.get_by_test_id("stSidebar").get_by_role("link", name=title)


def problem_of(page):
    return page.get_by_role("combobox", name="Problem").input_value()


class Walk:
    """A user who clicks at random, beside a model of the browser's history and of what each URL shows."""

    def __init__(self, page, fresh, start, seed):
        self.page, self.fresh, self.random = page, fresh, random.Random(seed)
        self.history, self.position, self.views = [start], 0, {}
        visit(page, start, title_of(start))

    def step(self):
        page, title = self.page, title_of(self.history[self.position])
        moves = [self.open_a_page] * 2 + [self.back] * 3 * (self.position > 0)
        moves += [self.forward] * 3 * (self.position < len(self.history) - 1)
        moves += [self.choose, self.choose] * (title != "Overview")
        moves += [self.slide] * bool(page.get_by_role("slider").count())
        moves += [self.switch_tab] * bool(page.get_by_role("radio").count())
        moves += [self.follow_a_row] * 2 * bool(page.get_by_text("Click a row for").count() and self.rows_lead_away())
        self.random.choice([*moves, self.toggle])()
        self.check()

    def check(self):
        address = self.history[self.position]
        with suppress(AssertionError):
            wait_for(lambda: self.page.evaluate(VIEW) == self.view_of(address), 60)
        assert self.page.evaluate(VIEW) == self.view_of(address)
        wait_until_drawn(self.page, title_of(address))
        assert (entries(self.page), address_of(self.page)) == (self.history, address)

    def view_of(self, address):
        if address not in self.views:
            visit(self.fresh, address, title_of(address))
        # Parts of a page may still have been loading at the first look.
        if address not in self.views or self.fresh.url == address:
            self.views[address] = self.fresh.evaluate(VIEW)
        return self.views[address]

    def expect_an_entry(self, title=None):
        before = self.history[self.position]
        title = title or title_of(before)
        wait_for(lambda: (now := address_of(self.page)) != before and title_of(now) == title, 60)
        self.position += 1
        self.history[self.position :] = [address_of(self.page)]

    def open_a_page(self):
        here = title_of(address_of(self.page))
        title = self.random.choice([title for title in MENU if title != here])
        problem = None if "Overview" in (here, title) else problem_of(self.page)
        menu(self.page, title).click()
        self.expect_an_entry(title)
        wait_until_drawn(self.page, title)
        assert problem is None or problem_of(self.page) == problem

    def choose(self):
        box = self.random.choice(self.page.locator(".stSelectbox input").all())
        shown = box.input_value()
        open_list(box)
        if others := [name for name in self.page.get_by_role("option").all_inner_texts()[:4] if name != shown]:
            self.page.get_by_role("option", name=self.random.choice(others), exact=True).click()
            self.expect_an_entry()
        else:
            box.press("Escape")

    def slide(self):
        thumb = self.random.choice([group.get_by_role("slider").last for group in self.page.locator(".stSlider").all()])
        thumb.press("ArrowLeft" if thumb.input_value() == thumb.get_attribute("max") else "ArrowRight")
        self.expect_an_entry()

    def switch_tab(self):
        self.random.choice(self.page.get_by_role("radio", checked=False).all()).click()
        self.expect_an_entry()

    def toggle(self):
        self.random.choice(self.page.locator(".stCheckbox label p").all()).click()
        self.expect_an_entry()

    def rows_lead_away(self):
        return title_of(address_of(self.page)) in ("Leaderboard", "Runs", "Compare")

    def follow_a_row(self):
        here = title_of(address_of(self.page))
        click_row(self.page, 0, -1 if here == "Compare" else 0)
        self.expect_an_entry("Runs" if here == "Leaderboard" else "Instance")

    def back(self):
        self.page.go_back()
        self.position -= 1

    def forward(self):
        self.page.go_forward()
        self.position += 1


def test_any_sequence_of_clicks_shows_what_its_url_does_while_the_store_changes(browser, page, url, store):
    with touched(store), browser.new_page(viewport=LAPTOP) as fresh:
        fresh.set_default_timeout(60_000)
        walk = Walk(page, fresh, f"{url}/leaderboard", seed=1)
        for _ in range(STEPS):
            walk.step()
    assert len(walk.views) > 1


def test_hasty_clicks_in_the_menu_keep_the_problem_and_the_eye_on_the_store(page, url):
    visit(page, f"{url}/regressions", "Regressions")
    for title in ("Compare", "Parameters", "Leaderboard", "Instance"):
        menu(page, title).dispatch_event("click")
        page.get_by_role("heading", name=title, exact=True).wait_for()
    wait_until_drawn(page, "Instance")
    assert (problem_of(page), page.get_by_role("switch", name="Follow the store").is_checked()) == ("treewidth", True)
    choose(page, "Instance", "g1")
    page.wait_for_url(f"{url}/instance?problem=treewidth&instance=g1")


def test_a_row_opens_its_page_in_one_step_and_back_returns_to_the_same_comparison(page, url):
    page.add_init_script(UNTIMELY_LOOK)
    visit(page, f"{url}/compare?solvers=other&solvers=t%3AW%3D1", "Compare")
    click_row(page, 0, table=-1)
    wait_until_drawn(page, "Instance")
    choose(page, "Run", "t:W=2")
    page.wait_for_url("**/*run=*")
    assert list(map(title_of, entries(page))) == ["Compare", "Instance", "Instance"]
    page.evaluate("history.go(-2)")
    page.get_by_text("other against t:W=1: wins").wait_for()


def test_sliders_keep_the_focus_and_back_moves_them(page, url):
    visit(page, f"{url}/leaderboard?live=off", "Leaderboard")
    for name, queries in (("Ranking at", ["at=5", "at=2"]), ("Vertices", ["only.n=50", "only.n=40"])):
        page.get_by_role("slider", name=name).last.focus()
        for query in queries:
            page.keyboard.press("ArrowLeft")
            page.wait_for_url(f"**/*{query}")
            wait_until_drawn(page, "Leaderboard")
    page.keyboard.press("ArrowLeft")
    page.get_by_text("mhv: 3 instances").wait_for()
    assert len(entries(page)) == 6
    page.evaluate("history.go(-4)")
    wait_for(lambda: page.evaluate(VIEW)["sliders"] == ["10", "60", "5 s"], 60)
    assert address_of(page) == f"{url}/leaderboard?live=off&at=5"


def test_a_killed_batch_leaves_the_overview_without_a_reload(page, url, store):
    with subprocess.Popen(["cat"], stdin=subprocess.PIPE) as process:
        plan(store, process.pid)
        visit(page, url, "Overview")
        assert page.get_by_text("Running under the label planned").is_visible()
        process.kill()
        page.get_by_text("Running under the label planned").wait_for(state="detached")
