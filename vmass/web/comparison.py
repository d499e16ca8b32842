"""The comparison's request: a run, or a transcription, against the pages of 1966."""

import io

from vmass.web.messages import Reply, Request


def compare(request: Request, reply: Reply) -> None:
    # Under Pyodide this import would hold up the first page.
    from vmass.printouts.calls import diff

    is_typed = request.flag("transcription")
    pages = io.StringIO(request.text("pages"))
    pages.name = "the transcription" if is_typed else "this run"
    result = diff("1966", pages)
    reply({"compared": {"agrees": result.agrees, "html": result.report("html")}})
