"""The conformance suite: short decks that between them run all that a deck can reach.

Steps are coarse and the Moon is often heavy, so that every term shows in the printed digits. The
simplest decks come first, since the first deck that fails says the most about the fault.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from cards import Card, parse_deck
from cards.examples import example_bytes
from vmass.ports.lines import Row

_ACCEPTABLE = "ACCEPTABLEERRORINATAN"
_UNACCEPTABLE = "UNACCEPTABLEERRORINATAN"
_OUT_OF_TIME = "STOPPINGCONDITIONEXCEEDEDMAXIMUMTRAJECTORYTIME"


@dataclass(frozen=True, eq=False)
class Case:
    """A deck of the suite.

    Attributes:
        name: Also the stem of its files.
        purpose: A line on what it is for.
        text: Its cards.
        needs_exactness: It reaches its branch only where arithmetic on powers of two is exact.
            The `circle` deck shows whether a port's is.
        rounding_decides: "message" if rounding decides whether ACCEPTABLE ERROR IN ATAN is
            printed; "ending" if it also decides how the problem ends, and its last numbers.
        ends_in_error: The program prints an error, so a port may end with any status.
    """

    name: str
    purpose: str
    text: str
    needs_exactness: bool = False
    rounding_decides: Literal["", "message", "ending"] = ""
    ends_in_error: bool = False

    @cached_property
    def cards(self) -> tuple[Card, ...]:
        return parse_deck(self.text.encode(), self.name, strict=True).cards

    def judged_as(self, label: str, previous: str) -> str:
        """The label that stands for a line's in the comparison, or "" if it is left out."""
        if self.rounding_decides and label == _ACCEPTABLE and previous != _UNACCEPTABLE:
            return ""
        if self.rounding_decides == "ending" and label == _OUT_OF_TIME:
            return _UNACCEPTABLE
        return label or " "

    def first_free_row(self, rows: Sequence[Row]) -> int | None:
        """From this row on, any finite number is right."""
        labels = [label for label, _ in rows] if self.rounding_decides == "ending" else []
        return labels.index(_UNACCEPTABLE) if _UNACCEPTABLE in labels else None


def _punched(*parts: str) -> str:
    """Cards from their words, with ";" between cards. A PRINT card's options follow a "/"."""
    images = []
    for card in ";".join(parts).split(";"):
        words, _, options = card.partition("/")
        name, *values = words.split()
        image = name.ljust(8) + "".join(value.rjust(18) for value in values)
        images.append(image.ljust(41) + options if options else image)
    return "".join(f"{image}\n" for image in images)


_EARTH_AND_MOON = "EFEMERIS 93.591177 .54901493 207747.2 .012143289"
_BETWEEN_THE_BODIES = (
    "POSITION 2.5 -21126.088 61433.0951 35195.9727; VELOCITY 1364.879 952.5321 1624.889;"
    "EFEMERIS 31.4159 .54901493 207747.2 .31"
)
_NEARING_THE_AXIS = (
    f"POSITION 1.5 15949.9 17006.5 13853.7; VELOCITY -1632.2 -498.9 4142.7; {_EARTH_AND_MOON}"
)
# The rate is RAD and the Moon has no mass, so the cards are the program's own numbers.
_TWO_BODIES = "EFEMERIS 0. 57.29577951308232 1. 0."
_ONE_EXACT_STEP = f"PRINT 9./3; {_TWO_BODIES}; ACCURACY 1.D-2; STOP .001 .125 .0625"

CIRCLE = Case(
    "circle",
    "An eccentricity of exactly 0, in each of three planes.",
    _punched(
        f"{_ONE_EXACT_STEP}; POSITION 0. 4. 0. 0.; VELOCITY 0. -.5 0.; PROBLEM 1.",
        "POSITION 0. 0. -4. 0.; VELOCITY 0. 0. .5; PROBLEM 2.",
        "POSITION 0. 0. 0. .25; VELOCITY 2. 0. 0.; PROBLEM 3.",
    ),
    needs_exactness=True,
)

