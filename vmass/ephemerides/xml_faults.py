"""The line of a fault in an XML OEM, which ccsds-ndm-py does not give."""

import re
from xml.parsers import expat

XML_COMMENT = re.compile(r"<!--.*?(?:-->|\Z)", re.S)
_VALUE = re.compile(r"""(?:string|format:|variant) (["'`])(.+?)\1(?:, expected|$)""")
_MISSING = re.compile(r"missing field `(EPOCH|[XYZ](?:_DOT)?)`")
_ROW = re.compile(r"<((?:\w+:)?stateVector)\b(?:[^>]*/>|.*?</\1)", re.S)


def located(message: str, text: str) -> str:
    """The library's message, opened by its line if there is no doubt of that."""
    body = text.lstrip()
    try:
        expat.ParserCreate().Parse(body, True)
    except expat.ExpatError as error:
        line = error.lineno + text.count("\n", 0, len(text) - len(body))
        return f"line {line}: the XML is damaged: {expat.ErrorString(error.code)}"
    text, places = XML_COMMENT.sub(lambda comment: "\n" * comment[0].count("\n"), text), []
    if value := _VALUE.search(message):
        word = re.escape(value[2].strip())
        places = list(re.finditer(rf""">\s*+{word}\s*+<|units\s*=\s*["']{word}["']""", text))
    elif field := _MISSING.search(message):
        tag = re.compile(rf"[<:]{field[1]}[\s>]")
        places = [row for row in _ROW.finditer(text) if not tag.search(row[0])][:1]
    if len(places) != 1:
        return message
    line = text.count("\n", 0, places[0].start()) + 1
    return f"line {line}: {message}"
