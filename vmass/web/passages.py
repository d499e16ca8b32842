"""What each stretch of the program does, in words, and which equations it carries out."""

from functools import cache
from typing import NamedTuple

from legacy.runtime.statements import Statement, statements_of


class Passage(NamedTuple):
    routine: str
    start: str
    """How the text of its first statement begins; "" for the routine's first."""
    words: str
    equations: tuple[str, ...] = ()


CLEARING = Passage("INPUT", "for I in range(1, 16", "Clear V and F. Only the first turn is shown.")
PASSAGES = (
    Passage("MAIN", "", "MAIN calls the routines in turn. ITRAT says which pass this is."),
    Passage("MAIN", "V[7, 7] = V[6, 1]", "At the start, the present values stand for averages."),
    Passage("MAIN", "C.ITRAT = 2", "The first pass has corrected the virtual mass. Fly again."),
    Passage(
        "MAIN",
        "V[7, 7] = 0.5",
        "Hold the virtual mass at its average magnitude and velocity over the step.",
        ("III-15",),
    ),
    Passage("MAIN", "VECTOR(C)", "Fly the conic, then find the virtual mass where it ends."),
    Passage(
        "MAIN",
        "V[8, 6] =",
        "Measure how the virtual mass accelerated, to predict it in the next step.",
        ("III-17",),
    ),
    Passage("MAIN", "C.after_step", "Stop if the time is up, or if a body has been hit."),
    Passage("MAIN", "if C.KOUNT == 0", "Print if a print is due, and go on to the next step."),
    Passage("INPUT", "", "Begin a new problem."),
    CLEARING,
    Passage("INPUT", "V[3, 5] = VI[1]", "Start from the defaults, or the first problem's values."),
    Passage("INPUT", "WRD, WD =", "Read the cards up to a PROBLEM card, each by its name."),
    Passage("INPUT", "if C.IENTRY", "Check the first problem's cards, and keep their values."),
    Passage("INPUT", "C.NBODY = C.NBODYI", "List the input on the first page."),
    Passage("INPUT", "V[1, 5] = V[1, 5] /", "Change to units in which the Moon's orbit is 1."),
    Passage(
        "INPUT", "V[3, 6] =", "Turn ACCURACY into the angle of a step, by the fit to Figure 15."
    ),
    Passage("ESTMT", "", "The last step's end becomes this step's beginning."),
    Passage("ESTMT", "V[13, 4] = V[7, 6]", "Estimate the time to the conic's major axis."),
    Passage(
        "ESTMT",
        "V[11, 1] =",
        "Choose a step that turns the spacecraft by a set angle about the virtual mass.",
        ("III-19",),
    ),
    Passage("ESTMT", "if not (", "End the step on the major axis or a print time, if one is near."),
    Passage("ESTMT", "for I in 1, 3:", "Move the clocks on to the step's end."),
    Passage("ESTMT", "V[6, 1] =", "Predict the virtual mass at the step's end.", ("III-16",)),
    Passage("VECTOR", "", "Find the plane of the conic about the virtual mass.", ("III-2",)),
    Passage(
        "VECTOR",
        "for J in 2, 3, 4: for I in 11",
        "Find the conic's shape and axis.",
        ("III-3",),
    ),
    Passage("VECTOR", "for I in 14, 16", "Find the conic's size.", ("III-4",)),
    Passage("VECTOR", "V[6, 7] = V[7, 6]", "Go along the tangent.", ("III-22", "III-20")),
    Passage("VECTOR", "V[8, 7] =", "Drop from the tangent onto the conic.", ("III-21", "III-20")),
    Passage("VECTOR", "for J in 2, 3, 4: V[12", "Find the velocity there.", ("III-5",)),
    Passage("VECTOR", "if V[14, 1] == 0", "Find the direction across the major axis.", ("III-8",)),
    Passage(
        "VECTOR",
        "for I in 9, 10",
        "Measure how far each end of the arc lies from the major axis.",
        ("III-9", "III-10"),
    ),
    Passage("VECTOR", "if V[13, 5] < 0", "Find the eccentric anomaly at that end.", ("III-13",)),
    Passage("VECTOR", "if V[14, 1] <= 0", "Put the anomaly in its quadrant.", ("III-14",)),
    Passage(
        "VECTOR",
        "if V[13, 5] != 0",
        "Time the arc. Kepler's equation is only evaluated, and never solved.",
        ("III-11", "III-7, 12", "III-6"),
    ),
    Passage("VECTOR", "if V[7, 5] != 0", "Use the miss in time to aim better.", ("III-23",)),
    Passage("EPHEM", "", "Place the Earth and the Moon on their circles."),
    Passage("VMASS", "", "Put one mass in the place of the Earth and the Moon.", ("II-3",)),
    Passage("VMASS", "V[12, 6] = 0", "Find how fast the virtual mass moves and grows.", ("II-4",)),
    Passage("PRINT", "", "Convert to the deck's units, and print the blocks asked for."),
    Passage("DINPT", "", "Read one card."),
    Passage("SPACE", "", "Start a new page if the next lines would not fit."),
    Passage("NEWPGE", "", "Print the heading of a new page."),
)


def passage_of(statement: Statement) -> Passage:
    return passages_by_line(statement.routine)[statement.line]


@cache
def passages_by_line(routine: str) -> dict[int, Passage]:
    current, *later = (passage for passage in PASSAGES if passage.routine == routine)
    statements = list(statements_of(routine).values())
    found = {}
    for index, statement in enumerate(statements):
        # Many loops begin alike, so a start may run on into the next statement.
        text = " ".join(each.text for each in statements[index : index + 2])
        if later and text.startswith(later[0].start):
            current = later.pop(0)
        found[statement.line] = current
    return found
