"""Lays a transcription of the paper over our reading of the scan."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from golden.audit.check import evidence_of
from golden.audit.intervals import Key
from golden.audit.prover import Breach, breaches
from golden.audit.rules import all_rules
from golden.evidence import Evidence, Mark
from golden.fields import labels_of
from golden.numbers import EXPONENT, MANTISSA, ZERO, is_scaled, spell, value_of
from golden.patterns import UNKNOWN
from golden.printout import Field, Line, Place, Printout, Typed
from golden.results import TextDifference
from golden.typed.comparing import notes_on
from golden.typed.placing import Placed, place
from golden.typed.rows import typed_field

_BLANK = "??.???????????D???"


class _Reading(NamedTuple):
    """One field, as we have it and as it was typed."""

    place: Place
    label: str
    ours: Evidence
    text: str
    """The 18 typed characters; none if the number cannot be a field."""
    typed: Typed

    def _pairs(self) -> Iterator[tuple[int, str, str]]:
        pairs = enumerate(zip(self.ours.pattern, self.text, strict=True))
        return ((place, ours, typed) for place, (ours, typed) in pairs if typed != UNKNOWN)

    @property
    def filled(self) -> list[int]:
        return [place for place, ours, _ in self._pairs() if ours == UNKNOWN]

    @property
    def contradicted(self) -> list[int]:
        return [place for place, ours, typed in self._pairs() if ours not in (UNKNOWN, typed)]

    def merged(self) -> Evidence:
        ours, known = self.ours, {place: typed for place, _, typed in self._pairs()}
        return replace(
            ours,
            text="".join(known.get(place, each) for place, each in enumerate(ours.text)),
            marks="".join(Mark.READ if n in known else mark for n, mark in enumerate(ours.marks)),
            excused="".join(digit for n, digit in ours.misreads.items() if n not in known),
        )


def with_readings(
    printed: Printout, texts: Sequence[str], name: str
) -> tuple[Printout, list[TextDifference]]:
    """The pages with the typed digits in place of ours, and the typist's slips."""
    placed = place(printed, texts)
    found = list(_readings(placed))
    readings = {(each.place.page, each.ours.name): each for each in found if each.text}
    if not found or all(each.text == _BLANK for each in found):
        raise ValueError(f"{name}: no field of the 1966 pages is found in it")
    readings = {key: each for key, each in readings.items() if each.text[1:] != _BLANK[1:]}
    pages = tuple(
        tuple(_merged_line(line, number, readings) for line in page)
        for number, page in enumerate(printed.pages, 1)
    )
    merged = replace(printed, pages=pages)
    slips = [
        _slip(each, "has a number that the program cannot have printed", name)
        for each in found
        if not each.text
    ]
    own, shared = _breaches(merged, readings)
    for key, rules in _blamed(own, readings).items():
        slips.append(_slip(readings[key], f"{_breaking(rules)} with other typed numbers", name))
    notes = [_summary(readings, name)]
    notes += (
        f"{name} heads the numbers of page {index + 1} as page {heading.page}."
        for index, heading in placed.wrong_headings.items()
    )
    for key, rules in _blamed(shared, readings).items():
        notes.append(
            f"{_named(readings[key], name)} {_breaking(rules)} with numbers of our reading."
        )
    notes += (
        _shown(r, name, "contradicts", r.contradicted) for r in readings.values() if r.contradicted
    )
    notes += notes_on(placed, name)
    notes += (
        _shown(r, name, "fills in", r.filled)
        for r in readings.values()
        if r.filled and not r.contradicted
    )
    return replace(merged, notes=tuple(notes)), sorted(slips, key=lambda slip: slip.place)


def _readings(placed: Placed) -> Iterator[_Reading]:
    for row in placed.rows:
        for entry, ours, label in zip(
            row.entries, row.line.given, labels_of(row.line), strict=True
        ):
            if entry and ours.evidence and (field := typed_field(entry, ours)).typed:
                where = Place(row.page + 1, row.index + 1, ours.column)
                text = "" if entry.number.is_miscounted else _spelled(field, ours)
                yield _Reading(where, label, ours.evidence, text, field.typed)


