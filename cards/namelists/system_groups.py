"""The modern port's namelist: `&system`, `&body` and `&spacecraft` groups, and the forces.

This checks which names go together. The modern port checks the values themselves.
"""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from cards.findings import Findings, in_order, in_words, quoted
from cards.model import DeckError
from cards.namelists import force_groups, starts
from cards.namelists.reader import Group, read_groups
from cards.namelists.variables import Variable
from cards.numbers import ZERO, NumberError, read_typed
from cards.scenario import FRAMES, Entry, ScenarioFile, Setting, Spacecraft

_MOST_BODIES = _MOST_KERNELS = 200
_MOST_TIMES = 100_000
_TEXT, _NUMBER, _WHOLE = Variable("text"), Variable(), Variable("integer")
_ORBIT_ANGLES = ("inclination", "ascending_node", "argument_of_periapsis", "mean_anomaly")
_IN_DEGREES = ("rate", "phase", "spin", "angle")

_UNITS = dict.fromkeys(("epoch", "length_unit", "time_unit"), _TEXT)
_PAIR = dict.fromkeys(("distance", "rate", "mass_ratio", "phase"), _NUMBER)
_TIMES = dict.fromkeys(("start_time", "stop_time", "print_interval", "tolerance"), _NUMBER) | {
    "stop_date": _TEXT,
    "times": Variable(size=_MOST_TIMES, fewest=1),
}
_SYSTEMS = {
    "pair": _PAIR | {"radii": Variable(size=2, default=ZERO)} | _UNITS,
    "kepler": _UNITS,
    "solar": dict.fromkeys(("epoch", "center"), _TEXT)
    | {"kernel": Variable("text", size=_MOST_KERNELS, fewest=1)}
    | {"bodies": Variable("text", size=_MOST_BODIES, fewest=1)},
    "free": _UNITS | _TIMES,
}
_NEEDED = {"pair": ("distance", "rate", "mass_ratio"), "solar": ("epoch",)}
_CONSTANTS = {"name": Variable("text", required=True), "gm": _NUMBER, "radius": _NUMBER}
_ELEMENTS = dict.fromkeys(("semi_major_axis", "eccentricity", *_ORBIT_ANGLES), _NUMBER)
_STATE = dict.fromkeys(("position", "velocity"), Variable(size=3))
_BODIES = {
    "kepler": _CONSTANTS | {"parent": _TEXT} | _ELEMENTS,
    "solar": _CONSTANTS,
    "free": _CONSTANTS | _STATE,
}
_DISPERSION = dict.fromkeys(
    ("position_sigma", "velocity_sigma"), Variable(size=3, fewest=1, default=ZERO)
)
_ENDS = ("stop_time", "stop_date", "times")
_UNTIL = re.compile(
    r"(periapsis|apoapsis)[ ,]++(.+)|(plane)[ ,]++([xyz])(?:[ ,=]++([^ ,]+))?"
    r"|(distance)[ ,]++(.*[^ ,])[ ,]++([^ ,]+)",
    re.I,
)
_SCHEMA = {
    "system": {"kind": _TEXT} | _SYSTEMS["pair"] | _SYSTEMS["solar"] | _SYSTEMS["free"],
    "body": _BODIES["kepler"] | _BODIES["free"],
    "spacecraft": dict.fromkeys(("name", "frame"), _TEXT)
    | starts.VARIABLES
    | _TIMES
    | {"members": _WHOLE, "seed": _WHOLE}
    | {"until": Variable("any", size=3, fewest=1)}
    | _DISPERSION,
    **force_groups.SCHEMA,
}


def read_system_groups(text: str, findings: Findings) -> ScenarioFile:
    groups = read_groups(text, _SCHEMA, findings)
    systems, bodies, flown = (
        [g for g in groups if g.name == name] for name in ("system", "body", "spacecraft")
    )
    if not (systems or bodies):
        missing = "&system or &body" if flown else "&spacecraft"
        raise DeckError(f"{findings.name}: the file has no {missing} group")
    for extra in systems[1:]:
        findings.fault(extra.line, f"a second &system; the first is on line {systems[0].line}")
    system = systems[0] if systems else Group("system", bodies[0].line, {}, {})
    if not flown and "kind" not in system and not _have_states(bodies):
        raise DeckError(f"{findings.name}: the file has no &spacecraft group")
    setting, burns = _setting(system, bodies, findings), list[Entry]()
    if setting.kind == "free":
        spacecraft = [_all_bodies(system, groups, setting, findings)]
    elif not flown:
        if _have_states(bodies):  # the kind is at fault
            findings.raise_faults()
        raise DeckError(f"{findings.name}: the file has no &spacecraft group")
    else:
        spacecraft = [_spacecraft(g, count, setting, findings) for count, g in enumerate(flown, 1)]
        for group in groups:
            if group.name in force_groups.SCHEMA:
                force, name = _force(group, spacecraft, findings)
                burns += [force] * (group.name == "burn")
                spacecraft = [
                    replace(one, forces=(*one.forces, force)) if name in (None, one.name) else one
                    for one in spacecraft
                ]
    findings.raise_faults()
    notes, warnings = in_order(findings.notes), in_order(findings.warnings)
    return ScenarioFile(findings.name, tuple(spacecraft), warnings, notes, tuple(burns))


