"""The page in Chromium, served by `vmass web`, used as a visitor would."""

import re

import pytest

from tests.vmass.web.conftest import SAMPLE, downloaded, reply, sees, serving, visit
from vmass.web.server import Server

MARKUP = "<img src=x onerror=window.ran=1><b id=injected>"
VIEWS = ("Flight", "Keypunch", "Printer", "Program", "Comparison")
SHORT = SAMPLE.replace("70.4", " 0.1")
ENDLESS = SAMPLE.replace("1.D-7", "1D-12")


@pytest.fixture
def page(tab, server):
    tab.goto(f"{server.address}#keypunch")
    sees(tab, "#reader", "ready to run")
    return tab


def test_one_click_prints_the_sample_and_it_agrees_with_1966(tab, server, command):
    fetched = []
    tab.on("request", lambda request: fetched.append(request.url))
    tab.goto(server.address)
    tab.click("#run")
    sees(tab, "#printer-job", "19 pages")
    assert downloaded(tab, "#save-pages").decode() == command("run", "-", stdin=SAMPLE).out
    assert len(re.findall(rb"/Type /Page\b", tab.pdf(prefer_css_page_size=True))) == 19
    tab.fill("#page-number", "2")
    tab.locator(".sheet span", has_text="V.M. MAGN.").first.hover()
    sees(tab, "#explanation", "a GM")
    visit(tab, "Comparison")
    sees(tab, "#verdict", "They agree")
    report = tab.frame_locator("iframe")
    report.locator("nav a").last.click()
    assert report.locator("#page-19").is_visible()
    assert [url for url in fetched if not url.startswith((server.address, "blob:"))] == []


def test_a_key_punches_over_its_column_and_a_fault_is_marked_there(page):
    page.click("#card-after")
    page.get_by_role("button", name="position x").click()
    page.keyboard.press("End")
    page.keyboard.press("ArrowLeft")
    page.keyboard.type("x")
    sees(page, "#findings", "Line 2, POSITION card, columns 73-80")
    assert page.input_value("#deck") == SAMPLE.replace("195.9727", "195.972X")
    assert page.locator("#card .fault").count() == page.locator("#marks .fault").count() == 1
    page.keyboard.press("Backspace")
    page.keyboard.type("7")
    page.keyboard.press("Home")
    sees(page, "#column", "Card 2, column 1: holes 11-7")
    sees(page, "#reader", "ready to run")
    assert page.input_value("#deck") == SAMPLE


def test_a_field_takes_a_new_value_in_its_last_columns(page):
    page.click("#card-after", click_count=5)
    page.get_by_role("button", name="stop time").click()
    page.keyboard.type("2.4d19")
    page.keyboard.press("Backspace")
    assert page.input_value("#deck") == SAMPLE.replace(" 70.4", "2.4D1")
    page.keyboard.press("ArrowLeft")
    page.keyboard.type("0")
    assert page.input_value("#deck") == SAMPLE.replace(" 70.4", "2.4D0")


def test_a_deck_survives_a_reload_a_link_and_being_replaced(page, browser):
    mine = f"* Grüße\n{SHORT}"
    page.fill("#deck", mine)
    page.reload()
    assert page.input_value("#deck") == mine
    page.click("#share")
    page.wait_for_selector("#link")
    with browser.new_context() as elsewhere:
        other = elsewhere.new_page()
        other.goto(page.input_value("#link"))
        sees(other, "#findings", "Grüße")
        assert other.input_value("#deck") == mine
    for example in "arenstorf", "lunar-impact":
        page.select_option("#examples", example)
        page.click("#open-example")
    page.goto(page.input_value("#link")[:-20])
    sees(page, "#trouble", "link is damaged")
    page.reload()
    page.click("#undo", click_count=2)
    assert page.input_value("#deck") == mine


def test_a_deck_is_saved_and_opened_as_column_binary(page):
    page.select_option("#medium", label="column binary")
    punched = downloaded(page, "#save")
    assert len(punched) == 7 * 160
    page.fill("#deck", "")
    page.set_input_files("#file", {"name": "x", "mimeType": "text/plain", "buffer": punched})
    sees(page, "#media-job", "column binary")
    assert page.input_value("#deck") == SAMPLE


