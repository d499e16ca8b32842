"""Gets a deck's printout from the port: a command, a function, or a folder of files."""

import os
import signal
import subprocess
import tempfile
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Literal, NamedTuple

from cards.media.tapes import tape_lines
from golden import decode_printout, read_printout
from golden.listings import is_listing, program_of
from golden.printout import texts_of
from modern_port.errors import InputError
from vmass.decks.errors import DeckError
from vmass.ports.suite import Case

PLACEHOLDER = "{deck}"
# Ten times the sample's pages, which are the longest.
MOST_BYTES = 1_000_000

# More than a short deck prints. A megabyte of short lines would take seconds to read.
_LINES_KEPT_OF_ENDLESS = 1000
_MOST_ERROR_BYTES = 4096
_SECONDS_BETWEEN_LOOKS = 0.05
# How long a child that outlives the port may go on writing to its output.
_SECONDS_FOR_STRAGGLERS = 0.5
# Without these, what a port had printed before it hung would be lost with its buffer.
_UNBUFFERED = {"PYTHONUNBUFFERED": "1", "GFORTRAN_UNBUFFERED_PRECONNECTED": "y"}

Ending = Literal["finished", "status", "crashed", "hung", "endless", "missing", "refused"]


class Output(NamedTuple):
    text: str
    ending: Ending = "finished"
    """"status" is an exit status above 0. "refused" is a `vmass.DeckError` from a function."""
    cause: str = ""
    """The ending in words, unless it is "finished"."""


Port = Callable[[Case, float], Output]
"""Takes a deck and a limit in seconds."""


def command_port(words: Sequence[str]) -> Port:
    """Raises OSError, when it is called, if the command cannot start."""

    def run(case: Case, seconds: float) -> Output:
        with tempfile.TemporaryDirectory(prefix="vmass-", ignore_cleanup_errors=True) as folder:
            deck = Path(folder, f"{case.name}.deck")
            deck.write_text(case.text, "ascii")
            command = [word.replace(PLACEHOLDER, str(deck)) for word in words]
            with Path(deck if command == list(words) else os.devnull).open("rb") as cards:
                return _run(command, cards, seconds)

    return run


def _run(command: list[str], cards: IO[bytes], seconds: float) -> Output:
    process = subprocess.Popen(
        command,
        bufsize=0,
        stdin=cards,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        env=_UNBUFFERED | dict(os.environ),
        start_new_session=True,
    )
    try:
        pages, errors = _Reader(process.stdout), _Reader(process.stderr, keeps_going=True)
        deadline = time.monotonic() + seconds
        while pages.is_alive() and process.poll() is None and time.monotonic() < deadline:
            pages.join(_SECONDS_BETWEEN_LOOKS)
        if len(pages.data) <= MOST_BYTES:
            with suppress(subprocess.TimeoutExpired):
                process.wait(max(deadline - time.monotonic(), 0))
        if (status := process.poll()) is not None:
            pages.join(_SECONDS_FOR_STRAGGLERS)
    finally:
        _end(process)
    pages.join(_SECONDS_FOR_STRAGGLERS)
    errors.join(_SECONDS_FOR_STRAGGLERS)
    output = _output_of(bytes(pages.data))
    if output.ending != "finished" or status == 0:
        return output
    if status is None:
        return _hung(output.text, seconds)
    said = _last_words(errors.data.decode(errors="replace"))
    if status > 0:
        return Output(output.text, "status", f"it ended with status {status}{said}")
    name = signal.strsignal(-status) or f"signal {-status}"
    return Output(output.text, "crashed", f"it crashed ({name}){said}")


def _end(process: subprocess.Popen[bytes]) -> None:
    """End the port and all that it started, which share its process group."""
    with suppress(ProcessLookupError, PermissionError):
        if hasattr(os, "killpg"):
            os.killpg(process.pid, signal.SIGKILL)
        process.kill()
    process.wait()