def _entry(group: Group, findings: Findings) -> Entry:
    values: dict[str, Any] = {}
    for name, texts in group.values.items():
        variable = _SCHEMA[group.name][name]
        items: Sequence[Any]
        if variable.kind in ("text", "any"):
            items = [text.strip() for text in texts]
            if not all(item and item.isprintable() for item in items):
                findings.fault(group.lines[name], f"{name} is blank or has a control character")
        elif variable.kind == "integer":
            items = [int(number) for number in group.numbers(name)]
        elif name in starts.ANGLES:
            items = [math.radians(_within_a_turn(group, name))]
        else:
            items = list(map(math.radians if name in _IN_DEGREES else float, group.numbers(name)))
        values[name] = tuple(items) if variable.size > 1 else items[0]
    return Entry(f"{findings.name}: line {group.line}, &{group.name}", values, group.name)


def _within_a_turn(group: Group, name: str) -> float:
    """The modern port warns that a larger angle looks like degrees."""
    degrees, limit = float(group.number(name)), 180 if name == "inclination" else 360
    is_open = "eccentricity" in group and group.number("eccentricity") >= 1
    if abs(degrees) <= limit or (name == "mean_anomaly" and is_open):
        return degrees
    return math.remainder(degrees, 360)


def _choice(group: Group, name: str, choices: Sequence[str], findings: Findings) -> str:
    word = group.text(name).strip().lower()
    if word not in choices:
        listed = in_words([f"'{choice}'" for choice in choices], "or")
        findings.fault(group.lines[name], f"{name} must be {listed}, not {quoted(word)}")
        findings.raise_faults()
    return word


def _refuse_others(group: Group, names: Sequence[str], kind: str, findings: Findings) -> None:
    for name in group.values:
        if name not in names:
            findings.fault(group.lines[name], f"{name} has no meaning in a '{kind}' system")


def _have_states(bodies: Sequence[Group]) -> bool:
    return any(name in body for body in bodies for name in _STATE)


def _setting(system: Group, bodies: Sequence[Group], findings: Findings) -> Setting:
    if "kind" in system:
        kind = _choice(system, "kind", list(_SYSTEMS), findings)
    elif bodies:
        kind = "free" if _have_states(bodies) else "kepler"
    else:
        findings.fault(system.line, "&system is missing kind: 'pair', 'kepler', 'solar' or 'free'")
        raise DeckError(findings.faults[-1][1])
    _refuse_others(system, ["kind", *_SYSTEMS[kind]], kind, findings)
    if missing := [name for name in _NEEDED.get(kind, ()) if name not in system]:
        findings.fault(system.line, f"a '{kind}' system is missing {in_words(missing)}")
    if kind == "kepler" and not 1 <= len(bodies) <= _MOST_BODIES:
        findings.fault(system.line, f"a 'kepler' system takes 1 to {_MOST_BODIES} &body groups")
    if kind == "free" and not bodies:
        findings.fault(system.line, "a 'free' system needs a &body group for each body")
    _check_bodies(bodies, kind, findings)
    entry = _entry(system, findings)
    keywords = {
        name: value for name, value in entry.values.items() if name not in ("kind", *_UNITS)
    }
    return Setting(
        kind,
        Entry(entry.place, keywords),
        tuple(_entry(body, findings) for body in bodies),
        *(entry.values.get(name) for name in _UNITS),
    )


def _check_bodies(bodies: Sequence[Group], kind: str, findings: Findings) -> None:
    line_of: dict[str, int] = {}
    for body in bodies:
        name = body.text("name").strip()
        if name.lower() in line_of:
            cause = f"{quoted(name)} already has a &body, on line {line_of[name.lower()]}"
            findings.fault(body.line, cause)
        line_of[name.lower()] = body.line
        if kind == "pair":
            findings.fault(body.line, "a 'pair' system takes no &body; its two are built in")
            continue
        _refuse_others(body, list(_BODIES[kind]), kind, findings)
        needed = {"kepler": ["gm"], "free": ["gm", *_STATE]}.get(kind, [])
        if missing := [name for name in needed if name not in body]:
            findings.fault(body.line, f"&body is missing {in_words(missing)}")
        for name in ("gm", "radius"):
            if kind == "free" and name in body and body.number(name) < 0:
                findings.fault(body.lines[name], f"{name} must not be negative")


