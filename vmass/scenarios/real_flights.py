"""From a trajectory file and the dates asked for, to a spacecraft that starts on a row of it."""

import re

import numpy as np

from cards.findings import quoted
from cards.scenario import Entry, Setting, Spacecraft
from modern_port.checks import Floats
from modern_port.errors import InputError
from modern_port.systems.dates import Epoch
from modern_port.systems.solar_system import SolarSystem
from vmass.ephemerides.reading import SAME_INSTANT, Ephemeris
from vmass.scenarios.places import blaming

_BODY = re.compile(r"(\w+)(?:[ _]barycent..)?(?: \(\d+\))?", re.I)
# Pluto is this far from its barycentre, and no other planet is outside its own radius from it.
_AT_THE_BODY = 2500.0


def spacecraft_of(
    real: Ephemeris, file_name: str, start: str | None, stop: float | str | None
) -> tuple[Spacecraft, Floats]:
    """It goes to the file's own dates, backwards if `stop` comes before `start`.

    With it come the file's states at those dates.
    """
    times, epoch = real.times, Epoch.parse(real.epoch)
    first_date, last_date = epoch.dates(times[[0, -1]], 3, "TDB")
    span = f"its rows run from {first_date} to {last_date} {epoch.scale}"
    since = times[0] if start is None else _time_of("--start", start, epoch)
    until = times[-1] if stop is None else _time_of("--stop", stop, epoch)
    if since > times[-1] + SAME_INSTANT:
        raise InputError(f"{file_name}: there is no row at or after --start; {span}")
    if start is None and until < times[0] - SAME_INSTANT:
        raise InputError(f"{file_name}: there is no row at or before --stop; {span}")
    row = int(np.searchsorted(times, since - SAME_INSTANT))
    # Where two segments meet, the flight starts on the one that lies its way.
    if start is not None and until < since:
        rows = np.arange(row, np.searchsorted(times, until - SAME_INSTANT) - 1, -1)
    else:
        row = int(np.searchsorted(times, times[row], "right")) - 1
        rows = np.arange(row, np.searchsorted(times, until + SAME_INSTANT, "right"))
    if not len(rows):
        raise InputError(f"{file_name}: there is no row from --start to --stop")
    if stop is not None:  # and it ends on the one that it came by
        rows = rows[: np.argmax(abs(times[rows] - times[rows[-1]]) <= SAME_INSTANT) + 1]
    place = f"{file_name}: the row of {epoch.dates(times[row], 3, 'TDB')[0]}"
    with blaming(file_name):
        _refuse_a_body(real, row)
    return Spacecraft(
        place,
        real.name,
        Setting("solar", Entry(file_name, {"center": real.center}), epoch=real.epoch),
        tuple(real.states[row, :3].tolist()),
        tuple(real.states[row, 3:].tolist()),
        start_time=float(times[row]),
        times=tuple(times[rows].tolist()),
    ), real.states[rows]


def _time_of(option: str, date: float | str, epoch: Epoch) -> float:
    date = f"{date:.15g}" if isinstance(date, float) else date
    with blaming(option):
        return epoch.seconds_until(Epoch.parse(date, epoch.scale), "TDB")


def _refuse_a_body(real: Ephemeris, row: int) -> None:
    """A name alone does not tell: there were capsules called Mercury."""
    if not (match := _BODY.fullmatch(real.name.replace("-Moon", "").replace("-MOON", ""))):
        return
    system, name = SolarSystem(real.epoch, center=real.center), match[1].title()
    if name in system.names:
        body = system.names.index(name)
        offset = system.body_states(real.times[row])[body, :3] - real.states[row, :3]
        if np.linalg.norm(offset) < max(system.radii[body], _AT_THE_BODY):
            raise InputError(
                f"its target, {quoted(real.name)}, is one of the bodies that pull, which the kernel"
                " places; only a spacecraft or a small body can be flown"
            )
