"""Finds the numbers in a typed or scanned line, whatever became of its blanks and its digits."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from golden.numbers import DECIMALS
from golden.patterns import UNKNOWN
from golden.scanning import blanked, find_numbers, without_value

_LOOKS_LIKE = {
    "0": "OoQDCcUu@©®Øøθ°",
    "1": "Iil|!",
    "2": "Zz",
    "3": "",
    "4": "A",
    "5": "Ss$§",
    "6": "Gbé",
    "7": "T",
    "8": "B",
    "9": "gq",
}
_DIGIT_FOR = {letter: digit for digit, letters in _LOOKS_LIKE.items() for letter in digit + letters}
_MINUS = "-~\u2010\u2011\u2012\u2013\u2014"

_GLYPH = f"[{re.escape(''.join(_DIGIT_FOR))}?]"
_SIGN = f"[{_MINUS}+?]"
_FIGURE = rf"(?: {{0,2}}[^{_MINUS}+\s=,;.])"
_EXPONENT = rf"(?P<sign>{_SIGN}|=)? *(?P<power>{_GLYPH}{{2}}|(?<=[-+])\d{{3}})(?!\d)"
_SHORT_EXPONENT = rf"(?P<sign>{_SIGN})? *(?P<power>\d(?: \d)?)(?!\d)"
# What may follow the point, the likeliest first. OCR often takes the D for a 0, or adds a 0 to it.
_ENDINGS = [
    re.compile(pattern)
    for pattern in (
        rf"(?P<decimals>{_FIGURE}{{11}}) *[DEde](?:[0Oo](?=[ {_MINUS}]))?? *{_EXPONENT}",
        rf"(?P<decimals>{_FIGURE}{{0,16}}?) *[DEde] *{_EXPONENT}",
        rf"(?P<decimals>{_FIGURE}{{11}}) ?[^{_MINUS}+\s]{{1,2}}? *{_EXPONENT}",
        rf"(?P<decimals>{_FIGURE}{{0,16}}?) *[DEde] *{_SHORT_EXPONENT}",
        rf"(?P<decimals>[^{_MINUS}+\s=,;.]{{9,13}})(?: +|(?={_SIGN})){_EXPONENT}",
        rf"(?P<decimals>{_FIGURE}{{11}}) ?[DEde](?P<sign>-?)(?P<power>(?:\d\d)?)",
        rf" ?(?P<decimals>{_GLYPH}++)(?P<sign>)(?P<power>)",
    )
]
_POINT = re.compile(
    rf"(?<=[\d?])[.,] (?=[\d?]{{5}})|[.,](?={_GLYPH}{{10}}| \d{{10,11}}(?![\d.]))"
    r"|\.(?=(?:[^\s.]? ?[\d?]){5})(?<![ .]\.(?= ))"
)
_LOST_POINT = re.compile(r"(?<![\w.,])(?:\d|(?<![.,] ))([^\w.,]??)(?=\d{11}[Dd](?:[ -]*\d\d|\s*$))")
_BEGINNING = re.compile(
    rf"(?:(?P<sign>{_SIGN})|(?<![{_MINUS}] )(?P<apart>[{_MINUS}]) )??"
    rf"(?P<whole>\d*{_GLYPH}|\d(?= ))? ?\Z"
)
_SHORT = re.compile(
    rf"(?<![\w?])(?:[{_MINUS}+]?(?:\d{{1,30}}(?:\.\d{{0,30}})?|\.\d{{1,30}})"
    r"(?P<exponent> ?[DEde][-+ ]?\d{1,3})?|\?+)(?![\w?])"
)
_MORE_DIGITS = re.compile(r"\d|\.\d")
_SMALL = re.compile("0+[1-9]")
_NO_NUMBER = re.compile(r"\*{5,}")
_NOT_BETWEEN_NUMBERS = re.compile(r".*[^\s,;|]", re.DOTALL)
# In another program's text, where a letter beside a digit is more often a name or a unit.
_DAMAGED = re.compile(r"(?<![^\W\d])(?<![\d?.])[\d?.OoIlSBZ]++(?![^\W\dDEde])")
_REACH = 48
# With fewer decimals still, the typist has left out zeros on purpose.
_MOST_MISCOUNTED = 2


class Number(NamedTuple):
    start: int
    end: int
    text: str
    """As FORTRAN would spell it, with `?` for each unknown character."""
    is_sure: bool = True
    """False for one so short that it may be a speck, or what OCR makes of a leader of dots."""
    remarks: tuple[tuple[int, str], ...] = ()
    """What was taken for something else, each with its index in the line."""
    is_miscounted: bool = False
    """Whether a digit or two must have been dropped or doubled."""


def numbers_of_1966(line: str) -> list[Number]:
    """In a line of the 1966 program's pages."""
    sure = list(_printed(line))
    rest = _blanked(line, sure)
    odd = [*without_value(rest), *((m.start(), m[0]) for m in _NO_NUMBER.finditer(rest))]
    sure += [Number(start, start + len(text), text) for start, text in odd]
    rest = _blanked(line, sorted(sure))
    short = [
        Number(*match.span(), _tidied(match[0]), bool(match["exponent"]) or len(match[0]) > 5)
        for match in _SHORT.finditer(rest)
    ]
    label = _NOT_BETWEEN_NUMBERS.match(_blanked(rest, short))
    first = min([label.end() if label else 0, *(each.start for each in sure)])
    return sorted(sure + [each for each in short if each.is_sure or each.start >= first])