def _all_bodies(
    system: Group, groups: Sequence[Group], setting: Setting, findings: Findings
) -> Spacecraft:
    """The flight of a 'free' system, whose times may be left to the command line."""
    for group in groups:
        if group.name == "spacecraft":
            cause = "give it a &body with gm = 0, and put the times in &system"
            findings.fault(group.line, f"a 'free' system takes no &spacecraft; {cause}")
        elif group.name in force_groups.SCHEMA:
            findings.fault(
                group.line, f"a 'free' system takes no &{group.name}; it has only gravity"
            )
    if sum(name in system for name in _ENDS) > 1:
        findings.fault(system.line, f"&system takes only one of {in_words(_ENDS)}")
    _check_rows(system, findings)
    times = {name: value for name, value in setting.system.values.items() if name in _TIMES}
    return Spacecraft(setting.system.place, "1", setting, (), (), **times)


def _spacecraft(group: Group, number: int, setting: Setting, findings: Findings) -> Spacecraft:
    entry = _entry(group, findings)
    values = {"name": str(number), "position": (), "velocity": (), **entry.values}
    start = {name: values.pop(name) for name in starts.PUBLISHED_NAMES if name in group}
    if (form := starts.checked_form(group, findings)) != starts.STATE:
        values["published_start"] = Entry(entry.place, start, form)
    values.pop("latitude", None)
    if "frame" in group:
        values["frame"] = _choice(group, "frame", FRAMES, findings)
    if sum(name in group for name in _ENDS) != 1:
        findings.fault(group.line, f"&spacecraft takes exactly one of {in_words(_ENDS)}")
    _check_rows(group, findings)
    if "until" in group:
        values["until"] = _until(group, findings)
    _check_dispersion(group, findings)
    return Spacecraft(place=entry.place, setting=setting, **values)


def _check_rows(group: Group, findings: Findings) -> None:
    if "print_interval" in group and "times" in group:
        findings.fault(group.lines["times"], "give times or print_interval, not both")
    for name in ("print_interval", "members"):
        if name in group and float(group.number(name)) <= 0:
            findings.fault(group.lines[name], f"{name} must be above zero")


def _until(group: Group, findings: Findings) -> tuple[str | float, ...] | None:
    """Its parts may be values of their own, or words of one text."""
    line, text = group.lines["until"], " ".join(group.values["until"])
    if parts := _UNTIL.fullmatch(text.strip()):
        kind, which, *rest = filter(None, parts.groups())
        with suppress(NumberError):
            number = [float(read_typed(word)) for word in rest]
            return kind.lower(), which.lower() if kind.lower() == "plane" else which, *number
    findings.fault(
        line,
        "until must be 'periapsis' or 'apoapsis' and a body; 'distance', a body and a number; "
        f"or 'plane', then 'x', 'y' or 'z', and its value unless that is zero; not {quoted(text)}",
    )
    return None


def _force(
    group: Group, spacecraft: Sequence[Spacecraft], findings: Findings
) -> tuple[Entry, str | None]:
    """With the name of the spacecraft that it acts on, or None if it acts on all."""
    force_groups.check_force(group, findings)
    entry = _entry(group, findings)
    values = dict(entry.values)
    if "axes" in group:
        values["axes"] = _choice(group, "axes", force_groups.AXES, findings)
    name, names = values.pop("spacecraft", None), [one.name for one in spacecraft]
    if name not in (None, *names):
        cause = f"there is no spacecraft {quoted(name)}; the file has {in_words(names[:20])}"
        findings.fault(group.lines["spacecraft"], cause)
    return replace(entry, values=values), name


def _check_dispersion(group: Group, findings: Findings) -> None:
    if "members" in group and not any(name in group for name in _DISPERSION):
        findings.fault(group.lines["members"], "members needs position_sigma or velocity_sigma")
    for name in (*_DISPERSION, "seed"):
        if name not in group:
            continue
        if name == "seed" and "members" not in group:
            findings.fault(group.lines[name], f"{name} needs members, the size of the ensemble")
        elif min(group.numbers(name)) < 0:
            findings.fault(group.lines[name], f"{name} must not be negative")
        elif len(group.numbers(name)) == 2:
            findings.fault(group.lines[name], f"{name} takes one value, or one for each axis")
