"""What a caller may give as a printout, as text."""

import re
from typing import NamedTuple, Protocol, cast

import golden
from golden import carriage, reading
from golden.printed import NAME as PRINTED_PAGES
from golden.printed import template
from modern_port.errors import InputError
from modern_port.files import is_file_name
from vmass.sources import Source, read_source

_MOST_BYTES = 256 * 2**20
_PICTURES = (b"%PDF-", b"\x89PNG", b"\xff\xd8\xff", b"II*\0", b"MM\0*")
# How the `asa` command prints a line over the one before it.
_OVERPRINT = re.compile(r"\r[^\r\n]")
# These two are compiled only for a text without the program's title.
_OF_THE_PAGES = r"(?i)\.[\d?]{11} ?[DE]|TRAJECTORY +TIME *="
_OF_A_DECK = r"(?im)^(?:EFEMERIS[ \t,]+[-+.\d]| *[&$]problem\b)"


class Job(Protocol):
    """A `JobResult`, which only a caller who has run a deck needs to import."""

    @property
    def printout(self) -> str: ...


class Text(NamedTuple):
    name: str
    content: str
    is_tape: bool = False
    """Then column 1 is certainly the carriage control."""
    overprints: bool = False

    @property
    def is_web_page(self) -> bool:
        return self.content[:200].lstrip().lower().startswith(("<!doctype html", "<html"))

    @property
    def is_of_the_program(self) -> bool:
        """Whether it has the 1966 program's title, or something in the form of its pages."""
        return reading.is_titled(self.content) or bool(re.search(_OF_THE_PAGES, self.content))

    def refuse_deck(self) -> None:
        """Page 1 echoes the cards, so a deck could pass for a transcription of that page."""
        if self.is_of_the_program or re.search(r"(?i)\bpage *1\b", self.content):
            return
        if re.search(_OF_A_DECK, self.content):
            raise InputError(
                f"{self.name}: the file is a deck, not a printout; run it first, with `vmass run`"
            )

    def lines(self) -> list[str]:
        """As an editor would number them."""
        return self.content.expandtabs().split("\n")

    def printout(self, has_control: bool, *, is_certain: bool = False) -> golden.Printout:
        text = self.content
        if has_control:
            text = carriage.applied(text, is_certain=is_certain or self.is_tape)
        return reading.paginated(text, self.name)


def is_printed_pages(source: object) -> bool:
    return isinstance(source, str) and source == PRINTED_PAGES


def load_text(source: Source | Job, role: str) -> Text:
    """`role` is what the report calls a source that has no name."""
    if is_printed_pages(source):
        return Text(PRINTED_PAGES, template(golden.printed_pages()))
    if isinstance(printout := getattr(source, "printout", None), str):
        return Text(role, printout)
    if hasattr(source, "write_printout"):
        raise InputError("a deck is no printout; run it first, with vmass.run_deck")
    if isinstance(source, str) and "\n" in source:
        raise InputError("a printout's text needs to be in a file; wrap it in io.StringIO")
    data, name = read_source(cast(Source, source), _MOST_BYTES)
    name = name if is_file_name(source) or is_file_name(getattr(source, "name", None)) else role
    if len(data) > _MOST_BYTES:
        raise InputError(f"{name}: the file is larger than the limit of {_MOST_BYTES >> 20} MiB")
    if data.startswith(_PICTURES):
        raise InputError(
            f"{name}: the file is a PDF or an image, not a printout; get its text first, "
            "with `pdftotext -layout` or with OCR"
        )
    if not data[:1].isascii() or 0 in data[:4]:  # a record's mark, or its length
        from cards.media.tapes import tape_lines

        if (lines := tape_lines(data, name)) is not None:
            return Text(name, "\n".join(lines), is_tape=True)
    text = golden.decode_printout(data, name)
    del data
    overprints = "\r" in text and "\n" in text and _OVERPRINT.search(text) is not None
    return Text(name, reading.plain(text), overprints=overprints)