CASES = (
    Case(
        "start",
        "No step: the cards, their units, the ephemeris, the virtual mass and every block.",
        _punched(
            f"PRINT 7.25/123; {_BETWEEN_THE_BODIES}; ACCURACY 1.D-3; STOP 1.75 3444. 938.",
            "PROBLEM 1.",
        ),
    ),
    Case(
        "one-step",
        "One step of the length that ACCURACY gives, from a start later than time 0.",
        _punched(
            f"PRINT 70./123; {_BETWEEN_THE_BODIES}; ACCURACY 1.D-3; STOP 2.5000001 3444. 938.",
            "PROBLEM 1.",
        ),
    ),
    Case(
        "every-step",
        "Three steps, each aimed at a print time, with the predictions that link them.",
        _punched(
            f"PRINT 3.1/123; {_BETWEEN_THE_BODIES}; ACCURACY 1.D-3; STOP 10. 3444. 938.",
            "PROBLEM 1.",
        ),
    ),
    Case(
        "free-steps",
        "Three steps with no print between them, each as long as the last one's state allows.",
        _punched(
            f"PRINT 70./3; {_BETWEEN_THE_BODIES}; ACCURACY 1.D-3; STOP 17. 3444. 938.",
            "PROBLEM 1.",
        ),
    ),
    Case(
        "hyperbola",
        "A hyperbola through its pericentre, where the major axis is crossed, before time 0.",
        _punched(
            "PRINT 50./3; POSITION -5.5 9304.2 -7471.7 -14799.8; VELOCITY 5891.4 6138.4 7117.2",
            f"{_EARTH_AND_MOON}; ACCURACY 1.D-2; STOP -3.3 3444. 938.; PROBLEM 1.",
        ),
    ),
    Case(
        "ellipse",
        "A whole revolution: each quadrant of the anomaly, and both ends of the major axis.",
        _punched(
            "PRINT 7.3/3; POSITION 1.5 -620.1 19420.3 -10614.4; VELOCITY 2254.7 -4153.2 -3303.1",
            f"{_EARTH_AND_MOON}; ACCURACY 1.D-2; STOP 28.7 3444. 938.; PROBLEM 1.",
        ),
    ),
    Case(
        "print-stretch",
        "A print time just within 1.1 steps, and one just beyond.",
        _punched(
            f"PRINT 4.983397; {_BETWEEN_THE_BODIES}; ACCURACY 1.D-3; STOP 2.6 3444. 938.",
            "PROBLEM 1.; PRINT 4.983406; PROBLEM 2.",
        ),
    ),
    Case(
        "axis-stretch",
        "The major axis just within 1.1 steps, and just beyond.",
        _punched(
            f"PRINT 50.; {_NEARING_THE_AXIS}; ACCURACY .00323709; STOP 2.7 3444. 938.; PROBLEM 1.",
            "ACCURACY .00323708; PROBLEM 2.",
        ),
    ),
    Case(
        "lost-print",
        "A step aimed at the major axis passes a print time, and that print is lost.",
        _punched(
            f"PRINT 1.9; {_NEARING_THE_AXIS}; ACCURACY .0035; STOP 7.3 3444. 938.; PROBLEM 1."
        ),
    ),
    Case(
        "earth-impact",
        "A start just outside the Earth and a fall into it; a start just inside.",
        _punched(
            "PRINT 50.; POSITION 0. 1000. 2000. 2000.; VELOCITY -9000. -7000. 5000.",
            "EFEMERIS 0. .54901493 200000. .01; ACCURACY 1.D-3; STOP .1 4123.1056 938.",
            "PROBLEM 1.; STOP .1 4123.1057 938.; PROBLEM 2.",
        ),
    ),
    Case(
        "moon-impact",
        "The same at the Moon, within an Earth's radius of its centre.",
        _punched(
            "PRINT 50.; POSITION 0. 198300. 600. -700.; VELOCITY 2000. -1000. 3000.",
            "EFEMERIS 0. .54901493 200000. .01; ACCURACY 1.D-3; STOP .1 3444. 969.53597",
            "PROBLEM 1.; STOP .1 3444. 969.53598; PROBLEM 2.",
        ),
    ),
    Case(
        "defaults",
        "No PRINT card and no ACCURACY card.",
        _punched(f"{_BETWEEN_THE_BODIES}; STOP 2.501 3444. 938.; PROBLEM 7."),
    ),
    Case(
        "inheritance",
        "A problem takes its missing cards from the first problem, not from the one before it.",
        _punched(
            f"PRINT 70./2; {_BETWEEN_THE_BODIES}; ACCURACY 1.D-3; STOP 2.6 3444. 938.; PROBLEM 11.",
            f"PRINT 60./31; {_NEARING_THE_AXIS}; ACCURACY 2.D-4; STOP 1.25 3000. 900.",
            "PROBLEM 22.; PROBLEM 33.",
        ),
    ),
    Case(
        "inherited-blocks",
        "The other PRINT options, inherited and then taken away.",
        _punched(
            f"PRINT 70./301; {_BETWEEN_THE_BODIES}; STOP 2. 3444. 938.; PROBLEM 1.",
            "PROBLEM 2.; PRINT 70.; PROBLEM 3.",
        ),
    ),
    Case(
        "page-breaks",
        "Pages that are just full or just too full, and one crossing announced several times.",
        _punched(
            f"PRINT .7/1; {_BETWEEN_THE_BODIES}; VELOCITY -100. 300. -400.; ACCURACY 1.D-3",
            "STOP 6.97 3444. 938.; PROBLEM 1.",
            "PRINT 1.1/2; VELOCITY 1800. 1000. 1700.; STOP 5.25 3444. 938.; PROBLEM 2.",
            "PRINT 1.1; VELOCITY 1800. 1000. 1700.; STOP 6.35 3444. 938.; PROBLEM 3.",
        ),
    ),
    Case(
        "page-breaks-earth",
        "The same, where the message of an impact on the Earth fills the page.",
        _punched(
            f"PRINT .7/3; {_BETWEEN_THE_BODIES}; VELOCITY -1000. -500. 1000.; ACCURACY 1.D-3",
            "STOP 9. 95984. 938.; PROBLEM 1.",
            "PRINT .7/1; STOP 9. 96060. 938.; PROBLEM 2.",
        ),
    ),
    Case(
        "page-breaks-moon",
        "The same for the Moon.",
        _punched(
            f"PRINT .7/2; {_BETWEEN_THE_BODIES}; VELOCITY -100. 300. -400.; ACCURACY 1.D-3",
            "STOP 9. 3444. 160756.; PROBLEM 1.; PRINT .7/3; PROBLEM 2.; PRINT .7/1; PROBLEM 3.",
            "PRINT 1.1; VELOCITY 1800. 1000. 1700.; STOP 9. 3444. 156188.; PROBLEM 4.",
        ),
    ),
    Case(
        "last-digits",
        "A late date and a tiny ACCURACY, which show the last digits of RAD and of the gain.",
        _punched(
            f"PRINT 70./1; {_BETWEEN_THE_BODIES}; EFEMERIS 9876.5 .54901493 207747.2 .31",
            "STOP 2. 3444. 938.; PROBLEM 1.",
            f"PRINT 70.; {_TWO_BODIES}; POSITION 0. .3 .4 .2; VELOCITY -.14 .19 .06",
            "ACCURACY 1.D-20",
            "STOP 1.D-12 .1 .1; PROBLEM 2.",
        ),
    ),
    Case(
        "tiny-step",
        "Two steps too short to move the spacecraft, so that their conic time of flight is 0.",
        _punched(
            f"PRINT 1.D-18; {_TWO_BODIES}; POSITION 0. .5 0. 0.; VELOCITY .5 1.5 .25",
            "STOP 1.5D-18 .1 .1; PROBLEM 1.",
        ),
        needs_exactness=True,
    ),
    CIRCLE,
    Case(
        "parabola",
        "An eccentricity of exactly 1, with the 1966 program's wrong area.",
        _punched(
            f"{_ONE_EXACT_STEP}; POSITION 0. 0. 2. 0.; VELOCITY 0. 0. 1.; PROBLEM 1.",
            "POSITION 0. 0. 0. -.125; VELOCITY 4. 0. 0.; STOP .001 .0625 .0625; PROBLEM 2.",
        ),
        needs_exactness=True,
    ),
    Case(
        "minor-axis",
        "A start at each end of the minor axis, where the sine of the anomaly is 1.",
        _punched(
            f"{_ONE_EXACT_STEP}; POSITION 0. .5 0. 0.; VELOCITY 1. 1. 0.; PROBLEM 1.",
            "POSITION 0. 0. .5 0.; VELOCITY 0. -1. 1.; PROBLEM 2.",
        ),
        needs_exactness=True,
        rounding_decides="message",
    ),
    Case(
        "equality",
        "A start exactly at the stop time, on the Earth's surface, and on the Moon's.",
        _punched(
            f"{_TWO_BODIES}; POSITION 0. 0. 2. 0.; VELOCITY .3 .1 .2; STOP 0. 1. 1.; PROBLEM 1.",
            "STOP .001 2. .25; PROBLEM 2.",
            "POSITION 0. 1. 2. 0.; STOP .001 .25 2.; PROBLEM 3.",
        ),
        needs_exactness=True,
    ),
    Case(
        "breakdown",
        "An orbit so thin that rounding can take a step off its conic, which ends the problem.",
        _punched(
            f"{_TWO_BODIES}; POSITION 0. 0. .61 0.; VELOCITY 1.7D-7 1.28 0.; ACCURACY 1.D-3",
            "STOP 1.D-6 .1 .1; PROBLEM 1.",
        ),
        rounding_decides="ending",
        ends_in_error=True,
    ),
    Case(
        "missing-cards",
        "A first problem without the four cards that are required: the error page lists them.",
        _punched("PRINT 5.; ACCURACY 1.D-3; PROBLEM 1.; STOP 2. 3444. 938.; BURN 1.; PROBLEM 2."),
        ends_in_error=True,
    ),
    Case(
        "missing-position",
        "Only the first of those four is missing.",
        _punched(f"VELOCITY 1. 2. 3.; {_EARTH_AND_MOON}; STOP 2. 3444. 938.; PROBLEM 1."),
        ends_in_error=True,
    ),
    Case(
        "missing-stop",
        "Only the last is missing, and a card of no known type comes before the others.",
        _punched(f"PRINT 5.; BURN 1.; {_BETWEEN_THE_BODIES}; PROBLEM 1."),
        ends_in_error=True,
    ),
    Case(
        "bad-cards",
        "Cards of no known type after a good problem. The rest of the job is read but not run.",
        _punched(
            f"{_BETWEEN_THE_BODIES}; STOP 2. 3444. 938.; PROBLEM 1.",
            *(f"STOP 2. 3444. 938.; BURN {number}." for number in range(1, 13)),
            "PROBLEM 2.; PROBLEM 3.",
        ),
        ends_in_error=True,
    ),
)

SAMPLE = Case(
    "sample",
    "The report's sample problem, against the pages printed in 1966.",
    example_bytes("sample").decode(),
)