class _Reader(threading.Thread):
    """Reads a pipe to its end or to the limit. Standard error is drained, and its end kept."""

    def __init__(self, pipe: IO[bytes] | None, *, keeps_going: bool = False) -> None:
        super().__init__(daemon=True)
        self.data = bytearray()
        self._pipe, self._keeps_going = pipe, keeps_going
        self.start()

    def run(self) -> None:
        assert self._pipe
        with self._pipe:
            while len(self.data) <= MOST_BYTES and (block := self._pipe.read(2**16)):
                self.data += block
                if self._keeps_going:
                    del self.data[:-_MOST_ERROR_BYTES]


def _last_words(errors: str) -> str:
    """The line of standard error that most likely gives the cause."""
    lines = [line.strip() for line in errors.splitlines() if line.strip()]
    telling = [line for line in lines if "error:" in line.lower()] or lines
    return f": {printable(telling[-1])[:200]}" if telling else ""


def printable(text: str) -> str:
    """Without the control characters that a terminal would obey."""
    return "".join(letter if letter.isprintable() else " " for letter in text)


def _output_of(printed: bytes | str) -> Output:
    kept = printed[:MOST_BYTES] if isinstance(printed, str) else _decoded(printed[:MOST_BYTES])
    if len(printed) > MOST_BYTES:
        cause = f"it printed without end, and was stopped after {MOST_BYTES:,} bytes"
        whole_lines = kept.split("\n", _LINES_KEPT_OF_ENDLESS)[:-1]
        return Output("\n".join(whole_lines), "endless", cause)
    printout = read_printout(kept, "")
    if is_listing(printout):  # An emulator's, with the pages and messages of IBSYS itself.
        kept = "".join(
            f"{line}\n" for page in program_of(printout).pages for line in texts_of(page)
        )
    return Output(kept)


def _decoded(data: bytes) -> str:
    try:
        lines = tape_lines(data, "")
        return decode_printout(data, "") if lines is None else "\n".join(lines)
    except ValueError:  # Stray bytes are a wrong printout, and not a fault of the caller's.
        return data.decode("Latin-1")


def _hung(text: str, seconds: float) -> Output:
    return Output(text.rpartition("\n")[0], "hung", f"it hung, and was ended after {seconds:.3g} s")


class _OutOfTime(BaseException):
    """Not an Exception, which the port's own code might catch."""


def function_port(function: Callable[[str], object]) -> Port:
    def run(case: Case, seconds: float) -> Output:
        try:
            with _time_limit(seconds):
                printed = function(case.text)
        except _OutOfTime:
            return _hung("", seconds)
        except (Exception, SystemExit) as error:
            said = printable(str(error).partition("\n")[0])[:200]
            ending: Ending = "refused" if isinstance(error, DeckError) else "crashed"
            return Output("", ending, f"it raised {type(error).__name__}: {said}".rstrip(": "))
        printed = getattr(printed, "printout", printed)
        if not isinstance(printed, str | bytes):
            raise InputError(f"the port must return its printout as text, not {printed!r:.60}")
        return _output_of(printed)

    return run


@contextmanager
def _time_limit(seconds: float) -> Iterator[None]:
    """Only a signal can end a function, and only the main thread gets signals."""
    if not hasattr(signal, "setitimer") or threading.current_thread() != threading.main_thread():
        yield
        return

    def interrupt(*_: object) -> None:
        raise _OutOfTime

    start, handler = time.monotonic(), signal.signal(signal.SIGALRM, interrupt)
    left, interval = signal.setitimer(signal.ITIMER_REAL, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, signal.SIG_DFL if handler is None else handler)
        if left:  # The caller had a timer of its own, as a test runner may.
            signal.setitimer(
                signal.ITIMER_REAL, max(left + start - time.monotonic(), 1e-3), interval
            )


def folder_port(folder: Path) -> Port:
    def read(case: Case, _: float) -> Output:
        path = folder / f"{case.name}.txt"
        if not path.is_file():
            return Output("", "missing", f"there is no {path.name}")
        with path.open("rb") as file:
            return _output_of(file.read(MOST_BYTES + 1))

    return read
