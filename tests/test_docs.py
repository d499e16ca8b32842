"""Every example in the README and the manual runs, and prints what the page shows.

A page runs top to bottom in one empty folder. A `console` block holds `$ commands`, each
followed by its output, in which `...` stands for any text; a `pycon` block is a doctest.
"""

import doctest
import os
import re
import runpy
import shutil
import subprocess
import sysconfig
from pathlib import Path

import pytest

from tests.conftest import COMPILING

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
COMMAND = re.compile(r"^\$ (.*\n(?:>(?: .*)?\n)*)((?:(?!\$ ).*\n)*)", re.MULTILINE)
LEEWAY = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def run_commands(block):
    path = sysconfig.get_path("scripts") + os.pathsep + os.environ["PATH"]
    for typed, shown in COMMAND.findall(block):
        script = re.sub(r"\n> ?", "\n", typed)
        done = subprocess.run(
            ["bash", "-c", script],
            env={**os.environ, "PATH": path},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
        )
        printed = COMPILING.sub("", done.stdout)
        matches = not shown or doctest.OutputChecker().check_output(shown, printed, LEEWAY)
        assert (done.returncode, matches) == (0, True), f"$ {script}{done.stdout}"


def run_python(block, names, page):
    test = doctest.DocTestParser().get_doctest(block, names, page.name, str(page), 0)
    outcome = doctest.DocTestRunner(optionflags=LEEWAY).run(test, clear_globs=False)
    assert outcome.attempted and not outcome.failed
    names.update(test.globs)


@each_page
@pytest.mark.skipif(not shutil.which("bash"), reason="the examples are for bash")
def test_examples(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for language, block in BLOCK.findall(page.read_text("utf-8")):
        assert language in ("console", "pycon", "sh", "text"), "this block would go untested"
        if language == "console":
            run_commands(block)
        elif language == "pycon":
            run_python(block, names, page)


@each_page
def test_links_lead_somewhere(page):
    prose = BLOCK.sub("", page.read_text("utf-8"))
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text("utf-8").lower(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", text).replace(" ", "-") for text in headings]


@each_page
def test_paths_into_the_project_exist(page):
    folders = r"benchmarks|cards|golden|legacy|modern_port|tests|vmass|\.ci"
    paths = re.findall(rf"`((?:{folders})/[a-z0-9_./-]*)`", page.read_text("utf-8"))
    assert [path for path in paths if not (ROOT / path).exists()] == []


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text("utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []


def test_the_table_of_equations_names_real_statements():
    table = (ROOT / "docs" / "technique.md").read_text("utf-8").partition("| Equation")[2]
    places = re.findall(r"\| ([A-Z]{4,6})\b([^|]*) \|$", table, re.MULTILINE)
    assert len(places) > 10
    for routine, numbers in places:
        source = (ROOT / "legacy" / f"{routine.lower()}.py").read_text("utf-8")
        assert set(re.findall(r"\d+", numbers)) <= set(
            re.findall(r"(?:# |case |== )(\d+)", source)
        ), routine


def test_the_glossary_explains_the_labels_as_the_browser_does():
    script = runpy.run_path(str(ROOT / "docs" / "glossary.py"))
    assert script["PAGE"].read_text("utf-8") == script["glossary"](), "run docs/glossary.py"
