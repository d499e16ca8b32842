"""Checks that every character of the pages is known in the way that its mark claims."""

from collections.abc import Iterable, Iterator, Mapping

from golden.audit.intervals import ContradictionError, Key
from golden.audit.letters import read_characters
from golden.audit.prover import Proof
from golden.audit.rules import Rule
from golden.evidence import Evidence, Mark
from golden.patterns import UNKNOWN
from golden.printout import Printout


def evidence_of(printout: Printout) -> dict[Key, Evidence]:
    return {
        (number, field.evidence.name): field.evidence
        for number, page in enumerate(printout.pages, 1)
        for line in page
        for field in line.given
        if field.evidence
    }


def faults(fields: Mapping[Key, Evidence], rules: Iterable[Rule]) -> list[str]:
    """Each claim that does not hold. The proof starts from the digits marked as read, alone."""
    try:
        proof = Proof({key: _read_part(field) for key, field in fields.items()}, rules)
    except ContradictionError as error:
        return [str(error)]
    found = [(key, fault) for key in fields for fault in _field_faults(key, fields[key], proof)]
    return [f"page {page}, {name}: {fault}" for (page, name), fault in [*found, *_reuse(fields)]]


def _read_part(field: Evidence) -> str:
    pairs = zip(field.text, field.marks, strict=True)
    return "".join(character if mark == Mark.READ else UNKNOWN for character, mark in pairs)


def _field_faults(key: Key, field: Evidence, proof: Proof) -> Iterator[str]:
    scanned = read_characters(field.aligned_ocr)
    columns = zip(field.text, field.marks, scanned, proof.fields[key], strict=True)
    for place, (given, mark, read, proved) in enumerate(columns):
        match Mark(mark):
            case Mark.READ:
                holds = given == read != UNKNOWN
            case Mark.PROVED:
                holds = given == proved != UNKNOWN
            case Mark.ILLEGIBLE:
                holds = given == read == proved == UNKNOWN
            case Mark.REFUTED:
                holds = given == proved == UNKNOWN != read and _refutes(proof, key, place, read)
            case Mark.MISREAD:
                holds = given == read not in (UNKNOWN, field.misreads[place]) and proved == UNKNOWN
        if not holds:
            yield (
                f"character {place + 1} is {given!r} and marked {Mark(mark).name.lower()}, "
                f"but the OCR gives {read!r} and the rules {proved!r}"
            )
    if field.rules != proof.rules_used[key]:
        yield f"the rules that prove it are: {', '.join(proof.rules_used[key]) or 'none'}"


def _refutes(proof: Proof, key: Key, place: int, character: str) -> bool:
    try:
        proof.supposing(key, place, character)
    except ContradictionError:
        return True
    return False


def _reuse(fields: Mapping[Key, Evidence]) -> Iterator[tuple[Key, str]]:
    """One stretch of OCR is evidence for one field."""
    taken: set[tuple[int, int]] = set()
    for key, field in fields.items():
        if field.source:
            line, start = map(int, field.source.split(":"))
            stretch = {(line, start + offset) for offset in range(len(field.raw_ocr))}
            if stretch & taken:
                yield key, f"the OCR at {field.source} is used twice"
            taken |= stretch
