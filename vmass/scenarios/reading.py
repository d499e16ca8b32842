"""`read_scenarios`: the spacecraft of a file, as the caller's options amend them."""

from dataclasses import replace
from pathlib import Path

from numpy.typing import ArrayLike

import cards
import vmass
from cards.reading import parse_scenario
from cards.scenario import FRAMES, Entry, ScenarioFile, Spacecraft, scenario_of
from modern_port.checks import finite, float_array, not_negative, positive, require_finite, whole
from modern_port.errors import InputError
from modern_port.files import is_file_name
from modern_port.systems.warning import warn
from vmass.ephemerides.content import MOST_BYTES, kind_of, unpacked
from vmass.sources import Source, read_source

USUAL_DEGREE = 4

_BUILT_IN = ("Earth", "Moon")
_MOST_WARNINGS = 20


def read_scenarios(
    source: "Source | vmass.Deck",
    *,
    problem: str | int | None = None,
    frame: str | None = None,
    tolerance: float | None = None,
    start: str | None = None,
    stop: float | str | None = None,
    interval: float | None = None,
    times: ArrayLike | None = None,
    gravity: int | None = None,
    sunlight: float | None = None,
    length_unit: str | None = None,
    time_unit: str | None = None,
    epoch: str | None = None,
) -> list["vmass.Scenario"]:
    """Read a deck, a namelist, an OEM or a Horizons table: a `Scenario` for each spacecraft.

    The keywords are the options of `vmass propagate`, and take the place of what the file says.

    Args:
        source: A file's name, an open text or binary file, or a `Deck`; "-" is standard input.
            The files that a namelist names are sought from its folder.
        problem: Only the problem of this number, or the spacecraft of this name.
        frame: "inertial" or "rotating": that of the scenario's state and results.
        tolerance: The relative error allowed in one step.
        start: For an OEM or a Horizons table: start on the first row at or after this date.
        stop: The last time or, if there is an epoch, the last date.
        interval: The time between rows.
        times: Exactly these, in place of `stop` and `interval`.
        gravity: The degree of the Earth's and the Moon's built-in fields, up to 4; 0 for none.
            By default it is 4 for an OEM or a Horizons table.
        sunlight: Its push at 1 au, in m/s**2; 0 for none.
        length_unit: The name of the file's unit, such as "nmi" or "384400 km".
        time_unit: Likewise, such as "h".
        epoch: The date of time zero.

    Raises:
        DeckError: The deck or the namelist is faulty. The message gives each line and cause.
        InputError: A value or a keyword cannot be used.
        FileError: The file cannot be read.
    """
    if frame is not None and not (isinstance(frame, str) and frame in FRAMES):
        raise InputError(f"frame must be 'inertial' or 'rotating', not {frame!r:.60}")
    if times is not None and (stop is not None or interval is not None):
        raise InputError("give --times, or --stop and --interval, not both")
    try:
        deck, data, name = _read(source)
        data, reference = unpacked(data, name), None
        if kind_of(data, name):
            units = {"epoch": epoch, "length_unit": length_unit, "time_unit": time_unit}
            _refuse_for_real_flights(name, interval=interval, times=times, **units)
            from vmass.ephemerides.reading import parse_ephemeris
            from vmass.scenarios.real_flights import spacecraft_of

            real, reference = spacecraft_of(parse_ephemeris(data, name), name, start, stop)
            file = ScenarioFile(name, (real,), (), ())
            chosen = chosen_from(file, problem)
            gravity = USUAL_DEGREE if gravity is None else gravity
        elif start is not None:
            raise InputError(f"{name}: --start chooses a row of an OEM or a Horizons table")
        else:
            file = scenario_of(deck) if deck else parse_scenario(data, name)
            pass_on_warnings(file)
            chosen = chosen_from(file, problem)
            chosen = [_with_units(one, epoch, length_unit, time_unit) for one in chosen]
            chosen = [_with_times(one, stop, interval, times) for one in chosen]
    except cards.DeckError as error:
        raise vmass.DeckError(*error.args) from None  # whose module loads the 1966 program
    chosen = [_with_forces(one, gravity, sunlight) for one in chosen]
    if tolerance is not None:
        chosen = [replace(one, tolerance=positive("tolerance", tolerance)) for one in chosen]
    # numba loads here, so that a fault in the file is reported at once.
    from vmass.scenarios.building import Builder

    builder = Builder(file, Path(name).parent)
    scenarios = [builder.scenario(one, frame) for one in chosen]
    if reference is None:
        return scenarios
    return [replace(one, _reference=(one.times.copy(), reference)) for one in scenarios]


