"""Every label and message that the 1966 program prints, in plain words.

The browser's explanations and the manual's glossary both come from here.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple


class Label(NamedTuple):
    printed: tuple[str, ...]
    """As it stands on the paper. Labels that come as a set share one explanation."""
    explanation: str


def _labels(*entries: tuple[str, ...]) -> tuple[Label, ...]:
    return tuple(Label(entry[:-1], entry[-1]) for entry in entries)


SECTIONS: dict[str, tuple[Label, ...]] = {
    "Numbers and headings": _labels(
        (
            "D 03",
            "D means “times ten to the power”, so 1.5D 03 is 1500. Numbers are in the deck's "
            "own units. The sample's are nautical miles and hours.",
        ),
        (
            "0.00000000000D-39",
            "0.00000000000D-38",
            "Zero, with or without a minus sign. The IBM 7094 printed zero with the power of ten "
            "of the smallest number that it could hold.",
        ),
        (
            "V I R T U A L   M A S S   P R O G R A M",
            "F O R   C O M P U T I N G   S P A C E   T R A J E C T O R I E S",
            "The program's title, at the head of every page.",
        ),
        ("PROBLEM", "The number of this flight. A deck may hold several flights, called problems."),
        ("PAGE", "Pages count from 1 in each problem. The first repeats the input cards."),
        (
            "X - COMP.",
            "Y - COMP.",
            "Z - COMP.",
            "A vector's components along three fixed axes, which start at the centre of mass of "
            "the Earth and the Moon. The Moon circles in the x-y plane.",
        ),
        ("RESULTANT", "The vector's length: a distance for a position, a speed for a velocity."),
    ),
    "The input page": _labels(
        ("PRINT", "The time between prints, then which of the optional blocks 1 to 3 to print."),
        ("POSITION", "The starting time, then the spacecraft's starting x, y and z."),
        ("VELOCITY", "The spacecraft's starting velocity along x, y and z."),
        (
            "EFEMERIS",
            "The Moon's motion: the ephemeris time at the start, the degrees that it turns in a "
            "unit of time, its distance from the Earth, and its share of the two bodies' mass.",
        ),
        (
            "ACCURACY",
            "The error allowed in the position on reaching the Moon, as a fraction of the "
            "Earth-Moon distance. A smaller value makes the steps shorter.",
        ),
        ("STOP", "The time at which to stop, then the radii of the Earth and the Moon."),
    ),
    "The blocks of each print": _labels(
        ("TRAJECTORY TIME", "The time on the flight's own clock."),
        (
            "SPACECRAFT INERTIAL TRAJECTORY",
            "POSITION . . .",
            "VELOCITY . . .",
            "The standard block: where the spacecraft is and how it moves. “Inertial” means that "
            "the axes do not turn with the Moon.",
        ),
        ("EPHEMERIS TIME", "The time since the Moon crossed the positive x axis."),
        (
            "EPHEMERIS DATA",
            "POSITION OF EARTH",
            "VELOCITY OF EARTH",
            "POSITION OF MOON",
            "VELOCITY OF MOON",
            "Block 1: where the two bodies are and how they move. The program takes both to "
            "travel in circles about their centre of mass.",
        ),
        (
            "SPACECRAFT RELATIVE TRAJECTORIES",
            "POSITION REL. TO EARTH",
            "VELOCITY REL. TO EARTH",
            "POSITION REL. TO MOON",
            "VELOCITY REL. TO MOON",
            "Block 2: the spacecraft as seen from each body's centre. Subtract the body's radius "
            "from the distance to get the altitude.",
        ),
        (
            "VIRTUAL MASS DATA",
            "Block 3. The virtual mass (V.M.) is one imaginary body whose pull on the spacecraft "
            "equals the pulls of the Earth and the Moon together.",
        ),
        (
            "VIRTUAL MASS POSITION",
            "VIRTUAL MASS VELOCITY",
            "Where the virtual mass is and how it moves. It slides along the line from the Earth "
            "to the Moon as the spacecraft travels.",
        ),
        (
            "SPACECRAFT POS. REL. TO V.M.",
            "SPACECRAFT VEL. REL. TO V.M.",
            "The spacecraft as seen from the virtual mass. By a fault of the program, these two "
            "rows are one step older than the rest.",
        ),
        (
            "KEPLER (ANG. MOM.) VECTOR",
            "The spacecraft's angular momentum about the virtual mass, for each unit of its own "
            "mass. It stands at right angles to the plane of the present orbit.",
        ),
        (
            "ECCENTRICITY VECTOR",
            "It points from the virtual mass to the nearest point of the present orbit. A length "
            "below 1 means an ellipse, and above 1 a hyperbola.",
        ),
        (
            "V.M. MAGN.",
            "The strength of the virtual mass, as a GM: mass times the constant of gravitation, in "
            "length cubed over time squared. Near a body it is almost that body's GM.",
        ),
        ("V.M. MAGN. RATE", "How much that GM changes in a unit of time."),
    ),
    "Messages": _labels(
        (
            "MAJOR AXIS CROSSING",
            "The next print is at the nearest or farthest point of the present orbit about the "
            "virtual mass. That mass is imaginary, so this can happen in empty space, far from "
            "both bodies. A step that falls short of the point repeats the message.",
        ),
        (
            "STOPPING CONDITION--EXCEEDED MAXIMUM TRAJECTORY TIME",
            "The normal ending. The last print comes at the first step past the stop time.",
        ),
        (
            "STOPPING CONDITION--IMPACTED EARTH",
            "STOPPING CONDITION--IMPACTED MOON",
            "A step ended inside that body, so the flight is over.",
        ),
        (
            "ACCEPTABLE ERROR IN ATAN",
            "A sine came out as 1 or slightly more. The program takes it as 1 and carries on.",
        ),
        (
            "UNACCEPTABLE ERROR IN ATAN",
            "A sine came out above 1.0001, which is impossible, so the problem ends. Try a "
            "smaller ACCURACY.",
        ),
        (
            "AN ERROR HAS BEEN DETECTED READING THE FOLLOWING CARD",
            "The card shown does not begin with one of the seven card names.",
        ),
        (
            "THE FOLLOWING REQUIRED CARD TYPES WERE NOT INPUT ON THE FIRST PROBLEM",
            "The first problem needs POSITION, VELOCITY, EFEMERIS and STOP cards. Those listed "
            "are missing.",
        ),
        ("EXECUTION DELETED", "The remaining cards are checked, but nothing more is flown."),
    ),
}
LABELS = tuple(label for section in SECTIONS.values() for label in section)

_EXPONENT = "D 03"
_INDEX = {text: index for index, label in enumerate(LABELS) for text in label.printed}
# The longest comes first, since POSITION also begins POSITION OF MOON.
_ANY_LABEL = re.compile(
    "|".join(map(re.escape, sorted(_INDEX, key=len, reverse=True))) + r"|(?<=\d)D[ -]\d\d"
)


def labels_in(text: str) -> Iterator[tuple[int, int, int]]:
    """Where each label starts and ends in some printed text, and its index in `LABELS`."""
    for found in _ANY_LABEL.finditer(text):
        yield found.start(), found.end(), _INDEX.get(found[0], _INDEX[_EXPONENT])
