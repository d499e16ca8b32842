"""The report's claims, each beside what the runs show, with a verdict worked out from them.

A number in a claim is confirmed if ours, rounded to as many digits, is the same. A claim holds
in part if only some of what it says is so.
"""

from collections.abc import Callable
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from modern_port.checks import Floats
from vmass.study.runs import BASE_GAIN, COMPARISON_GAIN, EXAMPLE_GAIN, TUNING_GAIN, Runs
from vmass.study.sample import PRINT_TIMES, SampleRun

_AT_65, _AT_70 = (list(PRINT_TIMES).index(hour) for hour in (65, 70))
_EIGHT_FIGURES = 1e-8
# The least share of the drift that would show as a jump in a plot of it.
_VISIBLE = 0.01
_APOCENTRE_HOURS = np.linspace(38.0, 40.0, 41)


class Verdict(StrEnum):
    HOLDS = "holds"
    IN_PART = "holds in part"
    FAILS = "fails"


class Claim(NamedTuple):
    claim: str
    measured: str
    verdict: Verdict
    source: str = ""
    """Where the report makes it."""


def judge(runs: Runs) -> list[Claim]:
    return [claim(runs)._replace(source=source) for claim, source in _CLAIMS.items()]


def verdict_on(*parts: bool | np.bool_) -> Verdict:
    return Verdict.HOLDS if all(parts) else Verdict.IN_PART if any(parts) else Verdict.FAILS


def _jacobi_constant(runs: Runs) -> Claim:
    start = runs.by_gain[BASE_GAIN].jacobi[0]
    return Claim(
        "The Jacobi constant C_J is 7033989.7388 (nmi/h)².",
        f"It is {start:.5f} at the start.",
        verdict_on(f"{start:.4f}" == "7033989.7388"),
    )


def _jacobi_drift(runs: Runs) -> Claim:
    drifts = {gain: run.worst_drift for gain, run in runs.by_gain.items() if gain <= 0.001}
    listed = " and ".join(f"{drift:.2f} at C2 = {gain}" for gain, drift in drifts.items())
    return Claim(
        "C_J varies by less than 2 for C2 up to 0.001.",
        f"It varies by {listed}.",
        verdict_on(*(drift < 2 for drift in drifts.values())),
    )


def _noniterated(runs: Runs) -> Claim:
    iterated, noniterated = runs.by_gain[COMPARISON_GAIN], runs.noniterated[COMPARISON_GAIN]
    excess = np.abs(noniterated.drift - iterated.drift_at(noniterated.times)).max()
    ratio = noniterated.worst_drift / iterated.worst_drift
    return Claim(
        f"The noniterated program is far worse: at C2 = {COMPARISON_GAIN} its C_J is off by up "
        "to 9000.",
        f"It drifts {ratio:,.0f} times as far as the iterated one, and is off by up to "
        f"{excess:.0f}. The report lists no such program; ours follows its Figure 9.",
        verdict_on(ratio > 10, round(excess, -3) == 9000),
    )


def _one_extra_pass(runs: Runs) -> Claim:
    gaps = {
        gain: np.nanmax(run.relative_errors(runs.twelve_extra_passes[gain].printed_positions))
        for gain, run in runs.one_extra_pass.items()
    }
    listed = ", ".join(f"{gap:.0e} at C2 = {gain}" for gain, gap in gaps.items())
    return Claim(
        "At any reasonable gain, one extra pass gives the same eight figures as more passes.",
        f"Between one extra pass and twelve, Δr / r is at most {listed}.",
        verdict_on(*(gap < _EIGHT_FIGURES for gap in gaps.values())),
    )


def _best_setting(name: str, claimed: float, flights: dict[float, SampleRun], runs: Runs) -> Claim:
    drifts = {value: run.worst_drift for value, run in flights.items()}
    errors = {value: run.distances_from(runs.truth)[_AT_70] for value, run in flights.items()}
    steadiest, truest = min(drifts, key=drifts.__getitem__), min(errors, key=errors.__getitem__)
    tried = ", ".join(map(str, flights))
    return Claim(
        f"{name} = {claimed:g} is best.",
        f"Of {tried}, at C2 = {TUNING_GAIN}, the position at 70 h is truest with {truest} "
        f"({errors[truest]:.3f} nmi off), and C_J is steadiest with {steadiest} "
        f"(it varies by {drifts[steadiest]:.1f})."
        + (
            f" With {steadiest} the position is {errors[steadiest]:.3f} nmi off: a steadier C_J "
            "does not always mean a better path."
            if steadiest != truest
            else ""
        ),
        verdict_on(steadiest == claimed, truest == claimed),
    )


