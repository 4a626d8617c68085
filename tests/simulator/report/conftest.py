import os
import shutil

import pytest
from playwright.sync_api import sync_playwright

from simulator.runs.backtest import run_world
from tests.simulator.report.runs import town

OFF_THE_NETWORK = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


@pytest.fixture(scope="package")
def town_run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("town")
    run_world(town(), folder)
    return folder


@pytest.fixture(scope="package")
def browser():
    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("no chromium on PATH; .ci/run installs it only as root")
    as_root = hasattr(os, "geteuid") and os.geteuid() == 0
    with sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=chromium, args=OFF_THE_NETWORK, chromium_sandbox=not as_root)


@pytest.fixture
def visit(browser):
    """Opens a run's report, and fails the test on any console message, dialog or request."""
    context, troubles = browser.new_context(offline=True), []

    def open_report(folder, width=1280):
        page, address = context.new_page(), (folder / "report.html").as_uri()
        page.set_viewport_size({"width": width, "height": 720})
        page.on("console", lambda message: troubles.append(message.text))
        page.on("pageerror", lambda error: troubles.append(error))
        page.on("dialog", lambda dialog: (troubles.append(dialog.message), dialog.dismiss()))
        page.on("request", lambda request: request.url == address or troubles.append(request.url))
        page.goto(address)
        page.wait_for_selector("#explorer[data-shown]")
        return page

    yield open_report
    context.close()
    assert troubles == []