def _spelled(field: Field, ours: Field) -> str:
    """The 18 characters that a typed number stands for; none if it cannot be a field."""
    if field.evidence:
        return field.text
    value = value_of(field.text)
    text = "" if value is None else spell(value, scaled=is_scaled(ours.text))
    return text if text[1:] == ZERO[1:] or (len(text) == len(ZERO) and int(text[16:]) < 39) else ""


def _merged_line(line: Line, page: int, readings: Mapping[Key, _Reading]) -> Line:
    text, fields = line.text, []
    for field in line.given:
        if field.evidence and (reading := readings.get((page, field.evidence.name))):
            evidence = reading.merged()
            field = Field(field.start, evidence.text, evidence)
            text = text[: field.start] + field.text + text[field.end :]
        fields.append(field)
    return line._replace(text=text, given=tuple(fields))


def _breaches(
    merged: Printout, readings: Mapping[Key, _Reading]
) -> tuple[list[Breach], list[Breach]]:
    """The rules that the typed numbers break by themselves, and those that they break with ours.

    The cards on page 1 count as typed. The times in the report's prose are not on the pages.
    """
    fields = {key: each.pattern for key, each in evidence_of(merged).items()}
    typed = dict.fromkeys(fields, _BLANK) | {key: each.text for key, each in readings.items()}
    typed |= {key: text for key, text in fields.items() if key[0] == 1}
    own: list[Breach] = []
    shared: list[Breach] = []
    rules = all_rules()
    # Our own digits are known to keep the rules. Those of page 1 are tested on page 2.
    changed = {key[0] for key, each in readings.items() if each.filled or each.contradicted}
    for page in sorted({max(page, 2) for page in changed}):
        on_page = [rule for rule in rules if max(rule.keys)[0] == page and rule.name != "prose"]
        found = breaches(typed, on_page)
        own += found
        shared += [] if found else breaches(fields, on_page)
    return own, shared


def _blamed(found: list[Breach], readings: Mapping[Key, _Reading]) -> dict[Key, list[str]]:
    """The likeliest slip in each: a field that is in many, and that departs from our reading."""
    counts = Counter(key for breach in found for key in breach.keys)
    blamed: dict[Key, list[str]] = {}

    def suspicion(key: Key) -> tuple[object, ...]:
        reading = readings[key]
        first = min(reading.contradicted, default=len(ZERO))
        # Last digits differ from one run of the program to the next.
        return first < MANTISSA[-3] or first in EXPONENT, counts[key], -first, bool(reading.filled)

    for breach in found:
        if typed := [key for key in breach.keys if key in readings]:
            blamed.setdefault(max(typed, key=suspicion), []).append(breach.rule)
    return blamed


def _breaking(rules: list[str]) -> str:
    names = [repr(each) for each in dict.fromkeys(rules)]
    return f"breaks the rule{'s' * (len(names) > 1)} {' and '.join(names)}"


def _slip(reading: _Reading, cause: str, name: str) -> TextDifference:
    sentence = f"{name}, line {reading.typed.line} {cause}; look again at the paper"
    ours = reading.ours.pattern.strip()
    return TextDifference(reading.place, ours, reading.typed.text, reading.label, sentence)


def _named(reading: _Reading, name: str) -> str:
    return f"{name}, line {reading.typed.line} (page {reading.place.page}, {reading.label})"


def _shown(reading: _Reading, name: str, verb: str, places: list[int]) -> str:
    carets = "".join(" ^"[place in places] for place in range(places[-1] + 1))
    rows = f"ours   {reading.ours.pattern}", f"typed  {reading.text}", f"       {carets}"
    return "\n  ".join((f"{_named(reading, name)} {verb} our reading:", *rows))


def _summary(readings: Mapping[Key, _Reading], name: str) -> str:
    contradicted = sum(bool(each.contradicted) for each in readings.values())
    filled = [each for each in readings.values() if each.filled and not each.contradicted]
    lost = sum(each.ours.is_unknown for each in filled)
    return (
        f"{name} has {len(readings)} field{'s' * (len(readings) != 1)}: it fills in {len(filled)} "
        f"({lost} wholly lost), confirms {len(readings) - len(filled) - contradicted} and "
        f"contradicts {contradicted}."
    )
