"""Files of other kinds, named so that nobody seeks faulty cards in them."""

import re

from cards.model import DeckError

HORIZONS_WITH_NO_HEADING = (
    "a table of Horizons without the heading that gives its units, centre and frame;"
    " keep all that Horizons wrote"
)
_FLOWN = (
    ", not a deck or a namelist; `vmass propagate` flies it, and with --deck writes its start as"
    " a deck"
)
_READABLE = {
    r"^ {101,110}PAGE +1$": "a printout, not a deck; `vmass diff` reads it",
    r"^ *CCSDS_OEM_VERS *=|<(\w+:)?oem\s": f"an OEM{_FLOWN}",
    r"^\$\$SOE": f"a table of Horizons{_FLOWN}",
}
_UNREADABLE = {
    r"(?i)^[ \t]*(stk\.v\.\d|BEGIN[ \t]+Ephemeris\b)": (
        "an STK ephemeris, which cannot be read; have STK export a CCSDS OEM"
    ),
    r"^[ \t]*\d{6,7}\.\d+[ \t]*[=,][ \t]*(A\.D\.|B\.C\.) ": HORIZONS_WITH_NO_HEADING,
    r"^1 [ \w]{5}[UCS] .*\n\s*2 [ \w]{5} ": "a TLE, which needs SGP4; see python-sgp4 or Skyfield",
    r"\A#[a-d][PV]\d{4} .*\n##": "an SP3 file, which cannot be read; convert it to a CCSDS OEM",
    r"^(end_of_head|POTFIELD)": "a gravity field; name it as the file of a &harmonics group",
}


def refuse_other_file(text: str, name: str) -> None:
    """For a text that failed as a deck: say what it is instead, if that is known."""
    if kind := _first_match(_READABLE, text) or unreadable_kind(text):
        raise DeckError(f"{name}: this is {kind}") from None


def unreadable_kind(text: str) -> str | None:
    """What a text is, and what to do about it, if no command takes it as its input."""
    return _first_match(_UNREADABLE, text)


def _first_match(kinds: dict[str, str], text: str) -> str | None:
    return next((kind for mark, kind in kinds.items() if re.search(mark, text, re.M)), None)
