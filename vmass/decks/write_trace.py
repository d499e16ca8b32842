"""A trace as text: a heading to a step, a block to a call, a line to a changed cell."""

from itertools import groupby
from typing import TextIO

from legacy.runtime.tracer import Call, Change


class TraceWriter:
    def __init__(self, stream: TextIO, *, words: bool) -> None:
        self._stream = stream
        self._words = words
        self._started = False

    def __call__(self, call: Call) -> None:
        if call.routine in ("INPUT", "ESTMT"):
            when = "step 0 (the start), at" if call.step == 0 else f"step {call.step}, to"
            gap = "\n" if self._started else ""
            self._stream.write(f"{gap}Problem {call.problem}, {when} time {call.time:.12g}\n")
            self._started = True
        lines = [f"  {call.routine}{_services(call)}", *map(self._line, call.changes)]
        self._stream.write("\n".join(lines) + "\n")

    def _line(self, change: Change) -> str:
        cell = "{}({},{})".format(change.array, *change.subscripts)
        words = f"  {change.words}" if self._words else ""
        return (
            f"    {cell:<8}{change.before: .15e} -> {change.after: .15e}{words}  {change.meaning}"
        )


def _services(call: Call) -> str:
    runs = [(name, len(list(repeats))) for name, repeats in groupby(call.calls)]
    names = [name if count == 1 else f"{name} {count} times" for name, count in runs]
    return f", calling {', '.join(names)}" if names else ""
