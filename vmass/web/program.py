"""The program's requests: the port's text, and one step of a problem, statement by statement."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import count, product

from legacy.runtime.cells import meaning
from legacy.runtime.linker import Routine
from legacy.runtime.statements import source_lines, statements_of
from legacy.runtime.tracer import Executed, Step, Store, Tracer
from modern_port.errors import InputError
from vmass.decks import running
from vmass.decks.deck import parsed
from vmass.web.equations import EQUATIONS
from vmass.web.jobs import Progress, arithmetic_of, problem_alone
from vmass.web.keypunch import deck_of
from vmass.web.mathml import mathml
from vmass.web.messages import Reply, Request
from vmass.web.passages import CLEARING, PASSAGES, passage_of
from vmass.web.shortcuts import Shortcut

_MARKS = {
    "RESTORED": "Lost in the scan of the listing, rebuilt from the report's equations, and "
    "confirmed by the printed numbers.",
    "INFERRED": "Not legible in the scan, but needed for what the report says the program does.",
    "GUESSED": "A count of lines or blanks, which the scan does not keep.",
    "ADDED": "Not in the 1966 program. It changes no number.",
}
# The rows and columns in use.
_ARRAYS = {"V": (16, 7), "F": (8, 4)}


class _Reached(Exception):
    """The rest of the job need not run."""


def listing(_: Request, reply: Reply) -> None:
    """All that is the same for every deck."""
    routines = dict.fromkeys(passage.routine for passage in PASSAGES)
    equations = {name: list(map(mathml, lines)) for name, lines in EQUATIONS.items()}
    reply(
        {
            "listing": {
                "routines": {name: _source(name) for name in routines},
                "passages": [passage._asdict() for passage in PASSAGES],
                "equations": equations,
            }
        }
    )


def _source(routine: str) -> list[dict[str, object]]:
    """The lines of the routine itself, with the 1966 numbers."""
    lines, statements = source_lines(routine), statements_of(routine).values()
    first = next(index for index, text in enumerate(lines) if text.startswith(f"def {routine}("))
    numbers = {each.line: each.number for each in statements if each.is_numbered}
    return [
        {"line": line, "text": text, "number": numbers.get(line)}
        for line, text in enumerate(lines[first:], first + 1)
    ]


def walk(request: Request, reply: Reply) -> None:
    deck, arithmetic, goal = problem_alone(request), arithmetic_of(request), request.count("step")
    # The step before it tells what each cell has come to mean.
    shortcut = Shortcut(deck.cards, arithmetic, goal - 1)
    meanings: dict[str, str] = {}
    starts = count()
    if goal == 0:
        # What INPUT does depends on the problems that came before.
        deck = parsed(deck_of(request))

    def choose(_: int, step: int, *__: float) -> bool:
        if goal == 0:
            return step == 0 and next(starts) == request.count("problem")
        return shortcut.step >= goal - 1

    def receive(step: Step) -> None:
        if goal and shortcut.step < goal:
            stores = (each.store for each in step.statements() if each.store)
            meanings.update((store.cell, store.meaning) for store in stores)
            return
        reply({"step": _described(step, goal, meanings)})
        raise _Reached

    def wrap(name: str, routine: Routine) -> Routine:
        traced = tracer(name, routine)
        return shortcut.around(traced) if name == "ESTMT" and goal else traced

    tracer = Tracer(choose, receive)
    with suppress(_Reached):
        running.raise_any(
            running.execute(deck, arithmetic, [], progress=Progress(reply), wrap=wrap)
        )
        raise InputError(f"the problem ends with step {shortcut.step}")


def _described(step: Step, number: int, meanings: dict[str, str]) -> dict[str, object]:
    executed = [each for each in step.statements() if not _is_folded(each)]
    stores = [each.store for each in executed if each.store]
    return {
        "number": number,
        "time": f"{step.time:.9g}",
        "isLast": any(store.name == "KOUNT" and store.after < 0 for store in stores),
        "cells": list(_cells(step, meanings)),
        "statements": list(map(_statement, executed)),
    }


def _is_folded(executed: Executed) -> bool:
    is_later_turn = any(index > 1 for index in executed.indices.values())
    return is_later_turn and passage_of(executed.statement) is CLEARING


def _cells(step: Step, meanings: dict[str, str]) -> Iterator[dict[str, str]]:
    """As the step finds them; or, at a problem's start, as INPUT clears them."""
    arithmetic = step.start.arithmetic
    any_of_main = next(iter(statements_of("MAIN").values()))
    for name, (rows, columns) in _ARRAYS.items():
        array = getattr(step.start, name)
        for cell in product(range(1, rows + 1), range(1, columns + 1)):
            value = array[cell] if step.number else arithmetic.from_literal("0.0")
            usual = meaning(name, cell, any_of_main)
            held = Store(name, cell, None, float(value), usual, arithmetic.to_words(value), False)
            yield _cell(held._replace(meaning=meanings.get(held.cell, usual)))


def _cell(store: Store) -> dict[str, str]:
    return {
        "cell": store.cell,
        "value": repr(store.after),
        "before": "" if store.before is None else repr(store.before),
        "words": store.words,
        "meaning": store.meaning,
    }


def _statement(executed: Executed) -> dict[str, object]:
    statement = executed.statement
    marks = [(mark, _MARKS.get(mark) or statement.note) for mark in statement.marks]
    return {
        "routine": statement.routine,
        "first": statement.line,
        "last": statement.last_line,
        "place": statement.place,
        "indices": executed.indices,
        "isMet": executed.is_met,
        "marks": marks,
        "passage": PASSAGES.index(passage_of(statement)),
        "stored": _cell(executed.store) if executed.store else None,
    }
