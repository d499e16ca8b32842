"""What a caller may give as a printout."""

from typing import Protocol, runtime_checkable

import golden
from golden.printed import NAME as PRINTED_PAGES
from modern_port.errors import InputError
from vmass.sources import Source, read_source

_MOST_BYTES = 256 * 2**20


@runtime_checkable
class Job(Protocol):
    """A `JobResult`, which only a caller who has run a deck needs to import."""

    @property
    def printout(self) -> str: ...


def load_printout(source: Source | Job) -> golden.Printout:
    if isinstance(source, str) and source == PRINTED_PAGES:
        return golden.printed_pages()
    if isinstance(source, Job):
        return golden.read_printout(source.printout, "the job")
    if isinstance(source, str) and "\n" in source:
        raise InputError("a printout's text needs to be in a file; wrap it in io.StringIO")
    data, name = read_source(source, _MOST_BYTES)
    if len(data) > _MOST_BYTES:
        raise InputError(f"{name}: the file is larger than the limit of {_MOST_BYTES >> 20} MiB")
    texts = [golden.decode_printout(data, name)]
    del data
    # No variable keeps the text, so that the reader can free it as it goes.
    return golden.read_printout(texts.pop(), name)
