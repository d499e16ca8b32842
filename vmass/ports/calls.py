"""`check_port` and `write_port_suite`."""

import os
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from modern_port.errors import InputError, file_error
from modern_port.files import FileName, is_file_name, open_output
from vmass.arguments import check_progress, finite
from vmass.ports import program
from vmass.ports.expected import Machines, our_pages
from vmass.ports.results import PortDeck, PortResult
from vmass.ports.suite import CASES, SAMPLE, Case
from vmass.ports.trials import Progress, Trial, run_suite

_LONGEST_TIMEOUT = 1e6
_BASIS = (
    "Only the sample is checked against the pages printed in 1966. What the other decks should "
    "print is computed by our own port."
)


def check_port(
    port: Sequence[FileName] | Callable[[str], object] | None = None,
    *,
    outputs: FileName | None = None,
    timeout: float | None = None,
    progress: Progress | None = None,
) -> PortResult:
    """Run the conformance suite through another port of the 1966 program, and find its fault.

    Args:
        port: A command as a list of words, which is run without a shell. It gets a deck on
            standard input, or the deck's path in place of "{deck}", and prints the pages.
            Or a function from a deck's text to its printout.
        outputs: In place of `port`, a folder with NAME.txt for each deck of `write_port_suite`.
        timeout: The seconds that one deck may take; by default 20 for the first, and for the
            others enough for the pace that the port has shown. Once a deck has failed, they get
            less. A function is held to it only in the main thread, and not on Windows.
        progress: Is told what is being done, and the share of that which is done.

    Raises:
        FileError: The command cannot start, or the folder cannot be read.
        InputError: Another argument cannot be used.
    """
    if timeout is not None and (timeout := finite("timeout", timeout)) <= 0:
        raise InputError(f"timeout must be above zero, not {timeout:g}")
    if (port is None) == (outputs is None):
        raise InputError("give either a port or a folder of its outputs")
    check_progress(progress)
    progress = progress or (lambda *_: None)
    machines = Machines()
    try:
        runner = _runner(port) if outputs is None else _reader(_folder("outputs", outputs))
        limit = timeout and min(timeout, _LONGEST_TIMEOUT)
        trials, sample = run_suite(runner, machines, limit, progress)
    except OSError as error:
        raise file_error(error) from None
    return _result(trials, sample, machines, progress)


def write_port_suite(folder: FileName) -> list[Path]:
    """Write each deck of the suite as NAME.deck, and what it should print as NAME.expected.

    The printouts have carriage control in column 1. `purposes.md` says what each deck is for.
    Returns the paths of the decks.

    Raises:
        FileError: The folder cannot be written.
        InputError: It holds another deck under one of the names.
    """
    place, cases = _folder("folder", folder), (*CASES, SAMPLE)
    purposes = "".join(f"- `{case.name}.deck`: {case.purpose}\n" for case in cases)
    try:
        _refuse_other_decks(place, "would be replaced; choose another folder")
        place.mkdir(parents=True, exist_ok=True)
        _write(place / "purposes.md", f"{_BASIS}\n\n{purposes}")
        for case in cases:
            _write(place / f"{case.name}.deck", case.text)
            _write(place / f"{case.name}.expected", our_pages(case))
    except OSError as error:
        raise file_error(error) from None
    return [place / f"{case.name}.deck" for case in cases]


def files_in(folder: FileName) -> list[Path]:
    """The decks and printouts that `check_port` reads from a folder."""
    names = (f"{case.name}.{ending}" for case in (*CASES, SAMPLE) for ending in ("deck", "txt"))
    return [Path(folder, name) for name in names]


def _write(path: Path, text: str) -> None:
    with open_output(path) as stream:
        stream.write(text)


def _folder(name: str, given: object) -> Path:
    if not is_file_name(given) or not os.fspath(given):
        raise InputError(f"{name} must be a folder's name, not {given!r:.60}")
    return Path(given)


def _refuse_other_decks(folder: Path, consequence: str) -> None:
    def is_other(case: Case, path: Path) -> bool:
        with path.open("rb") as file:
            return file.read(program.MOST_BYTES).split() != case.text.encode().split()

    for case in (*CASES, SAMPLE):
        if (path := folder / f"{case.name}.deck").is_file() and is_other(case, path):
            raise InputError(
                f"{path}: this is not the suite's deck of that name, and {consequence}"
            )


def _runner(port: object) -> program.Port:
    if callable(port):
        return program.function_port(port)
    words = port if isinstance(port, Sequence) and not isinstance(port, str | bytes) else ()
    if words and words[0] and all(map(is_file_name, words)):
        return program.command_port([os.fspath(word) for word in words])
    raise InputError(
        f"port must be a function, or a command as a list of words such as ['./port'], "
        f"not {port!r:.60}"
    )


def _reader(folder: Path) -> program.Port:
    names = {path.name for path in folder.iterdir()}
    if not any(f"{case.name}.txt" in names for case in (*CASES, SAMPLE)):
        raise InputError(
            f"{folder}: no printout is here; save that of each NAME.deck as NAME.txt, such as "
            f"{CASES[0].name}.txt"
        )
    _refuse_other_decks(folder, "its printout cannot be judged; write the suite again")
    return program.folder_port(folder)


def _result(
    trials: list[Trial], sample: PortDeck, machines: Machines, progress: Progress
) -> PortResult:
    decks = (*(trial.result() for trial in trials), sample)
    notes = tuple(_notes(decks, machines))
    failures = sum(not deck.agrees for deck in decks)
    if not failures:
        judged = sum(not deck.cause for deck in decks)
        count = f"all {judged}" if judged == len(decks) else f"the {judged} judged"
        return PortResult(True, decks, (), f"The port conforms: {count} decks agree.", notes)
    from vmass.ports.diagnosis import diagnose

    finding, suspects = diagnose(trials, machines, progress)
    count = f"{failures} of {len(decks)} decks {'fails' if failures == 1 else 'fail'}"
    verdict = f"The port does not conform: {count}. {finding}"
    return PortResult(False, decks, suspects, verdict, notes)


def _notes(decks: Sequence[PortDeck], machines: Machines) -> Iterator[str]:
    yield _BASIS
    for excuse in dict.fromkeys(deck.cause for deck in decks if deck.agrees and deck.cause):
        names = ", ".join(deck.name for deck in decks if deck.cause == excuse)
        yield f"Decks {excuse} ({names})."
    if length := machines.constants.get("LINPGE"):
        yield (
            f"The port's pages hold {length} lines, and ours 60. That does not count, since the "
            "scan has lost LINPGE and both fit the 1966 pages."
        )
