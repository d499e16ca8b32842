"""Runs a deck through the 1966 program, and explains a run that breaks down."""

from collections.abc import Callable

from cards.model import Deck
from legacy.common import Common, Written
from legacy.dinpt import EndOfCards
from legacy.fortran import Arithmetic
from legacy.runtime.linker import Wrapper, link
from legacy.runtime.rewriting import ROUTINES
from legacy.runtime.watchdog import (
    DEFAULT_STEP_LIMIT,
    ProgressReport,
    StepLimitReached,
    UnitsTooSmall,
    Watchdog,
)


class JobError(ValueError):
    """A problem that the 1966 program could not finish."""


def run(
    deck: Deck,
    arithmetic: Arithmetic,
    printer: Callable[[Written], None],
    *,
    step_limit: int = DEFAULT_STEP_LIMIT,
    progress: ProgressReport | None = None,
    wrap: Wrapper | None = None,
) -> None:
    """Run every problem of `deck`, handing each WRITE to `printer` as it happens."""
    watchdog = Watchdog(step_limit, progress)
    C = Common(arithmetic, iter(deck.cards), printer, watchdog)
    routines = link(arithmetic, wrap)
    routines["BLOCK_DATA"](C)
    try:
        routines["MAIN"](C)
    except EndOfCards:
        return
    except StepLimitReached as limit:
        advice = "loosen ACCURACY, or raise the limit with --max-steps (max_steps in Python)"
        raise JobError(f"{_place(deck, C, watchdog)}: {limit}; {advice}") from None
    except UnitsTooSmall as error:
        raise JobError(f"{_place(deck, C, watchdog)}: {error}") from None
    except (ArithmeticError, ValueError) as error:
        raise JobError(f"{_place(deck, C, watchdog)}: {_cause(C, error)}") from error


def _place(deck: Deck, C: Common, watchdog: Watchdog) -> str:
    card = f"{deck.name}, {deck.unit} {C.ICARD.line}"
    if C.KL == -77777:
        return card
    if C.ITRAT not in (1, 2):
        return f"{card}: problem {C.KL} cannot start"
    time = watchdog.time / float(C.V[1, 5])
    return f"{card}: problem {C.KL} cannot go on from time {time:.12g}"


def _cause(C: Common, error: Exception) -> str:
    import traceback

    # A routine in machine code has its module's name before its own.
    names = (frame.name.split(".")[-1] for frame in traceback.extract_tb(error.__traceback__))
    routine = [name for name in names if name in ROUTINES][-1]
    if not isinstance(error, ZeroDivisionError):
        return f"in {routine}, {error}; check the units and exponents on its cards"
    V, F = C.V, C.F
    if routine == "VMASS" and 0 in (float(F[3, 4]), float(F[7, 4])):
        reason = "the spacecraft is at the centre of a body"
    elif routine == "VMASS" and float(V[10, 1]) == 0:
        reason = "the two pulls cancel, so the virtual mass lies on the spacecraft"
    elif routine == "ESTMT":
        reason = "the spacecraft is at rest relative to the virtual mass, so no step can be chosen"
    elif routine == "VECTOR" and float(V[16, 1]) < 1e-7 * float(V[9, 1]) * float(V[11, 1]):
        reason = "the spacecraft moves straight to or from the virtual mass, so it has no conic"
    elif routine == "MAIN":
        reason = "the step has shrunk to nothing"
    else:
        return f"{routine} divides by zero; check the units and exponents on its cards"
    return f"{reason} ({routine} divides by zero); `vmass propagate` does not share this limit"
