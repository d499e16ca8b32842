"""A transcription as lines of labels and numbers, in stretches that each belong to one page."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from difflib import SequenceMatcher
from functools import lru_cache
from typing import NamedTuple

from golden.scanning import blanked
from golden.typed.numbers import Number, any_numbers, numbers_of_1966

_LONGEST_LABEL = 60
_LEADER = re.compile(r"\. ?\..*|=.*")
_SPECKS = re.compile(r"(?<=[A-Z]{2})\.?(?: +[^A-Z\s]{1,5})+ *$")
_AS_LETTERS = str.maketrans("0158", "OISB")
_AS_DIGITS = str.maketrans("OIL|SBZ", "0111582")
_HEADING = re.compile(r"(?:PR[O0]B[A-Z]{3}(\d{1,6}).{0,3}?)?P[A4]GE[.:]?([\dOIL|SBZ]{1,6})\W*$")
_TITLE = re.compile("MASSPR[O0]GRAM|^VIRTUAL$")
_BEFORE_EXPONENT = re.compile(r"[\d?][DEde]-?$")
_LONE_EXPONENT = re.compile(r" *(\d\d)(?!\S)")
_FIRST_ROW = "TRAJECTORYTIME"
_SAME_LABEL = 0.85


class TypedLine(NamedTuple):
    number: int
    """In the whole file, from 1."""
    text: str
    label: str
    numbers: Sequence[Number]
    is_label_above: bool = False


class Heading(NamedTuple):
    problem: int | None
    page: int


@dataclass
class Stretch:
    heading: Heading | None = None
    lines: list[TypedLine] = field(default_factory=list)
    """Only those with numbers."""


def label_key(text: str) -> str:
    """The letters of a label, which are all that counts in it."""
    return "".join(filter(str.isalpha, text.upper().translate(_AS_LETTERS)))[:_LONGEST_LABEL]


@lru_cache(maxsize=2**14)
def label_likeness(one: str, other: str) -> float:
    return 1.0 if one == other else SequenceMatcher(None, one, other, autojunk=False).ratio()


def heading_in(text: str) -> Heading | None:
    if match := _HEADING.search("".join(text[-200:].upper().split())):
        return Heading(int(match[1]) if match[1] else None, int(match[2].translate(_AS_DIGITS)))
    return None


def foreign_lines(texts: Sequence[str]) -> Iterator[TypedLine]:
    for number, text in enumerate(texts, 1):
        if numbers := any_numbers(text):
            words = blanked(text, [(each.start, each.text) for each in numbers])
            yield TypedLine(number, text, label_key(words), numbers)


def _with_exponents(texts: Sequence[str]) -> list[str]:
    """A line may wrap at the blank in `D 04`. The exponent goes back up to its number."""
    lines = list(texts)
    for index, text in enumerate(lines[1:]):
        above = lines[index].rstrip()
        if _BEFORE_EXPONENT.search(above[-3:]) and (power := _LONE_EXPONENT.match(text)):
            lines[index] = f"{above}{' ' * above[-1].isalpha()}{power[1]}"
            lines[index + 1] = " " * power.end() + text[power.end() :]
    return lines


def stretches(texts: Sequence[str]) -> list[Stretch]:
    """One ends at a form feed, a title or a heading. Where those are left out, the rows show it."""
    found = [Stretch()]
    labels: set[str] = set()
    above = ""  # a label whose numbers may have wrapped to the next line

    def begin() -> None:
        found.append(Stretch())
        labels.clear()

    for number, text in enumerate(_with_exponents(texts), 1):
        numbers = numbers_of_1966(text.replace("\f", " "))
        has_field = any(each.is_sure for each in numbers)
        if "\f" in text or _TITLE.search("".join(text.upper().split())):
            begin()
        if not has_field and (heading := heading_in(text)):
            begin()
            found[-1].heading = heading
        elif numbers:
            before = text[: numbers[0].start].strip()[: 2 * _LONGEST_LABEL]
            own = _label_in(before)
            label = own or above
            is_first = label_likeness(label, _FIRST_ROW) > _SAME_LABEL
            if (is_first and labels) or (label and label in labels and not found[-1].heading):
                begin()
            if has_field or is_first:
                labels.add(label)
            found[-1].lines.append(TypedLine(number, text, label, numbers, label != own))
        has_leader = not numbers and _LEADER.search(text)
        above = (_label_in(text[: 2 * _LONGEST_LABEL].strip()) or above) if has_leader else ""
    return [each for each in found if each.lines]


def _label_in(text: str) -> str:
    return label_key(_SPECKS.sub("", _LEADER.sub("", text)))