def _read(source: "Source | vmass.Deck") -> tuple[cards.Deck | None, bytes, str]:
    """The cards of a `Deck`, or else the bytes of a file; and the name."""
    if not is_file_name(source) and isinstance(source, vmass.Deck):
        return replace(source._parsed, warnings=()), b"", source.name
    return None, *read_source(source, MOST_BYTES)


def pass_on_warnings(file: ScenarioFile) -> None:
    for warning in file.warnings[:_MOST_WARNINGS]:
        warn(warning)
    if (more := len(file.warnings) - _MOST_WARNINGS) > 0:
        warn(f"... and {more} more; `vmass cards check` lists all")


def chosen_from(file: ScenarioFile, problem: str | int | None) -> list[Spacecraft]:
    if not (problem is None or isinstance(problem, str)):
        problem = str(whole("problem", problem))
    if chosen := [one for one in file.spacecraft if problem in (None, one.name)]:
        return chosen
    names = ", ".join(one.name for one in file.spacecraft)
    raise InputError(f"{file.name}: there is no problem {problem!r}; it has {names or 'none'}")


def _refuse_for_real_flights(name: str, **options: object) -> None:
    for option, value in options.items():
        if value is not None:
            raise InputError(
                f"{name}: a trajectory file has its own dates and units, so"
                f" --{option.replace('_', '-')} does not apply; choose rows with --start and --stop"
            )


def _with_units(
    spacecraft: Spacecraft, epoch: str | None, length: str | None, time: str | None
) -> Spacecraft:
    own = spacecraft.setting
    setting = replace(
        own,
        epoch=own.epoch if epoch is None else epoch,
        length_unit=own.length_unit if length is None else length,
        time_unit=own.time_unit if time is None else time,
    )
    return replace(spacecraft, setting=setting)


def _with_times(
    spacecraft: Spacecraft,
    stop: float | str | None,
    interval: float | None,
    times: ArrayLike | None,
) -> Spacecraft:
    if times is not None:
        if (listed := float_array("times", times)).ndim > 1 or not listed.size:
            raise InputError(f"times must be one or more numbers, not of shape {listed.shape}")
        require_finite("times", listed)
        return replace(spacecraft, times=tuple(listed.ravel().tolist()))
    if isinstance(stop, str):
        if spacecraft.setting.epoch is None:
            raise InputError(f"--stop: {stop!r} is not a finite number, and a date needs an epoch")
        spacecraft = replace(spacecraft, stop_time=None, stop_date=stop, times=None)
    elif stop is not None:
        spacecraft = replace(spacecraft, stop_time=finite("stop", stop), times=None)
    if interval is None:
        return spacecraft
    if spacecraft.times:
        raise InputError(f"{spacecraft.place}: it lists its times, so --interval needs --stop")
    return replace(spacecraft, print_interval=positive("interval", interval))


def _with_forces(spacecraft: Spacecraft, degree: int | None, sunlight: float | None) -> Spacecraft:
    """They take the place of the file's fields of the Earth and the Moon, and of its sunlight."""
    if degree is None and sunlight is None:
        return spacecraft
    if spacecraft.setting.kind != "solar":
        raise InputError(f"{spacecraft.place}: --gravity and --sunlight are for the solar system")
    forces = list(spacecraft.forces)
    if degree is not None:
        if not 0 <= whole("gravity", degree) <= USUAL_DEGREE:
            raise InputError(f"gravity must be a degree from 0 to {USUAL_DEGREE}, not {degree}")
        bodies = [name.title() for name in spacecraft.setting.system.values.get("bodies", ())]
        forces = [
            one
            for one in forces
            if one.kind != "harmonics" or one.values["body"].strip().title() not in _BUILT_IN
        ]
        forces += [
            Entry("--gravity", {"body": body, "degree": degree}, "harmonics")
            for body in _BUILT_IN
            if degree > 1 and (body in bodies or not bodies)
        ]
    if sunlight is not None:
        forces = [one for one in forces if one.kind != "sunlight"]
        if push := not_negative("sunlight", sunlight):
            forces.append(Entry("--sunlight", {"acceleration": push / 1000}, "sunlight"))
    return replace(spacecraft, forces=tuple(forces))