def test_the_flight_keeps_still_until_asked_and_leads_into_the_program(page):
    visit(page, "Flight")
    sees(page, "#flight-step", "of 9,586")
    assert page.inner_text("#play") == "Play"
    page.press("#scrub", "Home")
    sees(page, "#flight-caption", "Near the Earth")
    picture = "document.querySelector('canvas').toDataURL()"
    rotating = page.evaluate(picture)
    page.check("[value=inertial]")
    assert page.evaluate(picture) != rotating
    page.click("#play")
    page.locator("#flight-conic", has_text="hyperbola").wait_for()
    page.press("#scrub", "End")
    sees(page, "#flight-caption", "Near the Moon")
    page.click("#walk-this")
    sees(page, "#program-job", "ends at time 70.40006")


def test_the_program_is_walked_forwards_and_back_across_steps(page):
    visit(page, "Program")
    sees(page, "#where", "ESTMT, at 360")
    assert re.search(
        r"V\(1,1\) trajectory time.*[0-7]{12} [0-7]{12}", page.text_content("#changes")
    )
    page.locator("#calls button", has_text="VMASS").first.click()
    sees(page, "#equations", "(II-3)")
    assert page.locator("math mfrac").first.bounding_box()["height"] > 25
    page.press("#statement", "End")
    last = page.inner_text("#where")
    page.click("#forward")
    sees(page, "#program-job", "Step 2 runs")
    page.click("#back")
    sees(page, "#program-job", "Step 1 runs")
    assert page.inner_text("#where") == last
    page.fill("#step", "99999")
    page.press("#step", "Enter")
    sees(page, "#program-job", "ends with step 9586")


def test_the_keys_alone_run_the_deck_and_explain_a_label(page):
    def tab_to(name):
        for _ in range(20):
            page.keyboard.press("Tab")
            if page.evaluate("document.activeElement.id") == name:
                return
        pytest.fail(f"Tab does not reach {name}")

    tab_to("run")
    page.keyboard.press("Enter")
    sees(page, "#printer-job", "19 pages")
    tab_to("paper")
    for key in "Enter", "ArrowDown", "ArrowDown", "ArrowDown", "ArrowRight":
        page.keyboard.press(key)
    sees(page, "#explanation", "Zero")


def test_a_run_is_stopped_and_the_page_answers_meanwhile(page):
    page.fill("#deck", ENDLESS)
    page.click("#run")
    page.wait_for_selector(".sheet")
    visit(page, "Keypunch")
    page.fill("#deck", "STOP X")
    sees(page, "#reader", "fault")
    visit(page, "Printer")
    page.get_by_role("button", name="Stop", exact=True).click()
    sees(page, "#printer-job", "Stopped")
    assert page.is_visible("#stale") and page.is_enabled("#save-pages")


def test_a_stopped_server_gets_a_plain_message_and_the_deck_can_be_saved(tab):
    with serving(Server(0)) as short_lived:
        tab.goto(f"{short_lived.address}#keypunch")
        sees(tab, "#reader", "ready to run")
    tab.fill("#deck", SHORT)
    sees(tab, "#reader", "The server does not answer")
    assert downloaded(tab, "#save").decode() == SHORT
    tab.click("#run")
    sees(tab, "#printer-job", "start `vmass web` again")


def test_markup_stays_text(page):
    file = {"name": f"{MARKUP}.deck", "mimeType": "text/plain", "buffer": SHORT.encode()}
    page.set_input_files("#file", file)
    sees(page, "#media-job", MARKUP)
    page.check("#strict")
    page.fill("#deck", f"{MARKUP}\n{SHORT}")
    sees(page, "#findings", "<img")
    page.click("#run")
    sees(page, ".sheet", MARKUP)
    visit(page, "Flight")
    sees(page, "#flight-job", "<img")
    visit(page, "Comparison")
    page.fill("#transcription", f"{MARKUP}\n{reply('run', deck=SHORT)['page']['text']}")
    page.click("#compare-typed")
    page.frame_locator("iframe").locator("h1").wait_for()
    for frame in page.frames:
        assert frame.locator("#injected, img").count() == 0
    assert page.evaluate("window.ran") is None


def test_every_view_fits_a_phone(page):
    page.set_viewport_size({"width": 320, "height": 640})
    page.fill("#deck", SHORT)
    page.click("#run")
    ready = "#play:enabled", "#card .stock", ".sheet", "#source .current", "iframe"
    sees(page, "#printer-job", "pages in")
    for view, selector in zip(VIEWS, ready, strict=True):
        visit(page, view)
        page.wait_for_selector(selector)
        assert page.evaluate("document.documentElement.scrollWidth") <= 320, view
