"""`vmass web`: the 1966 program in a browser."""

import argparse
import webbrowser
from threading import Thread

from vmass.presentation.console import report
from vmass.web.export import PYODIDE_CDN, PYODIDE_VERSION, export
from vmass.web.server import USUAL_PORT, Server

_LAST_PORT = 65535


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--port",
        type=_port,
        metavar="N",
        help=f"listen here; 0 is any free port (default: {USUAL_PORT} if it is free)",
    )
    parser.add_argument("--no-browser", action="store_true", help="only print the address")
    parser.add_argument(
        "--export", metavar="DIR", help="write a static site instead, which needs no server of ours"
    )
    parser.add_argument(
        "--pyodide",
        metavar="DIR|URL",
        help=f"where that site gets Pyodide {PYODIDE_VERSION}: a folder to copy, or an address "
        "(default: its official CDN)",
    )


def execute(arguments: argparse.Namespace) -> int:
    if arguments.export is not None:
        if arguments.port is not None:
            raise ValueError("--export starts no server, so it takes no --port")
        export(arguments.export, arguments.pyodide or PYODIDE_CDN)
        report("note", f"to try the site: python -m http.server -b 127.0.0.1 -d {arguments.export}")
        return 0
    if arguments.pyodide is not None:
        raise ValueError("--pyodide goes with --export")
    with Server(arguments.port) as server:
        print(server.address, flush=True)
        report("note", "the page is at that address until you press Ctrl-C")
        if not arguments.no_browser:
            # Some browsers do not return until they are closed.
            Thread(target=webbrowser.open, args=[server.address], daemon=True).start()
        server.serve_forever()
    return 0


def _port(text: str) -> int:
    if not (text.isdecimal() and int(text) <= _LAST_PORT):
        raise argparse.ArgumentTypeError(f"{text!r} is not a port from 0 to {_LAST_PORT}")
    return int(text)
