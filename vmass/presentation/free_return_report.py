"""A free return's design, and how far the patched conic is off, as text or as JSON."""

import json
import math

from modern_port.design.free_return import Approach, Course, FreeReturn

JSON_FORMAT = "virtual-mass free-return"
JSON_VERSION = 1

_HOUR = 3600.0
_LABEL_WIDTH, _COLUMN_WIDTH = 30, 15


def _line(label: str, *cells: str) -> str:
    return label.ljust(_LABEL_WIDTH) + "".join(cell.rjust(_COLUMN_WIDTH) for cell in cells)


def _compared(name: str, patched: Approach | None, flown: Approach | None) -> list[str]:
    assert patched, "a patched conic is designed to have both approaches"
    times, altitudes = [f"{patched.time / _HOUR:.3f}"], [f"{patched.altitude:.1f}"]
    if flown is None or flown.impact:
        times.append("impact" if flown else "none")
        altitudes.append(times[-1])
    else:
        times += [f"{flown.time / _HOUR:.3f}", f"{(patched.time - flown.time) / _HOUR:+.3f}"]
        altitudes += [f"{flown.altitude:.1f}", f"{patched.altitude - flown.altitude:+.1f}"]
    return [_line(f"{name} time (h)", *times), _line(f"{name} altitude (km)", *altitudes)]


def _ending(flown: Course) -> list[str]:
    hours = flown.times[-1] / _HOUR
    if flown.perilune and flown.perilune.impact:
        return ["", f"Among three bodies the spacecraft hits the Moon, at {hours:.3f} h."]
    if flown.perigee is None:
        return ["", f"Among three bodies the spacecraft has no perigee in {hours:.0f} h."]
    if flown.perigee.impact:
        return ["", f"Among three bodies the spacecraft hits the Earth, at {hours:.3f} h."]
    return []


def _departure(trip: FreeReturn) -> dict[str, float]:
    """The corrected one, about the Earth. It is on the +x side, so x is up."""
    assert trip.corrected_state is not None
    change = (trip.corrected_state - trip.state)[3:5].tolist()
    upward, forward = change[0], trip.speed + change[1]
    return {
        "delta_v_km_s": math.hypot(*change),
        "speed_km_s": math.hypot(upward, forward),
        "path_angle_deg": math.degrees(math.atan2(upward, forward)),
    }


def _correction(trip: FreeReturn) -> list[str]:
    if trip.corrected is None:
        return []
    change, speed, angle = _departure(trip).values()
    lines = [
        "",
        "Corrected, among three bodies",
        _line("Change of velocity (m/s)", f"{1000 * change:.3f}"),
        _line("Speed (km/s)", f"{speed:.6f}"),
        _line("Flight path angle (deg)", f"{angle:z.4f}"),
    ]
    course = trip.corrected
    for name, one in (("Perilune", course.perilune), ("Return perigee", course.perigee)):
        assert one, "it was aimed to have both"
        lines.append(_line(f"{name} time (h)", f"{one.time / _HOUR:.3f}"))
        lines.append(_line(f"{name} altitude (km)", f"{one.altitude:z.1f}"))
    return lines


def as_text(trip: FreeReturn) -> str:
    def angle(label: str, radians: float) -> str:
        return _line(f"{label} (deg)", f"{math.degrees(radians):.3f}")

    lines = [
        f"Lunar free return at {trip.speed:.10g} km/s from an altitude of {trip.altitude:.10g} km",
        "",
        angle("Moon's lead at injection", trip.lead_angle),
        angle("Intercept angle", trip.intercept_angle),
        _line("Flyby eccentricity", f"{trip.flyby_eccentricity:.4f}"),
        angle("True anomaly at entry", trip.entry_anomaly),
        angle("Turning angle", trip.turning_angle),
        "",
        _line("", "patched conic", "three bodies", "error"),
        *_compared("Perilune", trip.patched.perilune, trip.flown.perilune),
        *_compared("Return perigee", trip.patched.perigee, trip.flown.perigee),
        *_ending(trip.flown),
        *_correction(trip),
    ]
    return "\n".join(lines) + "\n"


def _approaches(course: Course) -> dict[str, object]:
    return {
        name: one and {"time_s": one.time, "altitude_km": one.altitude, "impact": one.impact}
        for name, one in (("perilune", course.perilune), ("perigee", course.perigee))
    }


def as_json(trip: FreeReturn) -> str:
    document = {
        "format": JSON_FORMAT,
        "version": JSON_VERSION,
        "speed_km_s": trip.speed,
        "altitude_km": trip.altitude,
        "lead_angle_deg": math.degrees(trip.lead_angle),
        "intercept_angle_deg": math.degrees(trip.intercept_angle),
        "flyby_eccentricity": trip.flyby_eccentricity,
        "entry_anomaly_deg": math.degrees(trip.entry_anomaly),
        "turning_angle_deg": math.degrees(trip.turning_angle),
        "patched": _approaches(trip.patched),
        "flown": _approaches(trip.flown),
    }
    if trip.corrected:
        document["corrected"] = _approaches(trip.corrected) | _departure(trip)
    return json.dumps(document, indent=2, allow_nan=False) + "\n"
