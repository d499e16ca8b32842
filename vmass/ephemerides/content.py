"""Which kind of trajectory file some bytes are, and their text. Nothing heavy loads here."""

import io
import json
import re
import zlib
from importlib import import_module
from typing import Literal

from cards import DeckError
from cards.encoding import decode, glimpse, plain
from modern_port.errors import InputError

MOST_BYTES = 128 * 2**20
_MOST_LINES = 5_000_000

Kind = Literal["oem", "horizons"]

_PACKED = {b"\x1f\x8b": "gzip", b"BZh": "bz2", b"\xfd7zXZ": "lzma", b"]\0\0": "lzma"}
_CCSDS = re.compile(
    r"""^[ \t]*CCSDS_([A-Z]{3})_VERS[ \t]*=|<(?:\w+:)?(oem|opm|omm|ocm|aem)[\s>][^<]*version""",
    re.M | re.I,
)
_HORIZONS = re.compile(r"(?:^|\\n)[ \t]*(?:\$\$SOE\b|Target body name *:.*\{source)", re.M | re.I)


def unpacked(data: bytes, name: str) -> bytes:
    """What a file of gzip, bzip2 or xz holds, to one byte past the limit; any other as it is."""
    module = next((module for mark, module in _PACKED.items() if data.startswith(mark)), None)
    if module is None:
        return data
    library = import_module(module)
    try:
        with library.open(io.BytesIO(data)) as stream:
            return bytes(stream.read(MOST_BYTES + 1))
    except (OSError, EOFError, zlib.error, getattr(library, "LZMAError", OSError)) as error:
        raise InputError(f"{name}: the compressed file is damaged: {error}") from None


def kind_of(data: bytes, name: str) -> Kind | None:
    head = plain(glimpse(data))
    if kinds := [(message[1] or message[2]).upper() for message in _CCSDS.finditer(head)]:
        # In an NDM, a long message of another kind may come first.
        if "OEM" not in kinds and b"CCSDS_OEM_VERS" not in data.replace(b"\0", b""):
            raise InputError(f"{name}: this is a CCSDS {kinds[0]}, and only an OEM can be read")
        return "oem"
    return "horizons" if _HORIZONS.search(head) else None


def text_of(data: bytes, name: str) -> str:
    try:
        text = plain(decode(data, name, MOST_BYTES, _MOST_LINES, may_be_cards=False))
    except DeckError as error:
        raise InputError(*error.args) from None
    if not text.lstrip().startswith("{"):
        # A file that stops in a number keeps its open line, which may be the sign of a cut.
        return text.rstrip() if data.rstrip(b"\0")[-1:] in b"0123456789." else text
    try:  # the answer of the Horizons API, which is JSON unless text is asked for
        return str(json.loads(text)["result"])
    except (ValueError, KeyError, RecursionError):
        raise InputError(f"{name}: the file is no whole answer of Horizons in JSON") from None
