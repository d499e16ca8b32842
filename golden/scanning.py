"""Finds the numbers in a line of text."""

import re
from collections.abc import Iterator

from golden.numbers import INSTANT

# In a printout of the 1966 program. Five decimals set a printed field apart from the numbers
# on an echoed card, which are text.
NUMBER = re.compile(
    r"""(?=[-+.\d*])(?:
        (?<![\w.]) [-+]? (?:
            \d? \. \d{5,30} (?: [DEQdeq] [-+ ]? \d{1,3} | [-+] \d{3} )
          | (?: 0\.0* | \.0+ ) (?: [DEQdeq] [-+ ]? \d{1,3} )?
        ) (?![\w.])
      | \*{10,20}
    )""",
    re.VERBOSE | re.ASCII,
)
# In any other text. An integer with a leading zero, a date or a clock with no decimals, and
# digits in a word or a version are names more than quantities, and stay text. So do more digits
# than any double has.
_ANY_NUMBER = re.compile(
    rf"(?<![\w.]){INSTANT.pattern}|"
    r"""(?=[-+.\d]) (?! (?<=\d{3}) \d | [-+]? (?: \d{0,400}+ \. )? \d{400} ) (?:
        # FORTRAN's fields may touch: 1.5-2.5, or 0.1E+010.2E+01.
        (?: [-+] | (?<![\w.]) | (?<=\.\.)(?=\d) | (?<=[DE][-+]\d\d) )
        # An exponent of three digits has no letter. 450.5-600 is a range, or two fields.
        (?: \d? \. \d++ [-+] \d{3} (?!\.?\d)
          | (?> \d+ \. \d+ | \d+ \. (?![A-CF-PR-Za-cf-pr-z.]) | \. \d+ )
            (?> [DEQdeq] [-+] \d\d (?=\d\.\d)
              | (?: [DEQdeq] [-+]? \d{1,4} | [DEQ] [ ] \d\d ) (?!\.?\d)
              | (?!\.\d | [DEQdeq] [-+]? \d) ) )
      | (?<![\w.]) (?<!\d[-:/]) [-+]? (?:
            \d++ [DEQdeq] [-+]? \d{1,4}
          | (?: 0 | [1-9] \d*+ ) (?! [-:/] \d | [DEQdeq] [-+] \d )
        ) (?! \w | \.\w )
    )""",
    re.VERBOSE | re.ASCII,
)
_CELL_ERROR = r"\#(?:NUM!|DIV/0!|VALUE!|REF!|NULL!|NAME\?|N/A)"  # a spreadsheet's NaN
# NaN and infinity, as C libraries, FORTRAN systems, Python's Decimal, R and Windows spell them,
# and as imaginary parts. These two are compiled only for a text that needs them.
_NO_VALUE = rf"""(?: {_CELL_ERROR} | (?> \d? \. \#[A-Z]{{1,4}}\d*+ (?: [DEe][-+]\d++ )?
          | (?i: [qs]?nan ) (?: [QSq](?![Nn][Aa][Nn]) | [FLfl] )? (?: \( \w{{0,40}} \) )?
          | (?i: inf (?:inity)? f? ) | ∞ ) (?: (?<=NaN|Inf) i | (?<=nan|inf) j )? )"""
# One or more of them, as a word or touching a number. "nanometre", "V-INF" and "a.inf" are text.
_NO_VALUES = rf"""(?: (?<!\w) (?: \d++ (?: [DE]\d++ )? )?? | (?=[-+]) (?<![A-Za-z]) )
        (?! (?<=\w\.) (?i:inf) | (?<=[A-Za-z]-) (?i:inf) | (?<=[A-Za-z_]\.) )
        ( [-+]? (?: {_NO_VALUE} )++ )
        (?! [A-Za-z_] | \.[A-Za-z] | \d++ (?![DEde][-+\d]) [A-Za-z_] )"""
# F fields that fill their widths, such as 2F10.5: 1234.567891234.56789.
_TWO_POINTS = re.compile(r"\.\d{3,80}+\.\d\d", re.ASCII)
_RUN_TOGETHER = re.compile(
    r"(?:-|(?<![\w.]))\d{1,40}+(?:\.\d{3,80}+(?=\.\d))++\.(\d{2,40}+)(?![\w.])", re.ASCII
)


def find_numbers(text: str, is_foreign: bool) -> list[tuple[int, str]]:
    """The index and the text of each, in order. In another program's text every number counts."""
    odd = list(without_value(text)) if may_lack_value(text) else []
    if is_foreign and _TWO_POINTS.search(text):
        odd = sorted([*odd, *_run_together(text)])
    pattern = _ANY_NUMBER if is_foreign else NUMBER
    found = [(match.start(), match[0]) for match in pattern.finditer(blanked(text, odd))]
    return sorted(found + odd) if odd else found


def may_lack_value(text: str) -> bool:
    """Whether some number in the text may be NaN or an infinity."""
    lowered = text.lower()
    if "nan" in lowered or "inf" in lowered or "∞" in text:
        return True
    return "#" in text and (".#" in text or re.search(_CELL_ERROR, text) is not None)


def without_value(text: str) -> Iterator[tuple[int, str]]:
    for run in re.finditer(_NO_VALUES, text, re.VERBOSE | re.ASCII):
        start = run.start(1)
        for word in re.compile(_NO_VALUE, re.VERBOSE | re.ASCII).finditer(text, start, run.end()):
            yield start, text[start : word.end()]
            start = word.end()


def _run_together(text: str) -> Iterator[tuple[int, str]]:
    """The last field's decimals give the split, if it makes all the fields equally wide."""
    for run in _RUN_TOGETHER.finditer(text):
        decimals = len(run[1])
        ends = [run.start() + point.end() + decimals for point in re.finditer(r"\.", run[0])]
        fields = [(a, text[a:b]) for a, b in zip([run.start(), *ends], ends, strict=False)]
        width = ends[1] - ends[0]
        # The first may be shorter, if blanks make up its width and at most one column more.
        room = text[max(0, ends[0] - width - 2) : ends[0]]
        padded = len(room) - len(room[: -len(fields[0][1])].rstrip(" "))
        first_fits = len(fields[0][1]) == width or len(fields[0][1]) < width <= padded <= width + 1
        if first_fits and width > decimals + 1 and all(len(f) == width for _, f in fields[1:]):
            yield from fields


def blanked(text: str, numbers: list[tuple[int, str]]) -> str:
    pieces: list[str] = []
    done = 0
    for start, number in numbers:
        pieces += text[done:start], " " * len(number)
        done = start + len(number)
    return "".join(pieces) + text[done:]
