import io
import re
import shutil
import sys
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, settings

from vmass.cli import main

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


def _approx(expected, rel=None, abs=None, nan_ok=False, *, stock=pytest.approx):
    """A relative tolerance means what it says. pytest's own would also pass any gap of 1e-12."""
    return stock(expected, rel, 0 if rel is not None and abs is None else abs, nan_ok)


pytest.approx = _approx


def pytest_addoption(parser):
    parser.addoption("--no-skips", action="store_true", help="fail if any test is skipped")


def pytest_sessionfinish(session):
    reporter = session.config.pluginmanager.get_plugin("terminalreporter")
    if session.config.getoption("no_skips") and reporter and reporter.stats.get("skipped"):
        reporter.write_line("\nFAILED: tests were skipped", red=True)
        session.exitstatus = pytest.ExitCode.TESTS_FAILED


# Which test meets an empty cache, and so this note, depends on their order.
COMPILING = re.compile(r"^vmass: note: compiling .*\n", re.MULTILINE)


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def command(capsys, monkeypatch):
    """Run `vmass WORDS...` in this process."""

    def run(*words, stdin=b""):
        data = stdin.encode() if isinstance(stdin, str) else stdin
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data), encoding="utf-8"))
        try:
            status = main([str(word) for word in words])
        except SystemExit as stop:
            status = stop.code
        out, err = capsys.readouterr()
        return Outcome(status, out, COMPILING.sub("", err))

    return run


SHORT_FLIGHT = {
    "PRINT": "1.",
    "POSITION": "0. -1126.088 -5433.0951 195.9727",
    "VELOCITY": "18364.879 3152.5321 10624.889",
    "EFEMERIS": "93.591177 .54901493 207747.2 .012143289",
    "ACCURACY": "1.D-4",
    "STOP": "3. 3444. 938.",
    "PROBLEM": "1.",
}


@pytest.fixture
def short_deck(tmp_path):
    """Write the sample's first three hours at low accuracy, with some cards changed.

    A card set to None is left out. `blocks` are the PRINT options; `then` holds further cards.
    """

    def punch(name, values):
        return name.ljust(8) + "".join(value.rjust(18) for value in values.split())

    def write(*, blocks="", then=(), **changes):
        chosen = {**SHORT_FLIGHT, **changes}
        images = [punch(name, values) for name, values in chosen.items() if values is not None]
        if blocks:
            images[0] = images[0].ljust(41) + blocks
        images += [punch(name, values) for name, values in then]
        path = tmp_path / "short.deck"
        path.write_text("\n".join(images) + "\n")
        return path

    return write


@pytest.fixture(scope="session")
def study_folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("results") / "study"
    assert main(["study", "-o", str(folder)]) == 0
    return folder


def needed_program(*names):
    """The path of the first that is installed. `.ci/run` installs each, and fails on a skip."""
    found = next(filter(None, map(shutil.which, names)), None)
    return found or pytest.skip(f"{names[0]} is not installed")


@pytest.fixture(scope="session")
def browser():
    path = needed_program("chromium", "chromium-browser", "google-chrome")
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)
