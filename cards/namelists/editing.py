"""New values for one name, put into a namelist's own text."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from decimal import Decimal
from itertools import starmap
from typing import NamedTuple

from cards.findings import Findings
from cards.namelists.scan import Assignment, ScannedGroup, Span, plain_outside_strings, scan
from cards.numbers import spelt

_NO_LIMIT = 2**31


class _Edit(NamedTuple):
    span: Span
    text: str


def with_values(
    text: str,
    file_name: str,
    group_name: str,
    name: str,
    values: Sequence[Sequence[Decimal]],
    changed: Sequence[bool],
) -> str:
    """`text` has been read without a fault. The lists have an item for each group of that name.

    Later groups inherit the name from the first, in whole or in part. A group whose values are
    empty has no use for the name.
    """
    groups = _groups(text, file_name, group_name, [name])
    lines, edits = text.split("\n"), list[_Edit]()
    for group, new, is_changed in zip(groups, values, changed, strict=True):
        own = [assignment for assignment in group.assignments if assignment.name == name]
        words, statement = list(map(spelt, new)), _statement(name, new)
        if len(own) == 1 and _is_spelt_out(own[0], len(new)):
            edits += _in_place(own[0], words) if is_changed else ()
        elif own:
            edits += _replacing(own, statement, lines) if is_changed or changed[0] else ()
        elif new and new != values[0]:
            edits.append(_adding(group, statement, lines))
    return _edited(lines, edits)


def with_statements(
    text: str,
    file_name: str,
    group_name: str,
    old_names: Collection[str],
    new: Mapping[int, Mapping[str, Sequence[Decimal]]],
) -> str:
    """In some groups of that name, counted from 0, new names and values replace the old names."""
    groups = _groups(text, file_name, group_name, old_names)
    lines, edits = text.split("\n"), list[_Edit]()
    for index, values in new.items():
        own = [
            assignment for assignment in groups[index].assignments if assignment.name in old_names
        ]
        indent = " " * own[0].spans[0].start
        statements = f"\n{indent}".join(starmap(_statement, values.items()))
        edits += _replacing(own, statements, lines)
    return _edited(lines, edits)


def _groups(
    text: str, file_name: str, group_name: str, names: Collection[str]
) -> list[ScannedGroup]:
    groups = scan(text, Findings(file_name), [group_name], names, _NO_LIMIT)
    return [group for group in groups if group.name == group_name]


def _statement(name: str, values: Sequence[Decimal]) -> str:
    return f"{name} = {', '.join(map(spelt, values))}"


def _edited(lines: list[str], edits: Sequence[_Edit]) -> str:
    """A line that is left with nothing on it goes."""
    touched = {edit.span.line for edit in edits}
    for number in touched:
        # The scan's columns do not count characters that have no width.
        if len(plain := plain_outside_strings(lines[number - 1])) != len(lines[number - 1]):
            lines[number - 1] = plain
    for (number, start, end), new_text in sorted(edits, reverse=True):
        lines[number - 1] = lines[number - 1][:start] + new_text + lines[number - 1][end:]
    kept = (line for number, line in enumerate(lines, 1) if line.strip() or number not in touched)
    return "\n".join(kept)


def _is_spelt_out(assignment: Assignment, size: int) -> bool:
    values = assignment.values[:size]
    return len(values) == size and all(one.repeats == 1 and not one.is_null for one in values)


def _in_place(assignment: Assignment, words: Sequence[str]) -> Iterator[_Edit]:
    for value, word in zip(assignment.values, words, strict=False):
        yield _Edit(Span(value.line, value.column - 1, value.column - 1 + len(value.text)), word)


def _replacing(own: Sequence[Assignment], statement: str, lines: Sequence[str]) -> Iterator[_Edit]:
    """Comments among the old values stay."""
    first, *others = (span for assignment in own for span in assignment.spans)
    number, _, end = own[0].spans[-1]
    yield _Edit(first, statement + "," * (plain_outside_strings(lines[number - 1])[end - 1] == ","))
    yield from (_Edit(span, "") for span in others)


def _adding(group: ScannedGroup, statement: str, lines: Sequence[str]) -> _Edit:
    """Straight after the group's name, or on the next line if that stands alone."""
    line = plain_outside_strings(lines[group.line - 1])
    rest = line[group.name_end :].strip()
    if rest and rest[0] not in "!#":
        return _Edit(Span(group.line, group.name_end, group.name_end), f" {statement} ")
    below = lines[group.line]
    indent = below[: len(below) - len(below.lstrip())] or "    "
    return _Edit(Span(group.line, len(line), len(line)), f"\n{indent}{statement}")
