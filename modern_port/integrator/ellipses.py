"""The hooks of an ephemeris segment that is an eccentric ellipse."""

import math

from modern_port.integrator.ephemeris import angle_at
from modern_port.integrator.reference_conic import (
    LONGEST_ARC_SQUARED,
    anomaly_after,
    conic_through,
    displacement,
    point_at,
    velocity_change,
)
from modern_port.integrator.tables import EphemerisSegment
from modern_port.simd.jit import Entry
from modern_port.simd.lanes import Lanes, floor, lesser, sqrt
from modern_port.simd.pipeline import inlined

_MOST_ITERATIONS = 60


@inlined
def _eccentric_anomaly(mean: float, eccentricity: float) -> float:
    """Newton's method from the apoapsis side, where it cannot overshoot."""
    mean -= math.tau * floor(mean / math.tau + 0.5)
    anomaly = lesser(abs(mean) + eccentricity, math.pi)
    for _ in range(_MOST_ITERATIONS):
        residual = anomaly - eccentricity * math.sin(anomaly) - abs(mean)
        change = residual / (1 - eccentricity * math.cos(anomaly))
        anomaly -= change
        if change <= 1e-10 * anomaly:
            break
    return math.copysign(anomaly, mean)


@Entry
def place(segment: EphemerisSegment) -> None:
    mean = segment.mean_anomaly + angle_at(segment.mean_motion, segment.time, segment.remainder)
    anomaly = _eccentric_anomaly(mean, segment.eccentricity)
    cosine, sine = math.cos(anomaly), math.sin(anomaly)
    rate = segment.mean_motion / (1 - segment.eccentricity * cosine)
    segment.position = segment.major * (cosine - segment.eccentricity) + segment.minor * sine
    segment.velocity = (segment.minor * cosine - segment.major * sine) * rate


@Entry
def follow(segment: EphemerisSegment, elapsed: Lanes, with_velocities: bool) -> None:
    conic = conic_through(segment.position, segment.velocity, segment.gm)
    bound = sqrt(LONGEST_ARC_SQUARED / conic.gm_over_a)
    guess = elapsed * (conic.gm_over_a / conic.gm)
    point = point_at(conic, anomaly_after(conic, elapsed, guess, bound))
    segment.moves = displacement(conic, point)
    if with_velocities:
        segment.velocities = velocity_change(conic, point) + segment.velocity
