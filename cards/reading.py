"""Read a deck or a namelist in any medium, told apart by its content.

Each format loads when it is met, since imports are most of a short job's time.
"""

import os
import re
from dataclasses import replace
from typing import TYPE_CHECKING

from cards.encoding import decode, is_ebcdic, plain, read_file, refuse_too_large
from cards.findings import Findings
from cards.model import Deck, DeckError, Stack
from cards.namelists.groups import GROUP, MODERN_GROUPS, group_names
from cards.other_files import refuse_other_file
from cards.problems import assemble

if TYPE_CHECKING:
    from cards.scenario import ScenarioFile

_GROUPS = {GROUP, *MODERN_GROUPS}
_PLAIN_BYTES = bytes(range(0x20, 0x7F)) + b"\t\n\r"
_ASSIGNMENT = re.compile(r"^[ \t]*+(?:[&$]\w++[ \t]++)?[A-Za-z]\w*+[ \t]*+=", re.M)
_TELLTALE_CARD = re.compile(r"^[ \t]*+(?:POSITI|VELOCI|EFEMER)\w*+[ \t,]++[0-9.+&-]", re.M | re.I)


def read_deck(path: str | os.PathLike[str], *, strict: bool = False) -> Deck:
    """Read a file; "-" is standard input. See `parse_deck`."""
    return parse_deck(*read_file(path), strict=strict)


def parse_deck(data: bytes, name: str, *, strict: bool = False) -> Deck:
    """Read a job as its typist meant it or, if `strict`, as the 1966 program would have.

    What the 1966 program answers with an error page is returned in `Deck.rejections`.
    Any other fault raises a DeckError, which lists them all. A namelist has no 1966
    reading, so `strict` does not change it.
    """
    findings = Findings(name)
    return _deck(load(data, findings, strict=strict), findings, strict=strict)


def parse_scenario(data: bytes | str, name: str) -> "ScenarioFile":
    """Read a deck in any medium, or either kind of namelist. Any fault raises a DeckError."""
    from cards.namelists.system_groups import read_system_groups
    from cards.scenario import scenario_of

    findings = Findings(name)
    stack = load(data, findings)
    groups = group_names(text := stack.text)
    if is_namelist(text) and GROUP not in groups and (groups & MODERN_GROUPS or len(groups) > 1):
        return read_system_groups(text, findings)
    if GROUP in groups and groups & MODERN_GROUPS:
        raise DeckError(f"{name}: &{GROUP} cannot share a file with &system, &body or &spacecraft")
    return scenario_of(_deck(stack, findings, strict=False))


def load(data: bytes | str, findings: Findings, *, strict: bool = False) -> Stack:
    """The data cards of a file in any medium, or of text that has been decoded."""
    medium = "text"
    if isinstance(data, bytes):
        refuse_too_large(data, findings.name)
        if data.translate(None, _PLAIN_BYTES):
            from cards.media.loading import load_binary

            if stack := load_binary(data, findings):
                return stack
            medium = "EBCDIC text" if is_ebcdic(data) else medium
        data = decode(data, findings.name)
    whole = Stack(dict(enumerate(data.removesuffix("\n").split("\n"), 1)), medium)
    may_be_job = "~" in data or data.startswith("$") or "\n$" in data
    if may_be_job and not (group_names(plain(data)) & _GROUPS and is_namelist(data)):
        from cards.media.loading import load_text

        return load_text(whole, findings, None if strict else lambda: _is_one_deck(whole))
    return whole


def _is_one_deck(whole: Stack) -> bool:
    """Whether every line is a card, a title or a comment of a typed deck."""
    try:
        return not _deck(whole, Findings(""), strict=False).rejections
    except DeckError:
        return False


def _deck(stack: Stack, findings: Findings, *, strict: bool) -> Deck:
    # A mark in the midst of a deck may be why it has faults.
    text, about_file = stack.text, [warning for _, warning in findings.warnings[:1]]
    try:
        if is_namelist(text):
            from cards.namelists.problem_groups import read_problem_groups

            deck = assemble(read_problem_groups(text, findings), findings, is_namelist=True)
        else:
            from cards.punched.reader import read_lines

            deck = assemble(read_lines(stack.lines.items(), findings, strict=strict), findings)
    except DeckError as error:
        refuse_other_file(text, findings.name)
        raise DeckError("\n".join([str(error), *about_file])) from None
    if deck.rejections:
        refuse_other_file(text, findings.name)
    return replace(deck, medium=stack.medium, punched=stack.punched, is_part=stack.is_part)


def is_namelist(text: str) -> bool:
    """A deck may hold `$JOB` or a title with "=", and a namelist may misspell its group,
    so two signs out of three decide.
    """
    text = plain(text)
    signs = (
        bool(group_names(text) & _GROUPS),
        bool(_ASSIGNMENT.search(text)),
        not _TELLTALE_CARD.search(text),
    )
    return sum(signs) >= 2
