import json
import subprocess
from contextlib import contextmanager
from pathlib import Path
from threading import Thread

import pytest

from cards.examples import example_bytes
from tests.conftest import needed_program
from vmass.web.answers import answer
from vmass.web.export import PYODIDE_VERSION
from vmass.web.server import Server

SAMPLE = example_bytes("sample").decode()
TOOLS = Path(__file__).parents[3] / ".ci" / "web"


def messages(ask, **fields):
    lines = []
    job = {"deck": SAMPLE, "arithmetic": "ieee", "problem": 0}
    answer(json.dumps({"ask": ask, **job, **fields}), lines.append)
    return list(map(json.loads, lines))


def reply(ask, **fields):
    """The last message of each kind."""
    return {key: value for each in messages(ask, **fields) for key, value in each.items()}


def sees(page, selector, text):
    page.locator(selector, has_text=text).first.wait_for()


def visit(page, view):
    page.get_by_role("link", name=view).click()


def downloaded(page, button):
    with page.expect_download() as download:
        page.click(button)
    return download.value.path().read_bytes()


@contextmanager
def serving(server):
    with server:
        Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()


@pytest.fixture(scope="session")
def server():
    with serving(Server(0)) as running:
        yield running


@pytest.fixture
def tab(browser):
    """An empty tab, in which any fault of a script fails the test."""
    faults = []
    with browser.new_context(reduced_motion="reduce") as context:
        context.set_default_timeout(90_000)
        context.on("weberror", lambda fault: faults.append(fault.error))
        yield context.new_page()
    assert faults == []


@pytest.fixture(scope="session")
def pyodide(tmp_path_factory):
    """npm's package: the copy that `.ci/front-end` installed, or else a fresh one."""
    folder = TOOLS
    if not (folder / "node_modules" / "pyodide").is_dir():
        folder = tmp_path_factory.mktemp("npm")
        options = "--no-audit", "--no-fund", "--ignore-scripts", "--fetch-retries=0"
        words = needed_program("npm"), "install", "--prefix", folder, f"pyodide@{PYODIDE_VERSION}"
        if subprocess.run([*words, *options], capture_output=True).returncode:
            pytest.skip("npm cannot fetch Pyodide")
    return folder / "node_modules" / "pyodide"
