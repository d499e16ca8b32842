"""A tape's records, from the two kinds of file that hold a tape: P7B, and SimH's `.tap`."""

import re
from collections.abc import Iterator

from cards.encoding import MOST_LINES
from cards.model import DeckError

TAPE_MARK = b""
RECORD_START = 0x80
P7B_MARK = b"\x8f"

_SEVEN_BITS = bytes(range(RECORD_START))
_P7B_RECORD = re.compile(rb"(?s).[\0-\x7f]*")
_MARKS_AND_GAPS = re.compile(rb"(?:\0{4}|\xfe\xff{3})*+")
_END_OF_MEDIUM, _ERASED, _BAD_RECORD = 0xFFFFFFFF, 0xFFFFFFFE, 0x80000000


def p7b_records(data: bytes, name: str) -> list[bytes]:
    """Bit 7 marks the first byte of a record. A file with no such bit is one long record."""
    _refuse_too_many(len(data.translate(None, _SEVEN_BITS)), name)
    records = _P7B_RECORD.findall(data)
    # SimH ends a file with a copy of the first byte of its last record.
    if len(records) > 1 and records[-1] == records[-2][:1]:
        records.pop()
    return [
        TAPE_MARK if record == P7B_MARK else bytes([record[0] & ~RECORD_START]) + record[1:]
        for record in records
    ]


def begins_as_tap(data: bytes) -> bool:
    """Whether the first record lies between two copies of its length."""
    start = next(_MARKS_AND_GAPS.finditer(data)).end()
    return start < len(data) and _end_of_record(data, start) is not None


def tap_records(data: bytes, name: str) -> Iterator[bytes]:
    start = number = 0
    for count in range(len(data) // 4 + 1):
        _refuse_too_many(count, name)
        length = int.from_bytes(head := data[start : start + 4], "little")
        if not head or length == _END_OF_MEDIUM:
            return
        if len(head) == 4 and length in (0, _ERASED):
            yield from [TAPE_MARK] * (length == 0)
            start += 4
            continue
        number += 1
        if (end := _end_of_record(data, start)) is None:
            place = (
                f"record {number} (card {number}, unless the tape is blocked), at byte {start + 1}"
            )
            raise DeckError(f"{name}: {place}: {_why(data, start)}")
        yield data[start + 4 : start + 4 + length]
        start = end


def _end_of_record(data: bytes, start: int) -> int | None:
    """SimH pads a record to an even length, and some other writers do not."""
    length = int.from_bytes(head := data[start : start + 4], "little")
    ends = (start + 8 + length + pad for pad in (length % 2, 0))
    return next((end for end in ends if data[end - 4 : end] == head), None)


def _why(data: bytes, start: int) -> str:
    length = int.from_bytes(data[start : start + 4], "little")
    if length & _BAD_RECORD:
        return "it is marked as having been read from its tape with an error"
    end = start + 4 + length + length % 2
    if end + 4 > len(data):
        return f"it is cut short: its length is {length:,}, but the file ends before that"
    after = int.from_bytes(data[end : end + 4], "little")
    return f"its lengths disagree: {length:,} before it and {after:,} after"


def _refuse_too_many(records: int, name: str) -> None:
    if records > MOST_LINES:
        raise DeckError(f"{name}: the file is longer than the limit of {MOST_LINES:,} records")
