import json
import subprocess
import sys
import zipfile

import pytest

from tests.vmass.web.conftest import SAMPLE, TOOLS, reply
from vmass.decks.saving import FORMATS
from vmass.web.export import PYODIDE_VERSION, export

PYODIDE_FILES = "pyodide.mjs pyodide.asm.mjs pyodide.asm.wasm pyodide-lock.json python_stdlib.zip"
ANSWERING = """
import json, sys
sys.path.insert(0, sys.argv[1])
from vmass.web.answers import answer
for request in json.load(sys.stdin):
    lines = []
    answer(json.dumps(request), lines.append)
    print(lines[-1])
"""


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    export(folder)
    return folder


@pytest.fixture
def stand_in(tmp_path):
    """A folder with the names of Pyodide's files."""
    folder = tmp_path / "pyodide"
    folder.mkdir()
    for name in [*PYODIDE_FILES.split(), "console.html"]:
        (folder / name).write_text(name)
    return folder


def test_the_site_is_small_and_pins_pyodide(site):
    assert sum(path.stat().st_size for path in site.rglob("*")) < 2_000_000
    assert f"/pyodide/v{PYODIDE_VERSION}/full/" in (site / "index.html").read_text("utf-8")
    tools = json.loads((TOOLS / "package.json").read_text())
    assert tools["devDependencies"]["pyodide"] == PYODIDE_VERSION


def test_it_holds_f90nml_with_its_licence_and_nothing_of_the_modern_port(site):
    names = zipfile.ZipFile(site / "python.zip").namelist()
    assert "f90nml/parser.py" in names
    assert "Apache License" in (site / "licences" / "f90nml" / "LICENSE").read_text()
    unneeded = ("modern_port/integrator", "vmass/commands", "vmass/study", "vmass/web/server")
    assert [name for name in names if name.startswith(unneeded) or name.endswith(".so")] == []


def test_the_archive_alone_answers_every_request(site, tmp_path):
    zipfile.ZipFile(site / "python.zip").extractall(tmp_path)
    short = SAMPLE.replace("70.4", "0.01")
    pages = reply("run", deck=short)["page"]["text"]
    job = {"deck": short, "arithmetic": "7094", "problem": 0, "step": 1, "pages": pages}
    requests = [
        *({"ask": ask, **job} for ask in ("about", "check", "run", "fly", "listing", "walk")),
        *({"ask": "compare", "transcription": typed, **job} for typed in (False, True)),
        *({"ask": "save", "format": name, **job} for name in FORMATS),
        *(
            {"ask": "open", "name": name, "data": reply("save", format=name)["saved"]}
            for name in FORMATS
            if name != "svg"
        ),
    ]
    isolated = [sys.executable, "-I", "-S", "-c", ANSWERING, tmp_path]
    done = subprocess.run(isolated, input=json.dumps(requests), capture_output=True, text=True)
    assert (done.stderr, done.stdout.split()) == ("", ['{"done":true}'] * len(requests))


def test_a_copy_of_pyodide_is_taken_along(command, stand_in, tmp_path):
    assert command("web", "--export", tmp_path / "a" / "b", "--pyodide", stand_in).status == 0
    copied = {path.name for path in (tmp_path / "a" / "b" / "pyodide").iterdir()}
    assert copied == set(PYODIDE_FILES.split())


def test_the_site_can_be_written_beside_its_pyodide(command, stand_in, tmp_path):
    (stand_in / "package.json").write_text('{"version": "0.1"}')
    status, _, err = command("web", "--export", tmp_path, "--pyodide", stand_in)
    assert (status, (stand_in / "pyodide.mjs").read_text()) == (0, "pyodide.mjs")
    assert "has Pyodide 0.1" in err


def test_an_address_stays_text(tmp_path):
    export(tmp_path, 'http://127.0.0.1/"><b>')
    assert (
        'content="http://127.0.0.1/&quot;&gt;&lt;b&gt;/"' in (tmp_path / "index.html").read_text()
    )


@pytest.mark.parametrize("name", ["index.html", "thesis.tex"])
def test_a_folder_of_other_things_is_left_alone(command, tmp_path, name):
    (tmp_path / name).write_text("mine")
    status, _, err = command("web", "--export", tmp_path)
    assert (status, f"holds other things, such as {name}" in err) == (2, True)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [(name, "mine")]


def test_an_export_is_renewed_and_keeps_what_was_added(site):
    archive = (site / "python.zip").read_bytes()
    (site / "CNAME").write_text("mine")
    (site / "python.zip").unlink()
    export(site)
    assert ((site / "CNAME").read_text(), (site / "python.zip").read_bytes()) == ("mine", archive)
