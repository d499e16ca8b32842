"""Each HTML page in Chromium, where that is installed: offline, on a phone, and in print."""

import re

import pytest

from cards.examples import example_bytes
from vmass.cli import main

MARKUP = "<script>window.ran=1</script><b id=injected>"
PHONE = {"width": 360, "height": 740}


@pytest.fixture(scope="module")
def pages(tmp_path_factory, study_folder):
    folder = tmp_path_factory.mktemp("pages")
    deck, marked = folder / "sample.deck", folder / "marked.deck"
    deck.write_bytes(example_bytes("sample"))
    marked.write_bytes(f"{MARKUP}\n".encode() + example_bytes("sample"))
    error_page = folder / "error.txt"
    main(["run", str(marked), "--strict", "-o", str(error_page)])
    html = "--format", "html"
    commands = {
        "run": ("run", deck, "--arithmetic", "ieee", *html),
        "verify": ("verify", "--arithmetic", "ieee", *html),
        "noise": ("verify", "--noise", "2", *html),
        "marked run": ("run", marked, "--strict", *html),
        "marked diff": ("diff", "1966", error_page, *html),
        "marked cards": ("cards", "show", marked),
    }
    made = {"study": study_folder / "study.html"}
    for name, words in commands.items():
        made[name] = folder / f"{name}.{'html' if 'html' in words else 'svg'}"
        main([*map(str, words), "-o", str(made[name])])
    return made


@pytest.fixture
def phone(browser):
    with browser.new_context(viewport=PHONE, offline=True) as context:
        yield context.new_page()


@pytest.mark.parametrize("name", ["run", "verify", "noise", "study", "marked diff"])
def test_a_page_needs_nothing_else_and_fits_a_phone(phone, pages, name):
    fetched, errors = [], []
    phone.on("request", lambda request: fetched.append(request.url))
    phone.on("pageerror", errors.append)
    phone.goto(pages[name].as_uri())
    assert [url for url in fetched if not url.startswith("data:")] == [pages[name].as_uri()]
    assert errors == []
    assert phone.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
    assert phone.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]


@pytest.mark.parametrize("name", ["run", "verify", "study"])
def test_nothing_is_cut_off_in_print(phone, pages, name):
    phone.goto(pages[name].as_uri())
    phone.emulate_media(media="print")
    # The narrower of A4 and US Letter, less the margins, in CSS pixels.
    width = 700 if name == "study" else 990
    phone.set_viewport_size({"width": width, "height": 700})
    widest = "Math.max(...[...document.querySelectorAll('main *')].map(e => e.scrollWidth))"
    assert phone.evaluate(widest) <= width


def test_the_printout_prints_a_sheet_to_a_page_and_then_its_plot(phone, pages):
    phone.goto(pages["run"].as_uri())
    assert len(re.findall(rb"/Type /Page\b", phone.pdf(prefer_css_page_size=True))) == 19 + 1


@pytest.mark.parametrize("name", ["marked run", "marked diff", "marked cards"])
def test_markup_on_a_card_stays_text(phone, pages, name):
    phone.goto(pages[name].as_uri())
    assert phone.evaluate("[window.ran, document.querySelector('script, #injected')]") == [None] * 2
    assert "<script>" in phone.evaluate("document.documentElement.textContent").lower()
