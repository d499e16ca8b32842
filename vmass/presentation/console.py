"""Messages and progress on standard error, and consoles that lack some letters."""

import codecs
import io
import sys
import time
import warnings
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext, redirect_stdout
from typing import Self, TextIO

_CLEAR_LINE = "\r\x1b[K"
_SECONDS_BEFORE_FIRST = 1.0
_SECONDS_BETWEEN = 0.2
_MOST_REMARKS = 20
_SPELLINGS = {"Δ": "Delta ", "²": "^2", "³": "^3", "°": " deg", "µ": "u"}


def spell_out_unencodable() -> None:
    """From now on, a letter that a standard stream's encoding lacks is spelt in ASCII."""
    codecs.register_error("vmass.spell", _spell)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="vmass.spell")


def _spell(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    letters = error.object[error.start : error.end]
    return "".join(_SPELLINGS.get(letter) or ascii(letter)[1:-1] for letter in letters), error.end


def report(severity: str, message: str) -> None:
    """Print an "error", a "warning" or a "note"."""
    clear = _CLEAR_LINE if sys.stderr.isatty() else ""
    print(f"{clear}vmass: {severity}: {message}", file=sys.stderr)


def report_some(severity: str, messages: Sequence[str]) -> None:
    """Print the first few messages, and count the rest."""
    for message in messages[:_MOST_REMARKS]:
        report(severity, message)
    if len(messages) > _MOST_REMARKS:
        report(
            severity, f"... and {len(messages) - _MOST_REMARKS} more; `vmass cards check` lists all"
        )


@contextmanager
def reporting_warnings() -> Iterator[None]:
    """Print each of Python's warnings as one of ours, and only once."""
    shown: set[str] = set()

    def show(message: Warning | str, *_: object, **__: object) -> None:
        if str(message) not in shown:
            shown.add(str(message))
            report("warning", str(message))

    with warnings.catch_warnings():
        warnings.simplefilter("always", UserWarning)
        warnings.showwarning = show
        yield


class Progress:
    """One line that rewrites itself; silent off a terminal, and for work that ends quickly."""

    def __init__(self) -> None:
        self._on_terminal = sys.stderr.isatty()
        self._due = time.monotonic() + _SECONDS_BEFORE_FIRST
        self._showing = False

    def update(self, label: str, fraction: float) -> None:
        if self._on_terminal and time.monotonic() >= self._due:
            self._due = time.monotonic() + _SECONDS_BETWEEN
            self._showing = True
            print(f"{_CLEAR_LINE}{label}: {fraction:.0%}", end="", file=sys.stderr, flush=True)

    def clear(self) -> None:
        if self._showing:
            self._showing = False
            print(_CLEAR_LINE, end="", file=sys.stderr, flush=True)

    def below_output(self) -> AbstractContextManager[object]:
        """Clear the line before each write to standard output, where that is a terminal too."""
        if self._on_terminal and sys.stdout is not None and sys.stdout.isatty():
            return redirect_stdout(_ClearingStream(sys.stdout, self))
        return nullcontext()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.clear()


class _ClearingStream(io.StringIO):
    def __init__(self, terminal: TextIO, progress: Progress) -> None:
        self._terminal, self._progress = terminal, progress

    def write(self, text: str) -> int:
        self._progress.clear()
        return self._terminal.write(text)

    def flush(self) -> None:
        self._terminal.flush()

    def isatty(self) -> bool:
        return True


def noting_compilation(what: str, *, off_terminal: bool = False) -> AbstractContextManager[None]:
    """Like progress, the note is for a terminal, unless the wait is the command's whole time."""
    from modern_port.simd.jit import when_compiling

    if not (off_terminal or sys.stderr.isatty()):
        return nullcontext()
    message = f"compiling {what}, which takes a while; later runs start at once"
    return when_compiling(lambda: report("note", message))
