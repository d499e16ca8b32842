"""A CCSDS Orbit Ephemeris Message, in KVN or XML, through ccsds-ndm-py."""

import re
from collections.abc import Iterator

import ccsds_ndm
import numpy as np

from cards.findings import printable, quoted
from modern_port.errors import InputError
from modern_port.forces.cut_numbers import after_point, is_shortened
from modern_port.systems.barycenters import WITH_MOONS
from vmass.ephemerides.tables import Table
from vmass.ephemerides.xml_faults import XML_COMMENT, located

_KEYWORD = re.compile(r"[A-Za-z_]+(?=\s*=|$)")
# The library is strict about these, and none says anything of the rows.
_UNUSED = re.compile(r"COMMENT\b|(?:MESSAGE_ID|INTERPOLATION\w*|REF_FRAME_EPOCH)\s*=", re.I)
_FORTRAN_EXPONENT = re.compile(r"(?<=[0-9.])[Dd](?=[+-]?[0-9])")
_PREFIX = re.compile(r"(</?)\w++:")
_PADDED_DATE = re.compile(r">(?=\s|[^<\s]++\s)\s*+(\d{4}-[^<\s]++)\s*+<")
_OEM_ELEMENT = re.compile(r"<oem[\s>].*?(?:</oem\s*>|\Z)", re.S | re.I)
_VERSION = re.compile(r"CCSDS_[A-Z]{3}_VERS")
_RUST_VALUE = re.compile(r" \(got |:? \w+(?:\(\w*| )? ?\{ ")
_PLACE = re.compile(r"KVN parsing error at line (\d+), column \d+: (.*)", re.S)
_BAD_DATE = re.compile(r"Epoch error: [^']*'(.*)'", re.S)


def read_tables(text: str) -> list[Table]:
    """One for each segment. A file may hold several messages, end to end or in an NDM.

    Those of other kinds, such as an OPM, are passed over.
    """
    is_xml = text.lstrip().startswith("<")
    lines = [] if is_xml else list(_tidied(text))
    try:
        messages = _xml_messages(text) if is_xml else _kvn_messages("\n".join(lines))
    except ValueError as error:
        cause = _explained(str(error), lines)
        raise InputError(located(cause, text) if is_xml else cause) from None
    _refuse_a_cut(text, lines)
    tables = [
        _table(segment, message.header.originator == "VIRTUAL-MASS")
        for message in messages
        for segment in message.segments
    ]
    rows = sum(line[:1].isdigit() for line in lines)
    if lines and rows != (read := sum(len(table.dates) for table in tables)):
        raise InputError(f"only {read} of its {rows} rows lie within a segment")
    return tables


def _kvn_messages(text: str) -> list[ccsds_ndm.Oem]:
    # The parser of any message words its errors less well.
    parse = ccsds_ndm.from_str if text.count("CCSDS_OEM_VERS") > 1 else ccsds_ndm.Oem.from_str
    whole = parse(text)
    messages = whole.messages if isinstance(whole, ccsds_ndm.Ndm) else [whole]
    return [message for message in messages if isinstance(message, ccsds_ndm.Oem)]


def _xml_messages(text: str) -> list[ccsds_ndm.Oem]:
    """The library takes neither the schema's qualified form, nor blanks around a date."""
    plain = _PADDED_DATE.sub(r">\1<", _PREFIX.sub(r"\1", XML_COMMENT.sub("", text)))
    if "<ndm" in plain and "</ndm" not in plain:
        raise ValueError("it has no </ndm>, so the file is cut short")
    return [ccsds_ndm.Oem.from_str(element) for element in _OEM_ELEMENT.findall(plain)]


def _refuse_a_cut(text: str, lines: list[str]) -> None:
    if lines and lines[-1][:1].isdigit() and not text[-1].isspace():
        *above, last = (line.rsplit(None, 1)[-1] for line in lines if line[:1].isdigit())
        if len(above) > 1 and is_shortened(last, set(map(after_point, above))):
            raise InputError(f"line {len(lines)}: the file is cut short, in the middle of this row")


def _tidied(text: str) -> Iterator[str]:
    """Each line as the library wants it, or blank, so that its line numbers hold."""
    is_skipped, opened = True, 0  # a title may stand above the first keyword
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if line[:1].isdigit():
            yield "" if is_skipped else _FORTRAN_EXPONENT.sub("E", line)
            continue
        word = keyword[0].upper() if (keyword := _KEYWORD.match(line)) else ""
        if _VERSION.fullmatch(word):
            is_skipped = word != "CCSDS_OEM_VERS"
        elif word == "COVARIANCE_START" and (opened or not is_skipped):
            is_skipped, opened = True, number
        elif word == "META_START" and opened:
            break
        yield "" if is_skipped or _UNUSED.match(line) else word + line[len(word) :]
        if word == "COVARIANCE_STOP" and opened:
            is_skipped, opened = False, 0
    if opened:
        raise InputError(f"line {opened}: COVARIANCE_START has no COVARIANCE_STOP")


def _explained(message: str, lines: list[str]) -> str:
    message = _RUST_VALUE.split(message)[0]  # the library may add a dump of its own structures
    if place := _PLACE.match(message):
        number = min(int(place[1]), len(lines))
        cause = " ".join(place[2].replace("Context:", "").split()) or "unexpected text"
        shown = f"{quoted(line)} cannot be read: " if (line := lines[number - 1]) else ""
        return f"line {number}: {shown}{printable(cause)}"
    if date := _BAD_DATE.match(message):
        for number, line in enumerate(lines, 1):
            if date[1] in line.replace("=", " ").split():
                return f"line {number}: {quoted(date[1])} is not a date as an OEM writes them"
    return f"the OEM cannot be read: {printable(' '.join(message.split()))[:300]}"


def _table(segment: ccsds_ndm.OemSegment, is_ours: bool) -> Table:
    heading, center = segment.metadata, segment.metadata.center_name.strip()
    if is_ours and center.title() in WITH_MOONS:
        center += " BARYCENTER"  # which release 1.0.0 left out
    return Table(
        heading.object_name.strip(),
        center,
        heading.ref_frame,
        heading.time_system,
        segment.data.state_vector_epochs,
        np.array(segment.data.state_vector_numpy[:, :6], float),
        (heading.useable_start_time, heading.useable_stop_time),
        heading.stop_time,
        heading.object_id.strip(),
    )
