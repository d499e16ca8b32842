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
    found: dict[Key, Evidence] = {}
    for number, page in enumerate(printout.pages, 1):
        for each in filter(None, (field.evidence for line in page for field in line.given)):
            if found.setdefault((number, each.name), each) is not each:
                raise ValueError(f"{each.where}: the page already has a field named {each.name}")
    return found


def faults(fields: Mapping[Key, Evidence], rules: Iterable[Rule]) -> list[str]:
    """Each claim that does not hold. The proof starts from the digits marked as read, alone."""
    rules = list(rules)
    if missing := sorted({key for rule in rules for key in rule.keys} - fields.keys()):
        return [f"page {page} has no field named {name}" for page, name in missing]
    try:
        proof = Proof({key: _read_part(field) for key, field in fields.items()}, rules)
    except ContradictionError as error:
        places = "; ".join(fields[key].where for key in error.keys)
        return [f"{places}: {error}"]
    return [
        f"{field.where}: page {key[0]}, {key[1]}: {fault}"
        for key, field in fields.items()
        for fault in _field_faults(key, field, proof)
    ]


def _read_part(field: Evidence) -> str:
    pairs = zip(field.text, field.marks, strict=True)
    return "".join(character if mark == Mark.READ else UNKNOWN for character, mark in pairs)


def _field_faults(key: Key, field: Evidence, proof: Proof) -> Iterator[str]:
    scanned = read_characters(field.aligned_ocr)
    source = field.source if field.credit else "the OCR"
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
                f"but {source} gives {read!r} and the rules {proved!r}"
            )
    if field.rules != proof.rules_used[key]:
        yield f"the rules that prove it are: {', '.join(proof.rules_used[key]) or 'none'}"


def _refutes(proof: Proof, key: Key, place: int, character: str) -> bool:
    try:
        proof.supposing(key, place, character)
    except ContradictionError:
        return True
    return False
