"""One name of a group: from the values assigned to it, null ones too, to its elements."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from cards.findings import Findings, in_words, quoted
from cards.namelists.scan import Assignment, ScannedGroup, Value
from cards.numbers import NumberError, doubtful_comma, is_number, read_typed

_INDEX = re.compile(r"\s*([0-9]*)\s*(?:(:)\s*([0-9]*)\s*)?")


@dataclass(frozen=True, slots=True)
class Variable:
    """What one name of a group may hold."""

    kind: Literal["number", "integer", "text", "any"] = "number"
    size: int = 1
    fewest: int | None = None
    """For a list that may be shorter than `size`."""
    required: bool = False
    inherited: bool = False
    """An element that a later group leaves null, or out, is that of the first group."""
    default: Decimal | None = None
    """Failing that, a null element is this."""
    may_begin_a_title: bool = False
    """It is a common word, so a line outside any group that begins with it is no fault."""


class Checker:
    """Checks the assignments of one file, and leaves what it finds in `findings`."""

    def __init__(self, groups: Sequence[ScannedGroup], findings: Findings) -> None:
        self.findings = findings
        assignments = (assignment for group in groups for assignment in group.assignments)
        self._is_spaced = any(value.gap == " " for each in assignments for value in each.values)

    def elements(
        self, assignments: Sequence[Assignment], variable: Variable, first: Sequence[str]
    ) -> list[str] | None:
        """The text of each element of one name, or None if it counts as left out.

        `first` is what the first group of this kind gave it. After a fault the list is empty.
        """
        faults_before = len(self.findings.faults)
        if any(assignment.damaged for assignment in assignments):
            return []
        # One value more than there is room for will do to show that there are too many.
        texts = {
            value: self._text(assignment.name, value, variable)
            for assignment in assignments
            for value in assignment.values[: variable.size + 1]
            if not value.is_null
        }
        if len(self.findings.faults) > faults_before:
            return []
        given: dict[int, Value] = {}
        for assignment in assignments:
            try:
                _place(assignment, variable, given)
            except NumberError as error:
                self.findings.fault(assignment.line, str(error))
                return []
            self._warn(assignment, variable)
        stated = {index: texts[value] for index, value in given.items() if not value.is_null}
        if not stated and not variable.inherited:
            return None
        kept = first if variable.inherited else []
        return self._completed(assignments[0], variable, stated, max(given, default=0), kept)

    def _text(self, name: str, value: Value, variable: Variable) -> str:
        try:
            return _checked_text(value, variable)
        except NumberError as error:
            self.findings.fault(value.line, f"{name}: {error}", place=f"column {value.column}")
            self.findings.stop_if_swamped()
            return ""

    def _warn(self, assignment: Assignment, variable: Variable) -> None:
        name, values = assignment.name, assignment.values
        if not values:
            self.findings.warn(assignment.line, f'nothing follows "{name} =", so it has no effect')
        elif variable.kind == "number" and any(value.gap == "," for value in values):
            typed = "".join(value.gap + value.text for value in values)
            if warning := doubtful_comma(typed, is_spaced=self._is_spaced):
                self.findings.warn(assignment.line, f"{name}: {warning}")

    def _completed(
        self,
        assignment: Assignment,
        variable: Variable,
        stated: dict[int, str],
        last: int,
        kept: Sequence[str],
    ) -> list[str]:
        """Fill the gaps among the `stated` elements. `last` counts the null values too."""
        name, needed = assignment.name, max(variable.fewest or variable.size, last)
        if len(stated) == needed:
            return [stated[index] for index in sorted(stated)]
        has_nulls = not stated or any(value.is_null for value in assignment.values)
        known = dict(enumerate(kept, 1)) | stated
        if variable.default is not None and has_nulls:
            known = dict.fromkeys(range(1, needed + 1), str(variable.default)) | known
        count = f"{name} needs {needed} values and has {len(stated)}"
        if gaps := [f"{name}({index})" for index in range(1, needed + 1) if index not in known]:
            lacking = in_words(gaps[:4]) if stated else name
            cause = f"{count}; give {lacking}"
            if has_nulls:
                verb = "have" if stated and len(gaps) > 1 else "has"
                cause = f"a value is missing: {lacking} {verb} no value, and no earlier one to keep"
            self.findings.fault(assignment.line, cause)
            return []
        if not has_nulls and assignment.index is None:
            self.findings.warn(assignment.line, f"{count}; the rest are the first group's")
        return [known[index] for index in sorted(known)]


def _checked_text(value: Value, variable: Variable) -> str:
    shown = quoted(value.text)
    if variable.kind == "text" or (variable.kind == "any" and not is_number(value.text)):
        if not value.is_string:
            raise NumberError(f"{shown} must be in quotes")
        return value.text
    if value.is_string and variable.kind == "any":
        return value.text
    if value.is_string:
        raise NumberError(f"{shown} is text; write the value without quotes")
    number = read_typed(value.text)
    if variable.kind == "integer" and number != int(number):
        raise NumberError(f"{shown} is not a whole number")
    return str(number)


def _place(assignment: Assignment, variable: Variable, given: dict[int, Value]) -> None:
    """Add values to `given`, by element from 1. As in gfortran, `r(1)=1,2,3` fills three."""
    name, values = assignment.name, assignment.values
    first, last = 1, variable.size
    if assignment.index is not None:
        name += f"({assignment.index})"
        if assignment.index.count(":") > 1:
            raise NumberError(
                f"{quoted(name)}: an index with a stride cannot be read; list the values in order"
            )
        if bounds := _INDEX.fullmatch(assignment.index):
            first, last = int(bounds[1] or first), int(bounds[3] or last)
            if 1 <= last < first <= variable.size:
                raise NumberError(f"{quoted(name)}: the range runs backwards, so it is empty")
        if not (bounds and assignment.index.strip() and 1 <= first <= last <= variable.size):
            raise NumberError(f"{quoted(name)}: the index must be from 1 to {variable.size}")
    # Commas to spare at the end do no harm.
    used = max((place for place, value in enumerate(values, 1) if not value.is_null), default=0)
    if (count := sum(value.repeats for value in values[:used])) > (room := last - first + 1):
        comma = "; a decimal comma must be a point" if variable.kind == "number" else ""
        raise NumberError(f"{name} takes {room} value{'s' * (room > 1)} but has {count}{comma}")
    if many := next((value for value in values[used:] if value.repeats > room), None):
        raise NumberError(
            f'"{many.repeats}*" is {many.repeats} null values, and {name} takes {room}'
        )
    each = (
        value for value in values[: used if variable.fewest else None] for _ in range(value.repeats)
    )
    for index, value in zip(range(first, last + 1), each, strict=False):
        if index not in given or given[index].is_null:
            given[index] = value
        elif not value.is_null:
            raise NumberError(
                f"{assignment.name} is repeated; it was given on line {given[index].line}"
            )
