"""The three forms of a spacecraft's start: a state, orbital elements, or a place over the Earth.

This checks which names go together, and the ranges of the angles, which here are degrees.
"""

from cards.findings import Findings, in_words
from cards.namelists.reader import Group
from cards.namelists.variables import Variable

STATE, ELEMENTS, OVER_EARTH = "a state", "elements", "a place over the Earth"
LENGTHS = ("periapsis", "semi_major_axis", "altitude", "radius")
ANGLES = (
    *("inclination", "ascending_node", "argument_of_periapsis", "true_anomaly", "mean_anomaly"),
    *("geocentric_latitude", "geodetic_latitude", "longitude", "flight_path_angle", "heading"),
)

# Each form needs one name of each entry, but for those that are optional.
_FORMS = {
    STATE: ("position", "velocity"),
    ELEMENTS: (
        *("periapsis or semi_major_axis", "about", "eccentricity", "inclination"),
        *("ascending_node", "argument_of_periapsis", "true_anomaly or mean_anomaly"),
    ),
    OVER_EARTH: (
        *("geocentric_latitude or geodetic_latitude", "longitude", "altitude or radius"),
        *("speed", "flight_path_angle", "heading"),
    ),
}
_OPTIONAL = _FORMS[ELEMENTS][1:]
_FORM_OF = {
    name: form for form, needs in _FORMS.items() for need in needs for name in need.split(" or ")
}
_RANGES = {"inclination": (0, 180)} | dict.fromkeys(
    ("geocentric_latitude", "geodetic_latitude", "flight_path_angle"), (-90, 90)
)

PUBLISHED_NAMES = [name for name, form in _FORM_OF.items() if form != STATE]
VARIABLES = (
    dict.fromkeys(_FORMS[STATE], Variable(size=3, inherited=True))
    | dict.fromkeys((*PUBLISHED_NAMES, "latitude"), Variable(may_begin_a_title=True))
    | dict.fromkeys((*LENGTHS, "speed"), Variable("any", may_begin_a_title=True))
    | {"about": Variable("text", may_begin_a_title=True)}
)


def checked_form(group: Group, findings: Findings) -> str:
    """The form of a `&spacecraft` group's start. After a fault, it is of no use."""
    if "latitude" in group:
        cause = "give geocentric_latitude or geodetic_latitude, which differ by up to 0.19 degrees"
        findings.fault(group.lines["latitude"], f"latitude is ambiguous; {cause}")
        return STATE
    forms = {_FORM_OF[name]: name for name in reversed([*group.values]) if name in _FORM_OF}
    if len(forms) > 1:
        mix = in_words([f"{name} is for {form}" for form, name in forms.items()])
        findings.fault(group.line, f"&spacecraft mixes forms of start: {mix}; give one form")
        return STATE
    form, missing = next(iter(forms), STATE), []
    for need in _FORMS[form]:
        if len(given := [name for name in need.split(" or ") if name in group]) > 1:
            findings.fault(group.lines[given[1]], f"give {need}, not both")
        elif not given and need not in _OPTIONAL:
            missing.append(need)
    if missing:
        findings.fault(group.line, f"&spacecraft is missing {in_words(missing)}")
    for name, (least, most) in _RANGES.items():
        if name in group and not least <= group.number(name) <= most:
            cause = f"{name} must be from {least} to {most} degrees, not {group.text(name)}"
            findings.fault(group.lines[name], cause)
    return form
