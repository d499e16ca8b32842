"""The default bounds pass a right port that a plain 2e-9 fails, and no slip."""

import pytest

import vmass
from cards.examples import example_bytes
from golden.bounds import bounds
from golden.printed import printed_pages
from legacy.runtime.mutants import printout_with
from legacy.runtime.slips import slip_named
from vmass.printouts import copies
from vmass.printouts.copies import fly_copy


@pytest.fixture(scope="module")
def unlucky(diff):
    """A right port that rounding takes beyond 2e-9. One in five is such."""
    ports = (fly_copy(("7094", nudges)) for nudges in range(60))
    return next(each for each in ports if not diff("1966", each, tolerance=2e-9).agrees)


def test_every_field_has_a_bound():
    assert len(bounds()) == sum(len(x.fields()) for page in printed_pages().pages for x in page)


def test_a_right_port_passes_unless_a_tolerance_is_given(diff, unlucky):
    (failure,) = diff("1966", unlucky, tolerance=2e-9).differences
    assert (failure.page, failure.name) == (17, "V.M. MAGN. RATE")
    for result in diff("1966", unlucky), diff(unlucky, "1966"):
        assert result.agrees, result
        assert result.verdict.endswith("2e-09, and in 1 field to within rounding.")
        assert " 0 fields beyond tolerance" in str(result)
        assert "fails" not in result.report("html").partition("</style>")[2]


def test_a_field_that_rounding_cannot_move_withdraws_the_wider_bound(diff, unlucky):
    result = diff("1966", unlucky.replace("5.55202682347D", "5.55202682447D"))
    assert [each.name for each in result.differences] == ["V.M. MAGN. RATE"]
    assert "but not POSITION, resultant at page 2" in result.notes[0]


@pytest.mark.parametrize("term", ["1.13756474279255", "1.13756474079255"])
def test_a_gain_that_is_wrong_by_1e_9_fails(diff, term):
    slip = slip_named("INPUT", "1.13756474179255", term)
    assert not diff("1966", printout_with(slip, example_bytes("sample").decode())).agrees


def test_two_right_ports_agree_but_one_changed_digit_is_no_rounding(diff, unlucky):
    others = (fly_copy(("7094", -nudges)) for nudges in range(60))
    other = next(each for each in others if not diff(unlucky, each, tolerance=2e-9).agrees)
    assert diff(unlucky, other).agrees
    start = unlucky.index("3.60496") + len("3.6049653")
    changed = unlucky[:start] + str(int(unlucky[start]) + 1) + unlucky[start + 1 :]
    assert not diff(unlucky, changed).agrees


def test_anyones_run_can_take_the_noise_test(diff, monkeypatch, sample, pages):
    flown = [fly_copy(("7094", nudges)) for nudges in range(1, 13)]
    monkeypatch.setattr(copies, "fly_copies", lambda *_: flown)
    assert diff("1966", sample, noise=12).agrees
    assert diff("1966", pages[2], noise=12, transcription=True).compared == 66
    # Five units of the last digit are far within the tolerance.
    changed = sample.replace("5.55202682347D", "5.55202682352D")
    result = diff("1966", changed, noise=12, pages="2-3")
    assert [(each.page, each.name) for each in result.differences] == [(2, "POSITION, resultant")]
    assert "1966 and B differ by more than 5 times" in result.report("html")
    assert not diff("1966", fly_copy(("ieee", 0)), noise=12).agrees
    assert diff("1966", sample.replace(pages[9], ""), noise=12).differences[0].name == "page"
    with pytest.raises(vmass.InputError, match="A must be 1966"):
        diff(sample, sample, noise=12)
