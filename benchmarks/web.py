"""The browser's page in Chromium, served and exported: from a click to its result on screen.

It needs playwright, Chromium and the Pyodide that `.ci/front-end` installs. Each figure is the
median of its rounds, each in a new browser context with nothing cached. "Longest pause" is the
longest time between two frames while the work went on.
"""

import shutil
import statistics
import subprocess
import sys
import tempfile
from collections import defaultdict
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import sync_playwright
from timing import readable

from cards.examples import example_bytes
from vmass.web.export import export

ROUNDS = 3
PYODIDE = Path(__file__).parent.parent / ".ci" / "web" / "node_modules" / "pyodide"
SAMPLE = example_bytes("sample").decode()
THOUSAND_PAGES = SAMPLE.replace("PRINT                   5.", "PRINT                  .07")
THOUSAND_CARDS = SAMPLE + "".join(f"PROBLEM {number:17}.\n" for number in range(2, 995))

# The page's own clock is used, so that the driver's delays do not count.
TIMED = """async ([act, selector, words]) => {
  const frame = () => new Promise(requestAnimationFrame);
  const began = act ? performance.now() : 0;
  if (act === "type") document.execCommand("insertText", false, "X");
  else if (act) document.querySelector(act).click();
  let [last, pause] = [performance.now(), 0];
  do {
    await frame();
    if (last - began > 60_000) throw new Error(`no ${selector} with "${words}"`);
    [last, pause] = [performance.now(), Math.max(pause, performance.now() - last)];
  } while (!document.querySelector(selector)?.textContent.includes(words));
  await frame();
  return [(performance.now() - began) / 1000, pause / 1000];
}"""
PASTE = """(deck) => {
  document.activeElement.value = deck;
  document.activeElement.dispatchEvent(new Event("input"));
}"""


def timed(page, act, selector, words=""):
    """Seconds from a click, a key, or with no `act` the page's opening; and the longest pause."""
    return page.evaluate(TIMED, [act, selector, words])


def served(page, address):
    page.goto(address)
    page.wait_for_selector("#play:enabled")
    yield "the sample's 19 pages (target 1 s)", timed(page, "#run", "#printer-job", "19 pages")[0]
    put_in(page, THOUSAND_PAGES, "1 problem")
    seconds, pause = timed(page, "#run", "#printer-job", "pages in")
    assert page.locator(".sheet").count() > 1000
    yield "a thousand pages", seconds
    yield "a thousand pages, longest pause", pause
    page.evaluate("document.querySelector('#paper').scrollTop = 1e9")
    yield "a thousand pages, to the last", timed(page, "#paper", ".sheet:last-child span")[0]
    for result, selector, words in ("holes", "#card", "X"), ("fault", "#reader", "fault"):
        put_in(page, THOUSAND_CARDS.rstrip(), "994 problems")
        yield f"a thousand cards, a key to its {result}", timed(page, "type", selector, words)[0]


def exported(page, address):
    page.goto(address)
    page.click("#run")
    yield "opening to the first page (target 5 s)", timed(page, None, ".sheet")[0]
    yield "as the 7094, longest pause", timed(page, "#paper", ".sheet:nth-child(4)")[1]


def exported_ieee(page, address):
    page.goto(f"{address}#keypunch")
    page.locator("#reader", has_text="ready").wait_for()
    page.check("[value=ieee]")
    yield "a first IEEE run (target 2 s)", timed(page, "#run", "#printer-job", "19 pages")[0]


def put_in(page, deck, verdict):
    page.click("nav [href='#keypunch']")
    page.focus("#deck")
    page.evaluate(PASTE, deck)
    page.locator("#reader", has_text=verdict).wait_for()


@contextmanager
def server(*words):
    """Its address, which it prints first."""
    command = [sys.executable, "-u", "-m", *words]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        try:
            yield "http" + process.stdout.readline().decode().split("http")[1].split(")")[0].strip()
        finally:
            process.terminate()


def main():
    figures = defaultdict(list)
    with (
        tempfile.TemporaryDirectory() as site,
        server("vmass", "web", "--port", "0", "--no-browser") as local,
        server("http.server", "0", "-b", "127.0.0.1", "-d", site) as static,
        sync_playwright() as playwright,
    ):
        export(site, str(PYODIDE))
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        for visit, address in ROUNDS * [
            (served, local),
            (exported, static),
            (exported_ieee, static),
        ]:
            with browser.new_context() as context:
                context.set_default_timeout(120_000)
                for name, seconds in visit(context.new_page(), address):
                    figures["served" if visit is served else "exported", name].append(seconds)
    for (form, name), times in figures.items():
        print(f"{form:9} {name:42} {readable(statistics.median(times)):>8}")


if __name__ == "__main__":
    main()
