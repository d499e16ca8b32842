import io
import json
import re

import pytest

import vmass
from legacy.runtime.mutants import printout_with, single
from legacy.runtime.slips import slip_named
from legacy.runtime.statements import all_statements
from vmass.ports.coverage import follow
from vmass.ports.diagnosis import cells_of
from vmass.ports.suite import CASES, CIRCLE, SAMPLE

NUMBER = re.compile(r"-?\d\.\d{11}D[- ]\d\d")


def respelled(port, spell):
    def value(found):
        return spell(float(found[0].replace("D ", "E").replace("D", "E")))

    return lambda deck: NUMBER.sub(value, port(deck))


@pytest.mark.parametrize(
    ("routine", "right", "wrong", "number", "words"),
    [
        ("VMASS", "F[I + 2, 4] ** 3", "F[I + 2, 4] ** 2", 200, "F(I+2,4)**2 in place of"),
        ("VECTOR", "V[10, J] + V[6, J]", "V[10, J] - V[6, J]", 412, "V(10,J) - V(6,J) in place of"),
        ("MAIN", "V[2, 5] > V[2, 1]", "V[2, 5] < V[2, 1]", 400, "V(2,5) < V(2,1) in place of"),
        ("INPUT", "V[2, 7] = VI[16]", "V[2, 7] = VI[15]", 20, "VI(15) in place of VI(16)"),
        ("MAIN", "V[9, 1] = V[10, 1]", "pass", 600, "V(9,1) = V(10,1) left out"),
        # No list of mistyped digits has this one, so it has to be fitted.
        ("BLOCK DATA", "57.29577951308232", "57.2958", None, "57.2958 in place of 57.2957795"),
    ],
)
def test_the_slip_is_named(port_with, routine, right, wrong, number, words):
    result = vmass.check_port(port_with(slip_named(routine, right, wrong)))
    first = result.suspects[0]
    assert (result.agrees, first.routine, first.statement) == (False, routine, number)
    assert words in first.explanation and right in first.code


@pytest.fixture(scope="module")
def wrong_rate(port_with):
    return vmass.check_port(port_with(slip_named("EPHEM", "= -F[I, 2]", "= F[I, 2]")))


def test_the_report_shows_our_line_its_cells_and_the_shortest_deck(wrong_rate):
    report = str(wrong_rate)
    assert (
        "EPHEM, after 100: your pages are what we print with F(I,2) in place of -F(I,2)" in report
    )
    assert "F[I + 1, 1] = -F[I, 2]" in report
    assert re.search(r"F\(I\+1,1\) +velocity of the Earth; or velocity of the Moon", report)
    assert "The shortest deck that shows the fault is defaults:\n  POSITION" in report
    assert "Only the sample is checked against the pages printed in 1966" in report
    assert len(repr(wrong_rate)) < 260 and "EPHEM" in repr(wrong_rate)
    with pytest.raises(TypeError, match="agrees"):
        bool(wrong_rate)


@pytest.mark.parametrize("case", [CASES[1], CIRCLE], ids=lambda case: case.name)
def test_the_cells_of_any_statement_can_be_explained(case):
    log = []
    follow(case, log.append)
    meanings = [what for each in all_statements() for what in cells_of(each, log).values()]
    assert len(meanings) > 400 and "not used" not in meanings


def test_the_ending_chooses_the_format(wrong_rate, tmp_path):
    wrong_rate.write(tmp_path / "report.json")
    report = json.loads((tmp_path / "report.json").read_text())
    assert (report["agrees"], report["decks"][0]["agrees"]) == (False, False)
    assert [report["suspects"][0][key] for key in ("routine", "statement")] == ["EPHEM", 100]
    with pytest.raises(vmass.InputError, match="cannot be written"):
        wrong_rate.write(tmp_path / "report.pdf")


