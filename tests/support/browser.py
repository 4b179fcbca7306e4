"""The dashboard's server, and Chromium to visit it with."""

import shutil
import socket
import subprocess
import urllib.request
from contextlib import contextmanager, suppress
from importlib.util import find_spec

from tests.support.processes import WIDTHBENCH, wait_for

LAPTOP = {"width": 1366, "height": 768}
_PROGRAM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)


def why_no_browser():
    if find_spec("playwright") is None:
        return "Playwright is not installed: it is in the extra `dev`"
    return None if _PROGRAM else "there is no chromium on the PATH: on Debian, apt-get install chromium"


@contextmanager
def chromium():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright, playwright.chromium.launch(executable_path=_PROGRAM) as browser:
        yield browser


@contextmanager
def served(store, command=WIDTHBENCH, **options):
    """Yields the server's process, which has its `url`."""
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]

    def healthy():
        with suppress(OSError):
            direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
            return direct.open(f"{server.url}/_stcore/health", timeout=5).status == 200

    words = [command, "dashboard", "--db", store, "--port", str(port)]
    with subprocess.Popen(words, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, **options) as server:
        server.url = f"http://127.0.0.1:{port}"
        try:
            wait_for(healthy, 120)
            yield server
        finally:
            server.terminate()


def wait_until_drawn(page, title):
    page.get_by_role("heading", name=title, exact=True).wait_for()
    page.wait_for_function(
        """() => document.querySelector('[data-test-script-state=notRunning]')
            && !document.querySelector('[data-testid=stSkeleton], [data-stale=true]')
            && [...document.querySelectorAll('.stPlotlyChart')].every(chart => chart.querySelector('.main-svg'))"""
    )
    assert not page.get_by_test_id("stException").all_inner_texts()


def visit(page, address, title):
    page.goto(address)
    wait_until_drawn(page, title)


def click_row(page, row, table=0):
    """The grid is a canvas, which misses a click that comes before it has noticed the pointer."""
    from playwright.sync_api import TimeoutError

    before = page.url
    for _ in range(5):
        grid, place = page.get_by_test_id("stDataFrame").nth(table), {"x": 120, "y": 50 + 30 * row}
        grid.hover(position=place)
        page.wait_for_timeout(300)
        grid.click(position=place, delay=150)
        with suppress(TimeoutError):
            return page.wait_for_url(lambda url: url != before, timeout=10_000)
    raise AssertionError("the row leads nowhere")


def open_list(box):
    """The list closes when the page scrolls, which the page learns only in its next frame."""
    box.scroll_into_view_if_needed()
    box.evaluate("() => new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")
    box.click()
    box.page.get_by_role("option").first.wait_for()


def choose(page, label, option):
    open_list(page.get_by_role("combobox", name=label))
    page.get_by_role("option", name=option).first.click()
