"""The numbers of a printout as CSV or JSON, written as they come."""

import csv
import json
from typing import TextIO

from vmass.decks.prints import COMPONENTS, QUANTITIES, SCALARS, Print, PrintCollector

JSON_FORMAT = "virtual-mass run"
JSON_VERSION = 1


def _columns(name: str) -> list[str]:
    return [name] if name in SCALARS else [f"{name}_{component}" for component in COMPONENTS]


class CsvWriter(PrintCollector):
    """One row to a print. The columns are always the same; a block not printed is empty."""

    def __init__(self, stream: TextIO) -> None:
        super().__init__(self._write)
        header = ["problem", "reason", *(part for name in QUANTITIES for part in _columns(name))]
        self._table = csv.DictWriter(stream, header, lineterminator="\n")
        self._table.writeheader()

    def _write(self, shown: Print) -> None:
        row: dict[str, object] = {"problem": shown.problem, "reason": shown.reason}
        for name, value in shown.values.items():
            numbers = value if isinstance(value, tuple) else (value,)
            row.update(zip(_columns(name), numbers, strict=True))
        self._table.writerow(row)

    def finish(self) -> None:
        pass


class JsonWriter(PrintCollector):
    """One object that lists the problems, each with its prints, one to a line."""

    def __init__(self, stream: TextIO, arithmetic: str) -> None:
        super().__init__(self._write)
        self._stream = stream
        self._separator = ""
        self._in_problem = False
        heading = {"format": JSON_FORMAT, "version": JSON_VERSION, "arithmetic": arithmetic}
        stream.write(f'{json.dumps(heading).removesuffix("}")}, "problems": [')

    def _write(self, shown: Print) -> None:
        opening = f'{self._separator}\n{{"number": {shown.problem}, "prints": ['
        self._stream.write("," if self._in_problem else opening)
        self._stream.write("\n" + json.dumps({"reason": shown.reason, **shown.values}))
        if shown.is_last:
            self._stream.write(f'\n], "ending": "{shown.reason}"}}')
        self._in_problem = not shown.is_last
        self._separator = ","

    def finish(self) -> None:
        self._stream.write("\n]}\n")
