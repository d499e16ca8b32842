"""Cards to the bytes of each medium."""

from collections.abc import Callable, Sequence

from cards.card_types import COLUMNS
from cards.media.card_files import sim_card_bytes
from cards.media.columns import TAPE_CODE, columns_of, in_code, in_halves
from cards.media.records import P7B_MARK, RECORD_START
from cards.media.tapes import PADDED_COLUMNS, PARITY_BIT

# Jones's three bytes for a cream card of the common form, cut on the left, from a FORTRAN 026.
_CARD_STOCK = b"\x82\x91\x80"
_EVEN = bytes(byte | PARITY_BIT * (byte.bit_count() % 2) for byte in range(256))
_ODD = bytes(byte ^ PARITY_BIT for byte in _EVEN)


def _marked(record: bytes) -> bytes:
    return bytes([record[0] | RECORD_START]) + record[1:]


def _tape_record(image: str) -> bytes:
    return in_code(image.ljust(PADDED_COLUMNS), TAPE_CODE).translate(_EVEN)


def _tap_record(image: str) -> bytes:
    length = PADDED_COLUMNS.to_bytes(4, "little")
    return length + _tape_record(image) + length


def _h80_card(image: str) -> bytes:
    return _CARD_STOCK + bytes.fromhex("".join(f"{column:03x}" for column in columns_of(image)))


# What begins a file, each card's bytes, and what ends it. Two tape marks end a tape.
_MEDIA: dict[str, tuple[bytes, Callable[[str], bytes], bytes]] = {
    "cbn": (b"", lambda image: _marked(in_halves(columns_of(image)).translate(_ODD)), b""),
    "bin": (b"", sim_card_bytes, b""),
    "h80": (b"H80", _h80_card, b""),
    "p7b": (b"", lambda image: _marked(_tape_record(image)), 2 * P7B_MARK),
    "tap": (b"", _tap_record, bytes(8)),
    "ebcdic": (b"", lambda image: image.ljust(COLUMNS).encode("cp037"), b""),
}


def punched(images: Sequence[str], medium: str) -> bytes:
    """The images must hold only what the 026 keypunch had."""
    head, card, tail = _MEDIA[medium]
    return head + b"".join(map(card, images)) + tail
