"""A trace as text, CSV or JSON, written as it comes."""

from itertools import groupby
from math import isfinite
from typing import TextIO

from legacy.runtime.statements import statements_of
from legacy.runtime.tracer import Call, Change

JSON_FORMAT = "virtual-mass trace"
JSON_VERSION = 1
_COLUMNS = (
    *("problem", "step", "time", "routine", "statement", "line", "array", "row", "column"),
    *("before", "after", "words", "meaning"),
)


class TextTrace:
    """A heading to a step, a block to a call, and under each statement the cells that it left."""

    def __init__(self, stream: TextIO, *, words: bool, is_in_order: bool) -> None:
        self._stream = stream
        self._words, self._is_in_order = words, is_in_order
        self._started = False

    def __call__(self, call: Call) -> None:
        if call.routine in ("INPUT", "ESTMT"):
            when = "step 0 (the start), at" if call.step == 0 else f"step {call.step}, to"
            gap = "\n" if self._started else ""
            self._stream.write(f"{gap}Problem {call.problem}, {when} time {call.time:.12g}\n")
            self._started = True
        lines, statements = [f"  {call.routine}{_services(call)}"], statements_of(call.routine)
        changes = call.changes if self._is_in_order else sorted(call.changes, key=_line_number)
        for line, stored in groupby(changes, _line_number):
            statement = statements[line]
            lines += f"   {statement.position}: {statement.text}", *map(self._line, stored)
        self._stream.write("\n".join(lines) + "\n")

    def _line(self, change: Change) -> str:
        cell = "{}({},{})".format(change.array, *change.subscripts)
        words = f"  {change.words}" if self._words else ""
        return (
            f"    {cell:<8}{change.before: .15e} -> {change.after: .15e}{words}  {change.meaning}"
        )

    def finish(self) -> None:
        pass


def _line_number(change: Change) -> int:
    return change.line or 0


def _services(call: Call) -> str:
    runs = [(name, len(list(repeats))) for name, repeats in groupby(call.calls)]
    names = [name if count == 1 else f"{name} {count} times" for name, count in runs]
    return f", calling {', '.join(names)}" if names else ""


class CsvTrace:
    """One row to a changed cell."""

    def __init__(self, stream: TextIO) -> None:
        import csv

        self._table = csv.writer(stream, lineterminator="\n")
        self._table.writerow(_COLUMNS)

    def __call__(self, call: Call) -> None:
        for each in call.changes:
            place = call.problem, call.step, call.time, call.routine, each.statement, each.line
            # A spreadsheet takes a cell that begins with a sign for a formula.
            words, meaning = (
                " " * text.startswith("-") + text for text in (each.words, each.meaning)
            )
            cell = each.array, *each.subscripts
            self._table.writerow((*place, *cell, each.before, each.after, words, meaning))

    def finish(self) -> None:
        pass


class JsonTrace:
    """One object that lists the calls, one to a line, with the fields of `Call` and `Change`."""

    def __init__(self, stream: TextIO, arithmetic: str) -> None:
        from json import dumps

        self._stream, self._dumps = stream, dumps
        self._separator = ""
        heading = {"format": JSON_FORMAT, "version": JSON_VERSION, "arithmetic": arithmetic}
        stream.write(f'{dumps(heading).removesuffix("}")}, "calls": [')

    def __call__(self, call: Call) -> None:
        fields = vars(call) | {"changes": list(map(_finite, call.changes))}
        self._stream.write(f"{self._separator}\n{self._dumps(fields)}")
        self._separator = ","

    def finish(self) -> None:
        self._stream.write("\n]}\n")


def _finite(change: Change) -> dict[str, object]:
    """JSON has no infinity and no NaN. `words` still says which it was."""
    values = {"before": change.before, "after": change.after}
    return vars(change) | {name: None for name, value in values.items() if not isfinite(value)}
