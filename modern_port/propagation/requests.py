"""Checks on what a propagation is asked for."""

import math
from typing import Any

import numpy as np

from modern_port.checks import Floats, finite, float_array
from modern_port.errors import InputError
from modern_port.systems.base import System, check_system

DEFAULT_TOLERANCE = 1e-12
TIGHTEST_TOLERANCE = 1e-16


def checked_options(system: System, t0: Any, tolerance: Any) -> tuple[float, float]:
    # The usual case comes first, since the full checks would slow a short flight by 4%.
    is_usual = type(t0) is type(tolerance) is float and isinstance(system, System)
    if is_usual and math.isfinite(t0) and TIGHTEST_TOLERANCE <= tolerance < 1:
        return t0, tolerance
    check_system(system)
    tolerance = checked_tolerance(tolerance)
    return finite("t0", t0), tolerance


def checked_tolerance(given: object) -> float:
    tolerance = finite("tolerance", given)
    if not TIGHTEST_TOLERANCE <= tolerance < 1:
        raise InputError(
            f"tolerance must be at least {TIGHTEST_TOLERANCE:g} and under 1, not {tolerance:g}"
        )
    return tolerance


def check_progress(progress: object) -> None:
    is_off = progress is None or (isinstance(progress, int | np.bool_) and not progress)
    if not (is_off or callable(progress)):
        raise InputError(f"progress must be a function of the fraction done, not {progress!r}")


def time_array(times: object) -> Floats:
    array = float_array("times", times)
    if array.ndim == 1:
        return array
    if array.ndim > 1:
        raise InputError(f"times must be a list of numbers, not an array of shape {array.shape}")
    return array.reshape(1)