def test_the_page_fits_a_phone_and_keeps_the_ports_text_as_text(port_with, browser):
    right = port_with()
    result = vmass.check_port(lambda deck: right(deck).replace("EPHEMERIS DATA", "<b id=x>DATA"))
    page = browser.new_page(viewport={"width": 360, "height": 700})
    page.set_content(result.report("html"))
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    assert page.locator("#x").count() == 0 and "<b id=x>" in page.inner_text("main")
    assert result.suspects[0].routine == "PRINT"
    page.close()


def test_two_slips_give_a_routine_and_a_quantity_and_no_slip(port_with):
    port = port_with(slip_named("VMASS", "V[10, 1] ** 3", "V[10, 1] ** 2"))
    result = vmass.check_port(lambda deck: port(deck).replace("IMPACTED MOON", "IMPACTED MARS"))
    [suspect] = result.suspects
    assert (suspect.routine, suspect.statement, suspect.slips) == ("VMASS", None, ())
    assert "KEPLER" not in suspect.explanation and "ECCENTRICITY VECTOR" in suspect.explanation
    assert "all that is known" in suspect.explanation


def test_single_precision_is_told_so_and_no_statement_is_blamed(port_with):
    result = vmass.check_port(respelled(port_with(), lambda value: f"{single(value):.11E}"))
    assert (result.agrees, result.suspects) == (False, ())
    assert "single precision" in result.verdict


def test_blanks_spelling_and_a_banner_do_not_count(port_with):
    port = respelled(port_with(), lambda value: f"{value:+.11e}" if value else "0.")

    def plain(deck):
        lines = (" ".join(line.split()) for line in port(deck).splitlines() if line.strip())
        return "\r\n".join(("My port, version 1.2", *lines, "STOP")).encode()

    result = vmass.check_port(plain)
    assert result.agrees, result


def test_another_page_length_is_no_fault_since_ours_is_a_guess(port_with):
    result = vmass.check_port(port_with(slip_named("BLOCK DATA", "= 60", "= 55")))
    assert result.agrees and "hold 55 lines" in result.notes[-1]


def test_a_wrong_count_of_lines_is_not_taken_for_another_page_length(port_with, monkeypatch):
    # The wrong line comes late, so to try every routine's slips would take ten times as long.
    near = [each for each in all_statements() if each.routine in ("ESTMT", "SPACE", "NEWPGE")]
    monkeypatch.setattr("vmass.ports.search.all_statements", lambda: near)
    result = vmass.check_port(port_with(slip_named("ESTMT", "SPACE(C, 5)", "SPACE(C, 4)")))
    assert any("SPACE(4) in place of SPACE(5)" in each.slips for each in result.suspects)


def test_a_port_whose_arithmetic_misses_the_exact_branches_is_not_blamed(port_with):
    result = vmass.check_port(port_with(slip_named("BLOCK DATA", "308232", "308234")))
    assert result.agrees and "parabola" in result.notes[-1]


def test_the_sample_is_judged_by_the_pages_of_1966(port_with):
    def port(deck):
        other = deck.replace("18364.879", "18364.875") if deck == SAMPLE.text else deck
        return printout_with(None, other)

    result = vmass.check_port(port)
    assert [deck.name for deck in result.decks if not deck.agrees] == ["sample"]
    assert "against 1966, page" in result.decks[-1].cause and not result.suspects


def test_the_sample_has_the_wider_bounds_of_its_noisiest_fields(port_with):
    """This changes only the rounding, and moves page 17's V.M. MAGN. RATE by over 2e-9."""
    slip = slip_named("VECTOR", "V[I + 6, 5] < 0.0", "True")
    pages, right = printout_with(slip, SAMPLE.text), port_with()
    assert not vmass.diff("1966", io.StringIO(pages), tolerance=2e-9).agrees
    result = vmass.check_port(lambda deck: pages if deck == SAMPLE.text else right(deck))
    assert result.agrees, result


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_run_deck_is_a_port():
    result = vmass.check_port(lambda deck: vmass.run_deck(io.StringIO(deck)))
    assert result.agrees, result
