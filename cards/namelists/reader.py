"""Namelists of any schema: scanned for traps, parsed by f90nml, and checked.

    schema = {"body": {"name": Variable("text"), "position": Variable(size=3, required=True)}}
    findings = Findings(name)
    groups = read_groups(text, schema, findings)     # raises DeckError
    x, y, z = groups[0].numbers("position")

f90nml would round each number to a double, so numbers pass through it as their digits.
"""

import io
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import groupby
from typing import Self

from cards.findings import Findings, in_words, nearest, quoted
from cards.namelists.groups import group_names
from cards.namelists.scan import Assignment, ScannedGroup, scan
from cards.namelists.variables import Checker, Variable
from cards.numbers import spelt

# The scan gives up here, unless the schema has a longer list.
_MOST_VALUES = 10_000

Schema = Mapping[str, Mapping[str, Variable]]
"""The variables of each group, by lower-case name."""
_Spelt = Mapping[str, list[str]]
"""The text of each element of each name in a group."""


@dataclass(frozen=True, slots=True)
class Group:
    """One group, whose values all have the kind and number that its schema asks for."""

    name: str
    line: int
    values: Mapping[str, tuple[str, ...]]
    lines: Mapping[str, int]
    """Where each name is."""

    def __contains__(self, name: str) -> bool:
        return name in self.values

    def numbers(self, name: str) -> tuple[Decimal, ...]:
        return tuple(map(Decimal, self.values[name]))

    def number(self, name: str) -> Decimal:
        return Decimal(self.text(name))

    def text(self, name: str) -> str:
        return self.values[name][0]


def read_groups(text: str, schema: Schema, findings: Findings) -> list[Group]:
    """Return the groups in order, or raise a DeckError that lists every fault.

    `text` comes from `cards.encoding.decode`. Skipped titles are left in `findings`.
    """
    # The names of a kind of group that the file lacks, such as "start", may well begin a title.
    used = group_names(text) & schema.keys() or schema.keys()
    names = {
        name for kind in used for name, one in schema[kind].items() if not one.may_begin_a_title
    }
    sizes = [variable.size for variables in schema.values() for variable in variables.values()]
    groups = scan(text, findings, schema, names, max(_MOST_VALUES, *sizes))
    checker = Checker(groups, findings)
    checked, firsts = [], dict[str, _Spelt]()
    for group in groups:
        findings.stop_if_swamped()
        if group.name in schema:
            first = firsts.get(group.name, {})
            given = dict(_elements_by_name(group, schema[group.name], first, checker))
            firsts.setdefault(group.name, given)
            checked.append((group, given))
        else:
            hint = _hint(f"&{group.name}", [f"&{name}" for name in schema])
            findings.fault(group.line, f"unknown group {quoted('&' + group.name)}; {hint}")
    # After a fault, a name that seems to be missing may only have been lost to it.
    findings.raise_faults()
    for group, given in checked:
        required = (name for name, variable in schema[group.name].items() if variable.required)
        if missing := [name for name in required if name not in given]:
            findings.fault(group.line, f"&{group.name} is missing {in_words(missing)}")
    findings.raise_faults()
    known: dict[str, tuple[str, ...]] = {}
    return [_parsed(group, given, known) for group, given in checked]


def _hint(name: str, names: Sequence[str]) -> str:
    if likely := nearest(name, names, likeness=0.6):
        return f"did you mean {likely}?"
    return f"use {in_words(names, 'or')}"


def _elements_by_name(
    group: ScannedGroup, variables: Mapping[str, Variable], first: _Spelt, checker: Checker
) -> Iterator[tuple[str, list[str]]]:
    findings = checker.findings
    by_name: dict[str, list[Assignment]] = {}
    for assignment in group.assignments:
        if assignment.name in variables:
            by_name.setdefault(assignment.name, []).append(assignment)
        elif assignment.name:
            hint = _hint(assignment.name, list(variables))
            cause = f"unknown name {quoted(assignment.name)} in &{group.name}; {hint}"
            findings.fault(assignment.line, cause)
            findings.stop_if_swamped()
    for name, assignments in by_name.items():
        elements = checker.elements(assignments, variables[name], first.get(name, []))
        if elements is not None:
            yield name, elements


def _statement(name: str, elements: Sequence[str]) -> str:
    """What f90nml reads without surprises: every value in quotes, and none null."""
    runs = ((len(list(run)), text.replace("'", "''")) for text, run in groupby(elements))
    return f"{name}=" + ",".join(f"{n}*'{text}'" if n > 1 else f"'{text}'" for n, text in runs)


def _parsed(group: ScannedGroup, given: _Spelt, known: dict[str, tuple[str, ...]]) -> Group:
    """`known` keeps the values of each statement, since a long job repeats most of them."""
    import f90nml

    statements = {name: _statement(name, elements) for name, elements in given.items()}
    # One group at a time: f90nml's time grows as the square of a file's repeated groups.
    new = " ".join(statement for statement in statements.values() if statement not in known)
    for name, value in f90nml.reads(f"&group {new} /")["group"].items():
        known[statements[name]] = tuple(value) if isinstance(value, list) else (value,)
    values = {name: known[statement] for name, statement in statements.items()}
    lines = {assignment.name: assignment.line for assignment in reversed(group.assignments)}
    return Group(group.name, group.line, values, lines)


class _Digits(float):
    """A number that f90nml writes with all its digits."""

    text: str

    def __new__(cls, value: Decimal) -> Self:
        number = super().__new__(cls, value)
        number.text = spelt(value)
        return number

    def __format__(self, _: str) -> str:
        return self.text


def write_group(name: str, values: Mapping[str, Sequence[Decimal | int]]) -> str:
    """The text of one group."""
    import f90nml

    variables = [
        (key, [_Digits(item) if isinstance(item, Decimal) else item for item in items])
        for key, items in values.items()
    ]
    stream = io.StringIO()
    f90nml.Namelist([(name, f90nml.Namelist(variables))]).write(stream)
    return stream.getvalue()
