"""The comparison's request: a run, or a transcription, against the pages of 1966."""

import io

from modern_port.errors import InputError
from vmass.web.messages import Reply, Request

# The 1966 pages have under 1,000 lines. Lining up a transcription is much the slower work.
MOST_LINES = 150_000
MOST_TYPED_LINES = 5000
_LINE_WIDTH = 132


def compare(request: Request, reply: Reply) -> None:
    # Under Pyodide this import would hold up the first page.
    from vmass.printouts.calls import diff

    text, is_typed = request.text("pages"), request.flag("transcription")
    most = MOST_TYPED_LINES if is_typed else MOST_LINES
    if len(text) > most * _LINE_WIDTH or len(text.splitlines()) > most:
        raise InputError(f"the page compares up to {most:,} lines; `vmass diff 1966` takes more")
    pages = io.StringIO(text)
    pages.name = "the transcription" if is_typed else "this run"
    result = diff("1966", pages, transcription=is_typed)
    reply({"compared": {"agrees": result.agrees, "html": result.report("html")}})
