"""What the printed pages catch, and what only the conformance suite does."""

import io
import re
from decimal import Decimal

import pytest

import vmass
from benchmarks.noise import verify, with_gain_changed
from legacy.ibm7094 import double
from legacy.runtime.mutants import printout_with
from legacy.runtime.slips import all_slips
from vmass.ports.expected import Expected, Machines, judged_lines
from vmass.ports.suite import CASES, SAMPLE

CAUGHT_BY_THE_PAGES = [
    "MAIN, at 390: V(3,J) + V(10,J+3) in place of V(3,J) - V(10,J+3)",
    "MAIN, at 5: V(6,1) in place of V(5,1)",
    "EPHEM, after 100: F(I,2) in place of -F(I,2)",
    "EPHEM: V(3,1) in place of V(4,1)",
    "VMASS, after 303: 3.1 in place of 3.0",
    "VMASS, at 303: V(7,J+1) in place of V(8,J+1)",
    "VECTOR, at 413: V(12,J) - V(10,J+3) in place of V(12,J) + V(10,J+3)",
    "VECTOR, after 412: V(5,J) in place of V(6,J)",
    "ESTMT, at 394: 1.5 in place of 1.1",
    "ESTMT, after 395: V(16,1) in place of V(9,1)",
    "PRINT, after 352: V(7,2)**3 in place of V(7,2)**2",
    "PRINT, after 440: V(10,J+1) in place of V(9,J+1)",
    "INPUT, after 51: 1.13856474179255 in place of 1.13756474179255",
]
CAUGHT_ONLY_BY_THE_SUITE = [
    "VECTOR, at 509: 2.0 in place of 3.0",
    "MAIN, at 401: V(2,7) in place of V(2,6)",
    "INPUT, after 50: V(1,1) / V(1,5) in place of V(1,1) * V(1,5)",
    "BLOCK DATA: 1.0e-6 in place of 1.0e-7",
]


@pytest.fixture(scope="module")
def slips():
    return {str(slip): slip for slip in all_slips()}


def agrees_with_1966(slip):
    return vmass.diff(
        "1966", io.StringIO(printout_with(slip, SAMPLE.text, step_limit=11_000))
    ).agrees


def agrees_with_the_suite(slip):
    machines = Machines()
    return not any(
        Expected(case, machines).mismatch(judged_lines(case, printout_with(slip, case.text)))
        for case in CASES
    )


def test_with_no_slip_both_agree():
    assert agrees_with_1966(None) and agrees_with_the_suite(None)


@pytest.mark.parametrize("words", CAUGHT_BY_THE_PAGES + CAUGHT_ONLY_BY_THE_SUITE)
def test_a_slip_is_caught(slips, words):
    assert agrees_with_1966(slips[words]) == (words in CAUGHT_ONLY_BY_THE_SUITE)
    assert not agrees_with_the_suite(slips[words])


def test_pi_for_minus_pi_changes_no_page(slips):
    """It adds a whole turn to an anomaly, and statement 520 takes differences modulo a turn."""
    slip = slips["VECTOR, after 513: PI in place of -PI"]
    assert agrees_with_1966(slip) and agrees_with_the_suite(slip)


@pytest.mark.skipif(double.__file__.endswith(".py"), reason="nine flights in plain Python are slow")
def test_only_noise_catches_a_change_in_the_gains_last_digits(tmp_path):
    folder = with_gain_changed(tmp_path, Decimal("2e-11"))
    assert verify(folder).returncode == 0
    outcome = verify(folder, "--noise", "8")
    assert (outcome.returncode, outcome.stderr) == (1, "")
    # So few copies may put some field just beyond 5 noises by chance, but not this far.
    assert float(re.search(r"[-+](\d+\.\d) ", outcome.stdout)[1]) > 15
