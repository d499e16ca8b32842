"""Read a deck or a namelist, told apart by its content.

Each format loads when it is met, since imports are most of a short job's time.
"""

import os
import re
from typing import TYPE_CHECKING

from cards.encoding import decode, plain, read_file
from cards.findings import Findings
from cards.model import Deck, DeckError
from cards.namelists.groups import GROUP, MODERN_GROUPS, group_names
from cards.other_files import what_else
from cards.problems import assemble

if TYPE_CHECKING:
    from cards.scenario import ScenarioFile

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
    return _deck(decode(data, name), name, strict=strict)


def parse_scenario(text: str, name: str) -> "ScenarioFile":
    """`text` comes from `cards.encoding.decode`. Any fault raises a DeckError."""
    from cards.namelists.system_groups import read_system_groups
    from cards.scenario import scenario_of

    groups = group_names(text)
    if is_namelist(text) and GROUP not in groups and (groups & MODERN_GROUPS or len(groups) > 1):
        return read_system_groups(text, Findings(name))
    if GROUP in groups and groups & MODERN_GROUPS:
        raise DeckError(f"{name}: &{GROUP} cannot share a file with &system, &body or &spacecraft")
    return scenario_of(_deck(text, name, strict=False))


def _deck(text: str, name: str, *, strict: bool) -> Deck:
    try:
        return _assembled(text, name, strict=strict)
    except DeckError:
        if kind := what_else(text):
            raise DeckError(f"{name}: this is {kind}") from None
        raise


def _assembled(text: str, name: str, *, strict: bool) -> Deck:
    findings = Findings(name)
    if is_namelist(text):
        from cards.namelists.problem_groups import read_problem_groups

        return assemble(read_problem_groups(text, findings), findings, is_namelist=True)
    from cards.punched.reader import read_cards

    return assemble(read_cards(text, findings, strict=strict), findings)


def is_namelist(text: str) -> bool:
    """A deck may hold `$JOB` or a title with "=", and a namelist may misspell its group,
    so two signs out of three decide.
    """
    text = plain(text)
    signs = (
        bool(group_names(text) & {GROUP, *MODERN_GROUPS}),
        bool(_ASSIGNMENT.search(text)),
        not _TELLTALE_CARD.search(text),
    )
    return sum(signs) >= 2
