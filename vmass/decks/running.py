"""Running a deck through the 1966 program, for the commands and for Python."""

from collections.abc import Callable

from cards.findings import listed
from cards.model import Deck, DeckError
from cards.sense import senseless
from legacy.common import Written
from legacy.runtime import job
from legacy.runtime.arithmetics import arithmetic_named
from legacy.runtime.linker import Wrapper
from legacy.runtime.watchdog import DEFAULT_STEP_LIMIT, ProgressReport
from vmass.decks.prints import BREAKDOWN_STATEMENT, INPUT_STATEMENT

Printer = Callable[[Written], None]


def execute(
    deck: Deck,
    arithmetic: str,
    printers: list[Printer],
    *,
    max_steps: int = DEFAULT_STEP_LIMIT,
    progress: ProgressReport | None = None,
    wrap: Wrapper | None = None,
) -> list[str]:
    """Run a job to its end, and return the errors that the 1966 program itself printed."""
    errors = []
    problems = iter(deck.problems)
    problem = None

    def printer(written: Written) -> None:
        nonlocal problem
        if written.statement == INPUT_STATEMENT:
            problem = next(problems)
        elif problem and written.statement == BREAKDOWN_STATEMENT:
            errors.append(
                f"{deck.name}, {deck.unit} {problem.line}: problem {problem.number} ended early, "
                "with a step that left its conic; ask for a smaller ACCURACY"
            )
        for each in printers:
            each(written)

    machine = arithmetic_named(arithmetic)
    job.run(deck, machine, printer, step_limit=max_steps, progress=progress, wrap=wrap)
    return [*errors, *deck.rejections]


def faults_of(deck: Deck) -> list[str]:
    return [*senseless(deck), *deck.rejections]


def refuse_faulty(deck: Deck) -> None:
    raise_any(faults_of(deck))


def raise_any(errors: list[str]) -> None:
    if errors:
        raise DeckError(listed(errors))
