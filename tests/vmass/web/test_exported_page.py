"""The exported site in Chromium, from a folder of a plain static host, with npm's Pyodide."""

from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest

from tests.vmass.web.conftest import SAMPLE, downloaded, sees, serving, visit
from vmass.web.export import export


class PlainHost(SimpleHTTPRequestHandler):
    """It knows nothing of `.mjs` or `.wasm`."""

    def guess_type(self, path):
        is_known = path.endswith((".html", ".css", ".js"))
        return super().guess_type(path) if is_known else "application/octet-stream"

    def log_message(self, *_):
        pass


@pytest.fixture
def host(tmp_path):
    handler = partial(PlainHost, directory=tmp_path)
    with serving(ThreadingHTTPServer(("127.0.0.1", 0), handler)) as running:
        yield f"http://127.0.0.1:{running.server_port}"


def test_every_view_works_and_the_7094_prints_the_commands_bytes(
    tab, host, tmp_path, pyodide, command, short_deck
):
    export(tmp_path / "any" / "a folder", str(pyodide))
    fetched = []
    tab.context.on("request", lambda request: fetched.append(request.url))
    tab.goto(f"{host}/any/a folder/")
    sees(tab, "#flight-step", "of 9,58")

    # The sample is slow enough as the 7094 to be stopped.
    tab.click("#run")
    tab.wait_for_selector(".sheet")
    visit(tab, "Keypunch")
    deck = short_deck(blocks="123")
    tab.fill("#deck", f"* SHORT\n{deck.read_text()}")
    sees(tab, "#findings", "SHORT")
    visit(tab, "Printer")
    tab.get_by_role("button", name="Stop", exact=True).click()

    tab.click("#run")
    sees(tab, "#printer-job", "in the 7094's arithmetic")
    assert downloaded(tab, "#save-pages") == command("run", deck).out.encode()
    visit(tab, "Comparison")
    sees(tab, "#verdict", "They differ")
    visit(tab, "Program")
    sees(tab, "#changes", "octal")
    visit(tab, "Keypunch")
    tab.select_option("#medium", "namelist")
    assert (
        downloaded(tab, "#save").decode()
        == command("cards", "convert", "-", stdin=tab.input_value("#deck")).out
    )
    assert [url for url in fetched if not url.startswith((host, f"blob:{host}"))] == []


def test_a_pyodide_that_is_not_there_gets_a_plain_message(tab, host, tmp_path):
    export(tmp_path / "site", f"{host}/nowhere")
    tab.goto(f"{host}/site/#keypunch")
    sees(tab, "#trouble", f"could not be loaded from {host}/nowhere/")
    tab.fill("#deck", SAMPLE)
    tab.reload()
    sees(tab, "#trouble", "Your deck is kept")
    assert downloaded(tab, "#save").decode() == SAMPLE


@pytest.mark.parametrize("name", ["pyodide.asm.wasm", "python_stdlib.zip", "pyodide-lock.json"])
def test_a_pyodide_that_lacks_a_file_gets_one_too(tab, host, tmp_path, pyodide, name):
    export(tmp_path / "site", str(pyodide))
    (tmp_path / "site" / "pyodide" / name).unlink()
    tab.goto(f"{host}/site/")
    sees(tab, "#trouble", f"{name} could not be fetched")
