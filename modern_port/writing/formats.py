"""The choice of a writer."""

from collections.abc import Sequence
from typing import TextIO

from modern_port.checks import flag
from modern_port.errors import InputError, file_error
from modern_port.files import Target, open_output
from modern_port.writing.tables import SpacecraftTable, Table


def save(table: Table, target: Target, format: str, events: bool) -> None:
    if flag("events", events) and format != "csv":
        raise InputError("events=True goes with csv; text and json always list the events")
    if target is None:
        raise InputError("target must be a file's name or an open file, not None")
    try:
        with open_output(target) as stream:
            write_tables([table], stream, format, events)
    except OSError as error:
        raise file_error(error) from None


def write_tables(tables: Sequence[Table], stream: TextIO, format: str, events: bool) -> None:
    """Each writer loads when it is needed. An OEM takes the first table only."""
    match format, tables[0]:
        case "csv", _:
            from modern_port.writing.write_csv import write_csv

            write_csv(tables, stream, events)
        case "json", _:
            from modern_port.writing.write_json import write_json

            write_json(tables, stream)
        case "oem", SpacecraftTable() as table:
            from modern_port.writing.write_oem import write_oem

            write_oem(table, stream)
        case "oem", _:
            raise InputError("an OEM holds one trajectory; use csv or json")
        case _:
            from modern_port.writing.write_text import write_text

            write_text(tables, stream)
