"""How long the dashboard's pages take in a browser."""

import tempfile
import time
from pathlib import Path

import pandas as pd

from tests.benchmarks.million import million_runs
from tests.benchmarks.running import show
from tests.support.browser import LAPTOP, chromium, served, wait_until_drawn, why_no_browser

_PAGES = ("Compare", "Parameters", "Regressions", "Instance", "Leaderboard", "Overview")


def pages():
    """From a click in the menu until the last chart is drawn, the median of five. For `changed`, the store is
    touched before each click, so that nothing is remembered.
    """
    if reason := why_no_browser():
        print(f"Skipped: {reason}")
        return
    seconds = []
    for instances in (1000, 25_000):
        with tempfile.TemporaryDirectory() as folder, chromium() as browser:
            store = million_runs(Path(folder, "s.duckdb"), instances, labels=2)
            with served(store) as server:
                page = browser.new_page(viewport=LAPTOP)
                page.goto(f"{server.url}/?live=off")
                wait_until_drawn(page, "Overview")
                for state in ("changed", "unchanged"):
                    for title in 5 * _PAGES:
                        if state == "changed":
                            store.touch()
                        started = time.perf_counter()
                        page.get_by_role("link", name=title).first.dispatch_event("click")
                        wait_until_drawn(page, title)
                        seconds.append((title, instances, state, time.perf_counter() - started))
    table = pd.DataFrame(seconds, columns=["page", "instances", "store", "seconds"])
    show(table.pivot_table("seconds", "page", ["instances", "store"], "median"))
