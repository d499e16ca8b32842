"""From the failed decks to what can be said of the fault."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from legacy.runtime.cells import meaning
from legacy.runtime.mutants import single
from legacy.runtime.probes import Entry, statement_of
from legacy.runtime.slips import Slip, as_fortran, constants_in
from legacy.runtime.statements import Statement, statements_of
from vmass.ports.expected import Machines
from vmass.ports.lines import TITLE
from vmass.ports.results import Suspect
from vmass.ports.search import Search
from vmass.ports.trials import Progress, Trial

_MOST_SUSPECTS = 8
_MOST_SLIPS_NAMED = 3
# IBM's hexadecimal singles, the coarsest, keep at least 21 bits.
_SINGLE_ROUNDING = 2.0**-20
_ECHO_LINES = range(2, 8)

# The routine that decides on a message, by how the message begins.
_MESSAGES = {
    TITLE: "SPACE",
    "STOPPING": "MAIN",
    "MAJORAXIS": "ESTMT",
    "ACCEPTABLE": "VECTOR",
    "UNACCEPTABLE": "VECTOR",
}
# The routine that computes a line's numbers at a problem's start, by how its label begins.
_AT_START = {
    "POSITIONOF": "EPHEM",
    "VELOCITYOF": "EPHEM",
    "POSITIONREL": "PRINT",
    "VELOCITYREL": "PRINT",
    "VIRTUALMASS": "VMASS",
    "VMMAGN": "VMASS",
    "SPACECRAFT": "MAIN",
    "KEPLER": "VECTOR",
    "ECCENTRICITY": "VECTOR",
}
_AFTER_A_STEP = {**_AT_START, "TRAJECTORYTIME": "ESTMT", "EPHEMERISTIME": "ESTMT"}


class Diagnosis(NamedTuple):
    finding: str
    """A sentence or two for the verdict."""
    suspects: tuple[Suspect, ...] = ()


def diagnose(trials: Sequence[Trial], machines: Machines, progress: Progress) -> Diagnosis:
    if _is_in_single_precision(trials[0]):
        return Diagnosis(
            "It computes in single precision: its pages list the cards to about seven figures. "
            "The 1966 program is in double precision, so no statement is to blame."
        )
    usable = [each for each in trials if not each.excuse and each.lines and each.lines[0].page]
    if not usable:
        return Diagnosis("It printed no page of the 1966 program, so no statement is blamed.")
    if not any(trial.fails for trial in usable):
        return Diagnosis("Every short deck that it printed is right, so no statement is blamed.")
    # Where a deck should end in an error, a bad status passes.
    if all((each.fails or each.case.ends_in_error) and not each.mismatch for each in usable):
        return Diagnosis("Its pages are right, but it does not end properly.")
    search = Search(usable, machines, progress)
    if _has_single_constants(search, machines):
        return Diagnosis(
            "Its constants are in single precision: its pages are what we print with PI, RAD and "
            "the gain's constants cut to seven figures, so no statement is to blame. IBM's "
            "compiler took a long constant as double; give gfortran -fdefault-real-8 "
            "-fdefault-double-8, or end each with D0."
        )
    if slips := search.slips():
        suspects = _suspects(slips, search)
        places = f", at any one of {len(suspects)} places," if suspects[1:] else ""
        finding = f"A single slip{places} explains its pages."
        if any(trial.output.ending == "hung" for trial in usable):
            finding += " Where it hung, all that was seen is that ours then runs on too."
        return Diagnosis(finding, suspects)
    trial = next((each for each in usable if each.fails and each.has_wrong_line), None)
    if trial is None:
        return Diagnosis("It is right as far as it prints, and no single slip ends it as it ends.")
    routines = {slip.routine for slip in search.nearest}
    routine = routines.pop() if len(routines) == 1 else _routine_by_symptom(trial)
    explanation = (
        f"{routine}: no single slip that we tried explains your pages; there may be several. The "
        f"first quantity that goes wrong is in the deck {trial.case.name}, {trial.quantity()}. "
        f"That points to {routine}, and is all that is known."
    )
    suspect = Suspect(routine, None, explanation, trial.case.name)
    return Diagnosis("No single slip explains its pages.", (suspect,))


def _is_in_single_precision(start: Trial) -> bool:
    """Page 1 lists the cards as they were stored, before any arithmetic."""
    ours, theirs = (
        [number for index in _ECHO_LINES for row in rows[index : index + 1] for number in row[1]]
        for rows in (start.expected.rows, start.lines)
    )
    if len(ours) != len(theirs):
        return False
    errors = [abs(b / a - 1) for a, b in zip(ours, theirs, strict=True)]
    return all(each < _SINGLE_ROUNDING for each in errors) and sum(e > 1e-10 for e in errors) > 3


def _has_single_constants(search: Search, machines: Machines) -> bool:
    [gain] = (each for each in statements_of("INPUT").values() if "DEXP" in each.text)
    first, second, _ = constants_in(gain)  # The third has a D.
    typed = re.sub(
        r"\d\.\d+", lambda found: repr(single(float(found[0]))), gain.text[first.start : second.end]
    )
    own = machines.constants
    machines.constants = {**own, "PI": single(math.pi), "RAD": single(math.degrees(1))}
    try:
        return search.explains(first._replace(end=second.end, typed=typed))
    finally:
        machines.constants = own


def _suspects(slips: Iterable[Slip], search: Search) -> tuple[Suspect, ...]:
    """One for each statement number, the likeliest first."""
    by_number: dict[tuple[str, int | None], list[Slip]] = defaultdict(list)
    for slip in sorted(slips, key=lambda each: -each.weight):
        by_number[slip.routine, slip.number].append(slip)
    groups = sorted(by_number.values(), key=lambda group: -sum(slip.weight for slip in group))
    return tuple(_suspect(group, search) for group in groups[:_MOST_SUSPECTS])


def _suspect(slips: list[Slip], search: Search) -> Suspect:
    statement = slips[0].statement
    words = tuple(
        slip.words + ("" if slip.statement is statement else f" (line {slip.statement.line})")
        for slip in slips
    )
    named = "; or with ".join(words[:_MOST_SLIPS_NAMED])
    more = "; or with others like these" * (len(words) > _MOST_SLIPS_NAMED)
    return Suspect(
        statement.routine,
        statement.number,
        f"{statement.place}: your pages are what we print with {named}{more}.",
        search.shortest.case.name,
        words,
        f"{statement.file}, line {statement.line}",
        statement.text,
        statement.marks,
        cells_of(statement, search.probe.log),
    )


def cells_of(statement: Statement, log: list[Entry]) -> dict[str, str]:
    """What each variable of a statement held when the deck executed it."""
    pattern = r"\b(?:([VF])\[([^]]*)\]|(?!DO\b|GO_TO)([A-Z]{2,})\b(?!\())"
    references = {as_fortran(found[0]): found for found in re.finditer(pattern, statement.text)}
    if "WRITE" in statement.text:  # Its list has loops of its own, which leave no log.
        references = {shown: found for shown, found in references.items() if not _varies(found)}
    meanings: dict[str, dict[str, None]] = defaultdict(dict)
    writers: dict[tuple[str, tuple[int, ...]], Statement] = {}
    integers: dict[str, int] = {}
    for entry in log:
        executed, stored = statement_of(entry), (entry[3], entry[4])
        if executed is statement:
            integers.update(zip(statement.loops, entry[2], strict=False))
            for shown, found in references.items():
                name = found[1] or found[3]
                cell = tuple(eval(found[2], {}, integers)) if found[1] else ()
                is_target = found.start() == 0
                writer = statement if is_target else writers.get((name, cell), statement)
                if writer.text.endswith("[I, J] = 0.0"):
                    writer = statement
                meanings[shown][meaning(name, cell, writer)] = None
        writers[stored] = executed
        if isinstance(entry[6], int) and not entry[4]:
            integers[entry[3]] = entry[6]
    return {shown: text for shown, texts in meanings.items() if (text := _joined(list(texts)))}


def _varies(reference: re.Match[str]) -> bool:
    return bool(re.search("[A-Z]", reference[2] or ""))


def _joined(meanings: list[str]) -> str:
    """In a loop a reference stands for several cells, often the three of a vector."""
    if len(meanings) > 1:
        meanings = list(dict.fromkeys(re.sub(r", [xyz]$", "", each) for each in meanings))
    return "; or ".join(meanings[:2]) + "; and so on" * (len(meanings) > 2)


def _routine_by_symptom(trial: Trial) -> str:
    """The routine that computes the first wrong quantity from quantities that are right."""
    assert trial.mismatch
    index, field = trial.mismatch
    labels = [line.label for line in trial.line_pair() if line]
    if field is None:
        for start, routine in _MESSAGES.items():
            if len(set(labels)) > 1 and any(label.startswith(start) for label in labels):
                return routine
        if any("PAGE" in label for label in labels):
            return "NEWPGE"
    before = [label for label, _ in trial.expected.rows[: index + 1]]
    last_echo = max((i for i, label in enumerate(before) if label.startswith("PRINT")), default=0)
    prints = before[last_echo:].count("TRAJECTORYTIME")
    if not prints or trial.case.name.startswith(("missing", "bad")):
        return "INPUT"
    if field in (None, 3):  # A resultant that is not its vector's length.
        return "PRINT"
    routines, otherwise = (_AT_START, "INPUT") if prints == 1 else (_AFTER_A_STEP, "VECTOR")
    return next(
        (name for start, name in routines.items() if labels[0].startswith(start)), otherwise
    )
