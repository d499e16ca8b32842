"""Figures 10 to 15: how each control moves the Jacobi constant and the position."""

import numpy as np

from vmass.study.charts import Chart, Panel, Series
from vmass.study.runs import BASE_GAIN, COMPARISON_GAIN, EXAMPLE_GAIN, TUNING_GAIN, Runs
from vmass.study.sample import PRINT_TIMES, STOP_TIME, SampleRun

_TIME = "time (h)"
_JACOBI = "Jacobi change (nmi²/h²)"
_TIMES = np.linspace(0.0, STOP_TIME, 1409)
_AROUND_THE_JUMP = (34.0, 44.0)


def accuracy_figures(runs: Runs) -> list[Chart]:
    return [
        _noniterated(runs),
        _mass_weight(runs),
        _time_bias(runs),
        _drift_by_gain(runs),
        _jump(runs),
        _error_by_gain(runs),
        _gain_by_error(runs),
    ]


def _excess_drift(label: str, flight: SampleRun, base: SampleRun) -> Series:
    return Series(label, _TIMES, flight.drift_at(_TIMES) - base.drift_at(_TIMES))


def _noniterated(runs: Runs) -> Chart:
    iterated, noniterated = runs.by_gain[COMPARISON_GAIN], runs.noniterated[COMPARISON_GAIN]
    return Chart(
        "figure-10",
        "Figure 10. The Jacobi constant of the noniterated procedure, less that of the iterated "
        f"one, both at C2 = {COMPARISON_GAIN}.",
        Panel(
            _TIME,
            _JACOBI,
            (_excess_drift("noniterated", noniterated, iterated),),
        ),
    )


def _mass_weight(runs: Runs) -> Chart:
    flights = runs.by_mass_weight
    return Chart(
        "figure-11",
        "Figure 11. The Jacobi constant with the magnitude taken off the middle of the step, "
        f"less that with C1 = 0.5, at C2 = {TUNING_GAIN}.",
        Panel(
            _TIME,
            _JACOBI,
            tuple(_excess_drift(f"C1 = {c1}", flights[c1], flights[0.5]) for c1 in (0.4, 0.6)),
        ),
    )


def _time_bias(runs: Runs) -> Chart:
    flights = runs.by_time_bias
    return Chart(
        "figure-12",
        "Figure 12. The Jacobi constant with the conic's flight time biased, less that with "
        f"C3 = 1, at C2 = {TUNING_GAIN}.",
        Panel(
            _TIME,
            _JACOBI,
            tuple(
                _excess_drift(f"C3 = {c3}", flights[c3], flights[1]) for c3 in (0.99999, 1.00001)
            ),
        ),
    )


def _drift_by_gain(runs: Runs) -> Chart:
    return Chart(
        "figure-13",
        "Figure 13. The drift of the Jacobi constant in the 1966 program, for each gain C2. "
        "The scale is linear from -1 to 1 and logarithmic beyond.",
        Panel(
            _TIME,
            _JACOBI,
            tuple(
                Series(f"C2 = {gain}", _TIMES, flight.drift_at(_TIMES))
                for gain, flight in runs.by_gain.items()
            ),
            y_scale="symlog",
        ),
    )


def _jump(runs: Runs) -> Chart:
    ieee, ibm = runs.by_gain[EXAMPLE_GAIN], runs.on_7094[EXAMPLE_GAIN]
    ieee_steps, ibm_steps = (
        slice(*run.times.searchsorted(_AROUND_THE_JUMP)) for run in (ieee, ibm)
    )
    return Chart(
        "figure-13-detail",
        f"Figure 13 in detail. Each step around apocentre at C2 = {EXAMPLE_GAIN}, in both "
        "arithmetics. The kinks are the short steps that land on the major axis and on the "
        "40 h print.",
        Panel(
            _TIME,
            _JACOBI,
            (
                Series("IEEE doubles", ieee.times[ieee_steps], ieee.drift[ieee_steps]),
                Series("IBM 7094", ibm.times[ibm_steps], ibm.drift[ibm_steps], "dots"),
            ),
        ),
    )


def _error_by_gain(runs: Runs) -> Chart:
    base = runs.by_gain[BASE_GAIN].printed_positions
    return Chart(
        "figure-14",
        f"Figure 14. The distance from the run at C2 = {BASE_GAIN}, as a share of the distance "
        "from the barycentre, at each five-hour print. A gap is a print that the program "
        "stepped over on its way to the major axis.",
        Panel(
            _TIME,
            "Δr / r",
            tuple(
                Series(f"C2 = {gain}", PRINT_TIMES, flight.relative_errors(base))
                for gain, flight in runs.by_gain.items()
                if gain > BASE_GAIN
            ),
            y_scale="log",
        ),
    )


def _gain_by_error(runs: Runs) -> Chart:
    base = runs.by_gain[BASE_GAIN].printed_positions
    coarse = [flight for gain, flight in runs.by_gain.items() if gain > BASE_GAIN]
    asked = list(runs.by_accuracy.values())
    gains = np.array([flight.gain for flight in asked])
    return Chart(
        "figure-15",
        f"Figure 15. The gain C2 against the error at {PRINT_TIMES[-1]:.0f} h. The line is the "
        "fit built into the ACCURACY card. The dots are errors measured as in Figure 14, and "
        "measured against the modern port.",
        Panel(
            "Δr / r",
            "C2",
            (
                Series("ACCURACY card", np.array(list(runs.by_accuracy)), gains),
                Series(
                    "as in 1966",
                    np.array([flight.relative_errors(base)[-1] for flight in coarse]),
                    np.array([flight.gain for flight in coarse]),
                    "dots",
                ),
                Series(
                    "true error",
                    np.array([flight.relative_errors(runs.truth)[-1] for flight in asked]),
                    gains,
                    "dots",
                ),
            ),
            x_scale="log",
            y_scale="log",
        ),
    )
