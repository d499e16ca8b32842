"""The one function that answers the page, on the local server and under Pyodide alike."""

import json
from collections.abc import Callable, Mapping

from modern_port.errors import InputError
from vmass.web import comparison, flight, keypunch, printer, program
from vmass.web.jobs import TooMuchWork
from vmass.web.messages import MOST_REQUEST_BYTES, Reply, Request

_ANSWERERS: dict[str, Callable[[Request, Reply], None]] = {
    "about": keypunch.about,
    "check": keypunch.check,
    "open": keypunch.open_file,
    "save": keypunch.save,
    "run": printer.run,
    "fly": flight.fly,
    "listing": program.listing,
    "walk": program.walk,
    "compare": comparison.compare,
}


def answer(request: str | bytes, send: Callable[[str], None]) -> None:
    """Answer one request of JSON with any number of messages, each one line of JSON.

    The request's `ask` says what is wanted. The last message is `{"done": true}`, or has the
    `error` in plain words. To end the work early, raise an `OSError` from `send`.
    """

    def reply(message: Mapping[str, object]) -> None:
        send(json.dumps(message, separators=(",", ":"), allow_nan=False))

    try:
        asked = _parsed(request)
        _ANSWERERS[asked.choice("ask", _ANSWERERS)](asked, reply)
    except OSError:
        raise
    except (ValueError, TooMuchWork) as error:
        reply({"error": str(error)})
    else:
        reply({"done": True})


def _parsed(request: str | bytes) -> Request:
    if len(request) > MOST_REQUEST_BYTES:
        raise InputError(f"the page takes up to {MOST_REQUEST_BYTES >> 20} MiB at a time")
    try:
        fields = json.loads(request)
    except (ValueError, RecursionError):
        raise InputError("a request must be a JSON object") from None
    return Request(fields)
