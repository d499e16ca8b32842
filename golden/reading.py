"""From a file that some FORTRAN printed, however it was saved, to a `Printout`."""

import codecs
import re
from itertools import pairwise

from golden import carriage
from golden.printout import Printout, Sheet

# UTF-32 comes first because its little-endian mark begins with UTF-16's.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "UTF-32"),
    (codecs.BOM_UTF32_BE, "UTF-32"),
    (codecs.BOM_UTF16_LE, "UTF-16"),
    (codecs.BOM_UTF16_BE, "UTF-16"),
)
_SNIFFED_BYTES = 4096
_LINE_ENDS = ("\r\r\n", "\r\n", "\r", "\x85", "\u2028")
_PLAIN = {"\ufeff": "", "\xa0": " ", "\u2212": "-"} | dict.fromkeys(_LINE_ENDS, "\n")
_FORM_FEED = "\f"
TITLE_LINE = re.compile(rf"^[\f ]*{carriage.TITLE}", re.MULTILINE)
_KEPT_TITLE = re.compile(rf"^[\f 1]*{carriage.TITLE}", re.MULTILINE)
_FEED = re.compile(_FORM_FEED)
_INK = re.compile(r"\S")
_UP_TO_LAST_INK = re.compile(r".*\S", re.DOTALL)
# It has a letter and no decimals, which might come again in one printout and not in the other.
_FIRST_LINE = re.compile(r"\s*+(?!.*\.\d)(?=.*[A-Za-z])(.{1,256})$", re.MULTILINE)


def decode_printout(data: bytes, name: str) -> str:
    """The text of a file, or a ValueError if it holds none."""
    encoding = _encoding_of(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        # A stray byte is a difference to be shown, like any other wrong character.
        text = data.decode("Latin-1" if encoding == "UTF-8" else encoding, errors="replace")
        text = text.removeprefix(codecs.BOM_UTF8.decode("Latin-1"))
    # A tape's last block is padded, and DOS ends a file with Ctrl-Z.
    body = text.rstrip("\0\x1a")
    if "\0" in body or (text.startswith("\0") and not body):
        line = body.count("\n", 0, max(body.find("\0"), 0)) + 1
        raise ValueError(f"{name}: the file is binary, not a printout: line {line} has a NUL byte")
    return body


def _encoding_of(data: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:_SNIFFED_BYTES]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > 0.4 * len(head) > 10 * min(even, odd):
        return "UTF-16-BE" if even > odd else "UTF-16-LE"
    return "UTF-8"


def plain(text: str) -> str:
    """The text with one kind of line end, and of blank and of minus sign."""
    for odd, usual in _PLAIN.items():
        text = text.replace(odd, usual)
    return text


def read_printout(text: str, name: str) -> Printout:
    """Read a printout with its carriage control kept in column 1, applied, or dropped."""
    text = plain(text)
    return paginated(carriage.applied(text) if carriage.has_control(text) else text, name)


def is_titled(text: str) -> bool:
    """Whether the 1966 program printed it. In a listing the title may come late."""
    start = text.find(carriage.TITLE)
    return start >= 0 and (start < carriage.HEAD or _KEPT_TITLE.search(text, start - 9) is not None)


def paginated(text: str, name: str) -> Printout:
    """Cut `plain` text, with no carriage control left in it, into pages."""
    is_foreign = not is_titled(text)
    # Paper fed before the first page or after the last is no page.
    start, end = _inked(text, 0, len(text), _FORM_FEED)
    breaks = [feed.end() for feed in _FEED.finditer(text, start, end)]
    if not breaks:
        titles = [] if is_foreign else [m.start() for m in TITLE_LINE.finditer(text)]
        breaks = titles if titles and text[start : titles[0]].strip() else titles[1:]
        breaks = breaks or _repeats_of_first_line(text, start)
    starts = [start, *breaks] if start < end else []
    spans = (_inked(text, *span, "\n") for span in pairwise([*starts, end]))
    sheets = tuple(Sheet(text, *span, is_foreign) for span in spans)
    return Printout(name, sheets, is_foreign=is_foreign)


def _inked(text: str, start: int, end: int, mark: str) -> tuple[int, int]:
    """A stretch without the blanks at its end, nor those at its start up to the last `mark`."""
    first, last = _INK.search(text, start, end), _UP_TO_LAST_INK.match(text, start, end)
    if first is None or last is None:
        return end, end
    return max(start, text.rfind(mark, start, first.start()) + 1), last.end()


def _repeats_of_first_line(text: str, start: int) -> list[int]:
    """With no form feeds left, a page starts wherever the first line comes again."""
    title = _FIRST_LINE.match(text, start)
    if title is None:
        return []
    again = re.compile(rf"\n[^\S\n]*+{re.escape(title[1].rstrip())}[^\S\n]*+$", re.MULTILINE)
    return [match.start() for match in again.finditer(text, title.end())]