def any_numbers(line: str) -> list[Number]:
    """In a line of another program."""

    def mended(match: re.Match[str]) -> str:
        figures = match[0].replace(".", "")
        digits = sum(each.isdigit() or each == UNKNOWN for each in figures)
        is_number = digits and (2 * digits >= len(figures) or "." in match[0][:-1])
        return "".join(_DIGIT_FOR.get(each, each) for each in match[0]) if is_number else match[0]

    text = _DAMAGED.sub(mended, line)
    numbers = []
    for start, found in find_numbers(text.replace(UNKNOWN, "1"), True):
        end = start + len(found)
        remarks = tuple(_remark(line, i) for i in range(start, end) if line[i] != text[i])
        # A question mark that stands alone may be just that.
        numbers.append(Number(start, end, text[start:end], text[start:end] != UNKNOWN, remarks))
    return numbers


def _printed(line: str) -> Iterator[Number]:
    """Each number with many decimals, which is found by its point."""
    points = [(match.start(), match.start() + 1) for match in _POINT.finditer(line)]
    points += [match.span(1) for match in _LOST_POINT.finditer(line)]
    points = sorted({after: (point, after) for point, after in reversed(points)}.values())
    done = 0
    for index, (point, after) in enumerate(points):
        # The next number's first digit may touch this one's exponent.
        limit = points[index + 1][0] if index + 1 < len(points) else len(line)
        limit -= limit < len(line) and line[limit - 1] != " "
        limit = min(limit, after + _REACH)
        if point < done or not (start := _BEGINNING.search(line, max(done, point - _REACH), point)):
            continue
        for pattern in _ENDINGS:
            if (ending := pattern.match(line, after, limit)) and _is_likely(line, start, ending):
                yield _number(line, start, ending)
                done = ending.end()
                break


def _is_likely(line: str, beginning: re.Match[str], ending: re.Match[str]) -> bool:
    """An exponent with no D before it may be the last digits of a decimal, or the next number."""
    between = line[ending.end("decimals") : ending.start("power")]
    if not ending["power"] or "D" in between.upper() or "E" in between.upper():
        return True
    whole = (beginning["whole"] or "").lstrip("0")
    # The program prints one digit before the point, and begins only zero with 0.0.
    is_plain = len(whole) > 1 or (not whole and _SMALL.match(ending["decimals"]))
    is_unbroken = between.isdigit() and between != "0"
    return not (is_plain or is_unbroken or _MORE_DIGITS.match(line, ending.end()))


def _number(line: str, beginning: re.Match[str], ending: re.Match[str]) -> Number:
    parts = (beginning, "whole"), (ending, "decimals"), (ending, "power")
    places = [[i for i in range(*match.span(name)) if line[i] != " "] for match, name in parts]
    whole, decimals, power = ("".join(_DIGIT_FOR.get(line[i], UNKNOWN) for i in p) for p in places)
    remarks = [_remark(line, i) for part in places for i in part if line[i] not in "0123456789?"]
    exponent = f"D{_sign(ending['sign'])}{power:0>2}" if power else ""
    # OCR that loses the exponent may leave its D, as a 0.
    if not power and len(whole) <= 1 and len(decimals) >= DECIMALS and decimals[DECIMALS:] in "0":
        decimals, exponent = decimals[:DECIMALS], "D???"
        remarks.append((ending.end(), "the exponent is missing, and is taken as unknown"))
    is_miscounted = bool(power) and 0 < abs(len(decimals) - DECIMALS) <= _MOST_MISCOUNTED
    if is_miscounted:
        remarks.append((ending.end() - 1, f"it has {len(decimals)} decimals, and not {DECIMALS}"))
    whole = whole or (UNKNOWN if exponent and len(decimals) == DECIMALS else "0")
    text = f"{_sign(beginning['sign'] or beginning['apart'])}{whole}.{decimals}{exponent}"
    start = beginning.end() - len(beginning[0].lstrip())
    return Number(start, ending.end(), text, True, tuple(sorted(remarks)), is_miscounted)


def _sign(typed: str | None) -> str:
    return " " if not typed or typed == "+" else UNKNOWN if typed == UNKNOWN else "-"


def _remark(line: str, index: int) -> tuple[int, str]:
    return index, f"{line[index]!r} is read as {_DIGIT_FOR.get(line[index], 'an unknown digit')}"


def _tidied(text: str) -> str:
    if UNKNOWN in text:
        return "??.???????????D???"
    return re.sub(" (?=[DEde])", "", f"-{text[1:]}" if text[0] in _MINUS else text)


def _blanked(line: str, numbers: list[Number]) -> str:
    return blanked(line, [(each.start, line[each.start : each.end]) for each in numbers])