def _mass_weight(runs: Runs) -> Claim:
    return _best_setting("C1", 0.5, runs.by_mass_weight, runs)


def _time_bias(runs: Runs) -> Claim:
    return _best_setting("C3", 1.0, runs.by_time_bias, runs)


def _step_count(runs: Runs) -> Claim:
    steps = runs.by_gain[EXAMPLE_GAIN].steps
    return Claim(
        f"C2 = {EXAMPLE_GAIN} takes 2369 steps.", f"It takes {steps}.", verdict_on(steps == 2369)
    )


def _distance(runs: Runs) -> Claim:
    distance = np.linalg.norm(runs.by_gain[BASE_GAIN].printed_positions[_AT_65])
    return Claim(
        "At 65 h the spacecraft is at r = 197299.51 nmi.",
        f"It is at {distance:.3f} with C2 = {BASE_GAIN}.",
        verdict_on(f"{distance:.2f}" == "197299.51"),
    )


def _figure_at_65(claim: str, claimed: str, values: Floats, measure: str) -> Claim:
    """Holds in part if the figure is that of another print."""
    decimals = len(claimed.partition(".")[2])
    rounded = {
        hour: f"{value:.{decimals}f}" for hour, value in zip(PRINT_TIMES, values, strict=True)
    }
    matches = [hour for hour, text in rounded.items() if text == claimed]
    listed = ", ".join(f"{rounded[hour]} at {hour:.0f} h" for hour in sorted({65, 70, *matches}))
    return Claim(claim, f"{measure} is {listed}.", verdict_on(65 in matches, bool(matches)))


def _position_error(runs: Runs) -> Claim:
    return _figure_at_65(
        f"At 65 h, C2 = {EXAMPLE_GAIN} is off by 0.307 nmi.",
        "0.307",
        runs.by_gain[EXAMPLE_GAIN].distances_from(runs.by_gain[BASE_GAIN].printed_positions),
        f"Its distance from the run with C2 = {BASE_GAIN}",
    )


def _jacobi_error(runs: Runs) -> Claim:
    return _figure_at_65(
        f"At 65 h, C2 = {EXAMPLE_GAIN} is off by 44.66 in C_J.",
        "44.66",
        np.abs(runs.by_gain[EXAMPLE_GAIN].drift_at(PRINT_TIMES)),
        "The drift",
    )


def _jump(runs: Runs) -> Claim:
    findings, visible = [], []
    for gain, ibm in runs.on_7094.items():
        drift = ibm.drift_at(_APOCENTRE_HOURS)
        rise = np.ptp(drift)
        gap = np.abs(drift - runs.by_gain[gain].drift_at(_APOCENTRE_HOURS)).max()
        findings.append(
            f"At C2 = {gain}, apocentre comes at {ibm.apocentre_time:.1f} h and the drift changes "
            f"sign at {_APOCENTRE_HOURS[np.abs(drift).argmin()]:.1f} h. From 38 to 40 h C_J moves "
            f"by {rise:.2f}, while the 7094 and IEEE doubles, which round, differ by {gap:.0e}."
        )
        visible.append(gap > _VISIBLE * rise)
    return Claim(
        "C_J jumps near 38.9 h because the 7094 truncates in the step across apocentre.",
        " ".join(findings),
        verdict_on(*visible),
    )


def _accuracy_card(runs: Runs) -> Claim:
    ratios = {
        asked: run.relative_errors(runs.truth)[_AT_70] / asked
        for asked, run in runs.by_accuracy.items()
    }
    listed = ", ".join(f"{ratio:.2f} at {asked:.0e}" for asked, ratio in ratios.items())
    return Claim(
        "The ACCURACY card delivers the Δr / r that it asks for at 70 h.",
        f"Against the modern port, the error over what was asked is {listed}.",
        verdict_on(*(ratio <= 1 for ratio in ratios.values())),
    )


_CLAIMS: dict[Callable[[Runs], Claim], str] = {
    _jacobi_constant: "Section IV-B",
    _jacobi_drift: "Section IV-B, Figure 13",
    _noniterated: "Section IV-B, Figure 10",
    _one_extra_pass: "Section IV-B",
    _mass_weight: "Section IV-B, Figure 11",
    _time_bias: "Section IV-B, Figure 12",
    _step_count: "Section IV-B",
    _distance: "Section IV-B, Figure 14",
    _position_error: "Section IV-B, Figure 14",
    _jacobi_error: "Section IV-B, Figure 13",
    _jump: "Section IV-B, Figure 13",
    _accuracy_card: "Section IV-B, Figure 15",
}
