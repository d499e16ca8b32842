"""The spacecraft that the file and the options ask for."""

import argparse
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from cards.encoding import decode, read_file
from cards.reading import parse_scenario
from cards.scenario import Entry, ScenarioFile, Spacecraft
from vmass.commands.options import finite_number
from vmass.ephemerides.content import MOST_BYTES, kind_of, unpacked
from vmass.presentation.console import report_some

if TYPE_CHECKING:
    from modern_port.checks import Floats

USUAL_DEGREE = 4

_BUILT_IN = ("Earth", "Moon")
_NOT_FOR_REAL = ("interval", "times", "epoch", "length_unit", "time_unit")


def read_input(arguments: argparse.Namespace) -> tuple[list[Spacecraft], "Floats | None"]:
    """For a trajectory file, also its states at the times of its one spacecraft."""
    data, name = read_file(arguments.file, MOST_BYTES)
    data, known = unpacked(data, name), None
    if kind_of(data, name):
        real, known = _real(data, name, arguments)
        chosen = chosen_from(ScenarioFile(name, (real,), (), ()), arguments.problem)
    else:
        if arguments.start is not None:
            raise ValueError(f"{name}: --start chooses a row of an OEM or a Horizons table")
        scenario = parse_scenario(decode(data, name), name)
        report_some("note", scenario.notes)
        report_some("warning", scenario.warnings)
        chosen = [_amended(one, arguments) for one in chosen_from(scenario, arguments.problem)]
    degree = USUAL_DEGREE if known is not None and arguments.gravity is None else arguments.gravity
    chosen = [_with_forces(one, degree, arguments.sunlight) for one in chosen]
    if arguments.tolerance:
        chosen = [replace(one, tolerance=arguments.tolerance) for one in chosen]
    if chosen[0].setting.kind == "free":
        _check_free(chosen[0], arguments)
    if arguments.transitions and (many := [one for one in chosen if one.members is not None]):
        raise ValueError(f"{many[0].place}: --transitions is for single flights, not for members")
    if arguments.format == "oem":
        _check_for_oem(name, chosen)
    if arguments.deck is not None:
        _check_single(name, chosen, "a deck")
        if chosen[0].setting.kind != "solar":
            raise ValueError(f"{name}: --deck is for a flight in the solar system")
    return chosen, known


def _real(data: bytes, name: str, arguments: argparse.Namespace) -> tuple[Spacecraft, "Floats"]:
    for option in _NOT_FOR_REAL:
        if vars(arguments)[option] is not None:
            raise ValueError(
                f"{name}: a trajectory file has its own dates and units, so"
                f" --{option.replace('_', '-')} does not apply; choose rows with --start and --stop"
            )
    from vmass.ephemerides.reading import parse_ephemeris

    real = parse_ephemeris(data, name)
    from vmass.scenarios.real_flights import spacecraft_of

    return spacecraft_of(real, name, arguments.start, arguments.stop)


def _with_forces(spacecraft: Spacecraft, degree: int | None, sunlight: float | None) -> Spacecraft:
    """They take the place of the file's fields of the Earth and the Moon, and of its sunlight."""
    if degree is None and sunlight is None:
        return spacecraft
    if spacecraft.setting.kind != "solar":
        raise ValueError(f"{spacecraft.place}: --gravity and --sunlight are for the solar system")
    forces = list(spacecraft.forces)
    if degree is not None:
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
        if sunlight:
            forces.append(Entry("--sunlight", {"acceleration": sunlight / 1000}, "sunlight"))
    return replace(spacecraft, forces=tuple(forces))


def chosen_from(scenario: ScenarioFile, name: str | None) -> list[Spacecraft]:
    if chosen := [one for one in scenario.spacecraft if name in (None, one.name)]:
        return chosen
    names = ", ".join(one.name for one in scenario.spacecraft)
    raise ValueError(f"{scenario.name}: there is no problem {name!r}; it has {names or 'none'}")


def _amended(spacecraft: Spacecraft, arguments: argparse.Namespace) -> Spacecraft:
    """The command line overrides the file."""
    units = {name: vars(arguments)[name] for name in ("epoch", "length_unit", "time_unit")}
    given = {name: value for name, value in units.items() if value is not None}
    spacecraft = replace(spacecraft, setting=replace(spacecraft.setting, **given))
    if arguments.times:
        spacecraft = replace(spacecraft, times=tuple(arguments.times))
    if arguments.stop is not None:
        spacecraft = _stopping(spacecraft, arguments.stop)
    if arguments.interval:
        if spacecraft.times:
            raise ValueError(f"{spacecraft.place}: it lists its times, so --interval needs --stop")
        spacecraft = replace(spacecraft, print_interval=arguments.interval)
    return spacecraft


def _stopping(spacecraft: Spacecraft, stop: str) -> Spacecraft:
    """At a time or, if there is an epoch, at a date."""
    try:
        return replace(spacecraft, stop_time=finite_number(stop), times=None)
    except argparse.ArgumentTypeError as error:
        if spacecraft.setting.epoch is None:
            raise ValueError(f"--stop: {error}") from None
        return replace(spacecraft, stop_time=None, stop_date=stop, times=None)


def _check_free(flight: Spacecraft, arguments: argparse.Namespace) -> None:
    if (flight.stop_time, flight.stop_date, flight.times) == (None, None, None):
        raise ValueError(f"{flight.place}: give it a stop_time or times, or use --stop or --times")
    if arguments.frame == "rotating":
        raise ValueError(f"{flight.place}: a 'free' system has no rotating frame")
    if arguments.transitions:
        raise ValueError(f"{flight.place}: a 'free' system has no transition matrices")
    if arguments.format == "oem":
        raise ValueError(f"{flight.place}: an OEM cannot hold a 'free' system; use csv or json")


def _check_single(file_name: str, chosen: Sequence[Spacecraft], what: str) -> None:
    if len(chosen) > 1:
        raise ValueError(
            f"{file_name}: {what} holds one trajectory, and there are {len(chosen)}; "
            f"choose with --problem, such as --problem {chosen[0].name}"
        )
    if chosen[0].members is not None:
        raise ValueError(f"{chosen[0].place}: {what} cannot hold an ensemble; use csv or json")


def _check_for_oem(file_name: str, chosen: Sequence[Spacecraft]) -> None:
    _check_single(file_name, chosen, "an OEM")
    setting = chosen[0].setting
    needs = {
        "--length-unit nmi": setting.length_unit,
        "--time-unit h": setting.time_unit,
        "--epoch '1966-02-01T12:00:00 UTC'": setting.epoch,
    }
    missing = [example for example, value in needs.items() if value is None]
    if missing and setting.kind != "solar":
        raise ValueError(
            f"{file_name}: an OEM needs real units and dates, which the file does not give; "
            f"add them, as in {' '.join(missing)}"
        )
