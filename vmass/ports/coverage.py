"""Which statements and branches a deck runs, and those that no deck can."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress

from legacy.common import Common, Written
from legacy.dinpt import EndOfCards
from legacy.fortran import IEEE
from legacy.runtime.linker import link
from legacy.runtime.probes import Entry, statement_of
from legacy.runtime.statements import Statement, all_statements
from vmass.ports.suite import Case

Branch = tuple[Statement, bool | None]
"""A statement; of a test, with one of its outcomes."""


def follow(
    case: Case,
    log: Callable[[Entry], None],
    printer: Callable[[Written], None] = lambda _: None,
    constants: Mapping[str, float] | None = None,
) -> None:
    """Run a deck in IEEE doubles, handing over each statement as it is executed."""
    C = Common(IEEE, iter(case.cards), printer, lambda _: None)
    routines = link(IEEE, log=log)
    routines["BLOCK_DATA"](C)
    for name, value in (constants or {}).items():
        setattr(C, name, value)
    with suppress(EndOfCards):
        routines["MAIN"](C)


def never_run(cases: Iterable[Case]) -> list[Branch]:
    """The statements, and the outcomes of tests, that none of these decks reaches."""
    seen: dict[tuple[str, int, bool], Entry] = {}

    def note(entry: Entry) -> None:
        seen[entry[0], entry[1], entry[6] is True] = entry

    for case in cases:
        follow(case, note)
    reached = {(statement_of(entry), key[2]) for key, entry in seen.items()}
    return [
        (statement, outcome)
        for statement in all_statements()
        for outcome in ((True, False) if statement.kind == "test" else (None,))
        if (statement, bool(outcome)) not in reached
    ]
