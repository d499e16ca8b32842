"""The `vmass` command: picks a subcommand and turns its failures into exit statuses."""

import argparse
import os
import re
import signal
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import Any

from vmass.clashes import PACKAGES, Lookout
from vmass.presentation.console import report, reporting_warnings, spell_out_unencodable
from vmass.version import VERSION

COMMANDS = {
    "example": "list the bundled inputs, or print one",
    "run": "run a deck or namelist through the 1966 program",
    "verify": "run the sample and compare it with the printed pages",
    "diff": "compare two printouts",
    "check-port": "check another port of the 1966 program, and find its fault",
    "pages": "give our reading of the printed pages",
    "cards": "check, tidy, convert or draw a deck",
    "propagate": "fly a trajectory with the modern port",
    "target": "aim a deck or namelist at a body, by changing its velocity",
    "kepler": "move a state along a conic",
    "free-return": "design a patched-conic lunar free return",
    "trace": "watch the 1966 program change its V and F arrays",
    "web": "run the 1966 program in a browser",
    "study": "rerun the experiments of the 1966 report",
}

_LIBRARY_OF_MODULE = {"ccsds_ndm": "ccsds-ndm-py", "erfa": "pyerfa"}

BAD_INPUT = 2
# What a shell reports for a process ended by SIGINT, SIGPIPE and SIGTERM.
INTERRUPTED = 130
PIPE_CLOSED = 141
TERMINATED = 143


class _Parser(argparse.ArgumentParser):
    """Takes `-1e-3` for a number, which argparse alone takes for an option."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**options, allow_abbrev=False)
        self._negative_number_matcher = re.compile(r"-\.?\d")


def _parse(words: Sequence[str]) -> argparse.Namespace:
    parser = _Parser(prog="vmass", description="Novak's 1966 Virtual Mass Technique.")
    parser.add_argument("--version", action="version", version=f"vmass {VERSION}")
    commands = parser.add_subparsers(metavar="COMMAND", required=True)
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary)
        # Only the chosen command is imported, which keeps start-up short.
        if words and words[0] == name:
            module = import_module(f"vmass.commands.{name.replace('-', '_')}")
            module.configure(command)
            command.set_defaults(execute=module.execute)
    return parser.parse_args(words or ["--help"])


def _take_over_process() -> None:
    # An exit that unwinds removes the draft of an output file, which plain SIGTERM would leave.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(TERMINATED))
    if sys.stderr is None:
        sys.stderr = os.fdopen(os.open(os.devnull, os.O_WRONLY), "w")
    sys.meta_path.insert(0, Lookout())


def main(words: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status; without `words`, as the whole process."""
    if words is None:
        _take_over_process()
    spell_out_unencodable()
    try:
        with reporting_warnings():
            arguments = _parse(sys.argv[1:] if words is None else words)
            status: int = arguments.execute(arguments)
        if sys.stdout is not None:
            sys.stdout.flush()
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        # Python flushes standard output again at exit, and would complain there.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return PIPE_CLOSED
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        report("error", f"{place}{error.strerror or error}")
        return BAD_INPUT
    except ValueError as error:
        report("error", str(error))
        return BAD_INPUT
    except ImportError as error:
        report("error", str(error) if error.name in PACKAGES else _lack_of_library(error))
        return BAD_INPUT
    return status


def _lack_of_library(error: ImportError) -> str:
    module = (error.name or "").partition(".")[0]
    if module in ("", "vmass", *PACKAGES) or not isinstance(error, ModuleNotFoundError):
        return f"a module cannot be loaded: {error}".partition("\n")[0]
    library = _LIBRARY_OF_MODULE.get(module, module)
    return f"this needs {library}, which is not installed; `pip install .` in the checkout adds it"
