"""From a file's bytes to lines of text, however the file was saved."""

import codecs
import os
import re
import sys
from pathlib import Path

from cards.card_types import COLUMNS
from cards.model import DeckError

MOST_BYTES = 32 * 2**20
MOST_LINES = 500_000
STANDARD_INPUT = "standard input"

# UTF-32 comes first because its little-endian mark begins with UTF-16's.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "UTF-32"),
    (codecs.BOM_UTF32_BE, "UTF-32"),
    (codecs.BOM_UTF16_LE, "UTF-16"),
    (codecs.BOM_UTF16_BE, "UTF-16"),
)
_SNIFFED_BYTES = 4096
_GLIMPSED_BYTES = 2**18
_CONTROL = re.compile("[\x00-\x08\x0e-\x1f\x7f-\x9f]")
_ONE_LINE_NAMELIST = re.compile(r"\s*+[&$]\w++[\s,]++\w++\s*+[(=]")
_PLAIN = str.maketrans(
    dict.fromkeys("\xa0\u1680\u202f\u205f\u3000", " ")
    | dict.fromkeys(map(chr, range(0x2000, 0x200B)), " ")
    | dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2212\ufe63\uff0d", "-")
    | dict.fromkeys("\ufeff\u200b\u200c\u200d\u200e\u200f\u2060\f\v", "")
)


def read_file(path: str | os.PathLike[str], most_bytes: int = MOST_BYTES) -> tuple[bytes, str]:
    """Return a file's bytes, and its name for messages. "-" is standard input."""
    # One byte past the limit is enough for the caller to refuse, even an endless stream.
    if path == "-":
        if sys.stdin is None:
            raise DeckError(f"{STANDARD_INPUT} is closed")
        return sys.stdin.buffer.read(most_bytes + 1), STANDARD_INPUT
    with Path(path).open("rb") as stream:
        return stream.read(most_bytes + 1), os.fspath(path)


def decode(
    data: bytes,
    name: str,
    most_bytes: int = MOST_BYTES,
    most_lines: int = MOST_LINES,
    *,
    may_be_cards: bool = True,
) -> str:
    """Return the text, each line ended by a newline. Refuses an empty, binary or huge file.

    If it `may_be_cards`, a file with no line ends is cut into 80-column records.
    """
    refuse_too_large(data, name, most_bytes)
    encoding = _encoding_of(data)
    try:
        # A byte that Windows leaves undefined is a letter of DOS or the Mac, in some title.
        errors = "replace" if encoding == "cp1252" else "strict"
        text = data.decode(encoding, errors).removeprefix("\ufeff")
    except UnicodeDecodeError as error:
        raise DeckError(
            f"{name}: the file begins as {encoding} text, but is cut short or binary"
            f" at byte {error.start + 1}"
        ) from None
    text = _with_newlines(text)
    text = _without_end_mark(_in_lines(text, encoding) if may_be_cards else text)
    _refuse_unusable(text, name, most_lines)
    return text if text.endswith("\n") else text + "\n"


def refuse_too_large(data: bytes, name: str, most_bytes: int = MOST_BYTES) -> None:
    if len(data) > most_bytes:
        raise DeckError(f"{name}: the file is larger than the limit of {most_bytes >> 20} MiB")


def is_ebcdic(data: bytes) -> bool:
    return _encoding_of(data) in ("cp037", "cp500")


def glimpse(data: bytes) -> str:
    """Enough of the text to tell what kind of file it is, whatever is wrong with it."""
    head = data[:_GLIMPSED_BYTES]
    if len(data) > len(head):
        head = head.rstrip(bytes(range(0x80, 0x100))) or head  # half a letter is no UTF-8
    return _with_newlines(head.decode(_encoding_of(head), "replace"))


def plain(text: str) -> str:
    """Undo a word processor's blanks and dashes, and drop characters that have no width."""
    return text if text.isascii() and text.isprintable() else text.translate(_PLAIN)


def _encoding_of(data: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:_SNIFFED_BYTES].rstrip(b"\0")
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > 0.4 * len(head) > 10 * min(even, odd):
        return "UTF-16-BE" if even > odd else "UTF-16-LE"
    if _is_utf8(data):
        return "UTF-8"
    if _blanks_and_digits(head, "cp037") > _blanks_and_digits(head, "ascii"):
        # The two usual EBCDIC pages differ in the "!" that starts a comment.
        return "cp500" if data.count("!".encode("cp500")) > data.count(b"\x5a") else "cp037"
    # Byte 0x85 is an ellipsis to Windows, but the line end of a file converted from EBCDIC.
    return "cp1252" if b"\n" in data or b"\r" in data else "Latin-1"


def _is_utf8(data: bytes) -> bool:
    try:
        data.decode()
    except UnicodeDecodeError:
        return False
    return True


def _blanks_and_digits(data: bytes, encoding: str) -> int:
    return sum(map(data.count, " 0123456789".encode(encoding)))


def _with_newlines(text: str) -> str:
    for line_end in ("\r\r\n", "\r\n", "\r", "\x85", "\u2028", "\u2029"):
        text = text.replace(line_end, "\n")
    return text


def _in_lines(text: str, encoding: str) -> str:
    body = text.rstrip("\n\x00\x1a")
    if "\n" in body or len(body) < 2 * COLUMNS:
        return text
    records = _records(body, encoding)
    if _ONE_LINE_NAMELIST.match(body) and not all(record[-1] == " " for record in records[:-1]):
        return text
    return "\n".join(records)


def _records(text: str, encoding: str) -> list[str]:
    """Cut a file that has no line ends into 80-column records."""
    if encoding == "UTF-8" and len(text) % COLUMNS and len(data := text.encode()) % COLUMNS == 0:
        starts = range(0, len(data), COLUMNS)
        return [data[start : start + COLUMNS].decode(errors="replace") for start in starts]
    return [text[start : start + COLUMNS] for start in range(0, len(text), COLUMNS)]


def _without_end_mark(text: str) -> str:
    """Drop DOS's Ctrl-Z, a tape block's padding, and the "~" that ends a simulator's deck."""
    body = text.rstrip(" \t\n\x00\x1a")
    if body.endswith("~"):
        return body.rstrip("~\n ")
    return text if text[len(body) :].isspace() else body


def _refuse_unusable(text: str, name: str, most_lines: int) -> None:
    if not text or text.isspace():
        raise DeckError(f"{name}: the file is empty")
    if control := _CONTROL.search(text):
        line = text.count("\n", 0, control.start()) + 1
        column = control.start() - text.rfind("\n", 0, control.start())
        raise DeckError(
            f"{name}: the file is binary, not text: line {line}, column {column} holds the"
            f" control character {ord(control[0]):#04x}; save the deck as plain text"
        )
    if text.count("\n") > most_lines:
        raise DeckError(f"{name}: the file is longer than the limit of {most_lines:,} lines")
