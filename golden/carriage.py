"""FORTRAN's carriage control: whether column 1 of a file holds it, and what it does.

A blank there is the next line, 0 skips a line first, - skips two, and 1 starts a page. Any other
control, such as the "+" that prints over the line above, stays and shows as text.
"""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import chain

TITLE = "V I R T U A L"
HEAD = 2**16
"""How many characters of a file its layout is judged by."""

# Unless the caller says that there is control, a character that begins a number is none.
_NOT_A_NUMBER = r"(?![\d.,;])(?!(?<=-)(?:-|(?i:nan|inf)))"
_DIGIT_CONTROLS = re.compile(rf"\n([-01]){_NOT_A_NUMBER}(?=(.*))")
_LAST_LINE_IS_A_DIGIT = re.compile(r"(?:^|\n)([-01])\s*\Z")
_TRACE_OF = {"-": "\n\n", "0": "\n\n", "1": "\f"}
_SHIFTED = re.compile(r"^ +\S", re.MULTILINE)
_ALL_ZEROS = str.maketrans("123456789", 9 * "0")
_LEAST_SHARE = 0.9


def applied(text: str, *, is_certain: bool = False) -> str:
    """The text as the printer would set it out, with a form feed before each page."""
    guard = "" if is_certain else _NOT_A_NUMBER
    # Each step replaces the text, so that no more than two copies are alive.
    text = "\n" + text
    text = re.sub(f"\n1{guard}", "\n\f", text)
    text = re.sub(f"\n0{guard}", "\n\n ", text)
    text = re.sub(f"\n-{guard}", "\n\n\n ", text)
    return text.replace("\n ", "\n")


def has_control(text: str) -> bool:
    """For one file alone. Most labels start in column 1 once the control is applied."""
    start = text.rfind("\n", 0, max(text.find(TITLE), 0)) + 1
    lines = text[start : start + HEAD].split("\n")
    flush = sum(line[:2].isalpha() for line in lines)
    indented = sum(line.startswith((" ", "0")) and line[1:3].isalpha() for line in lines)
    return indented > flush


def makes_pages(text: str) -> bool:
    """Whether column 1, taken for control, starts a second page."""
    return re.search(rf"\n1{_NOT_A_NUMBER}\s*\S", text) is not None


def which_have_control(one: str, other: str) -> tuple[bool, bool]:
    """For two files of another program, whose labels may be indented.

    One alone is taken to have it only if that makes more of its lines like the other's.
    """
    one, other = one[:HEAD], other[:HEAD]
    able = [_may_have_control(text) for text in (one, other)]
    both = all(able) and all(
        has_control(t) or re.match(r"\s*1\s*[A-Za-z]", t) for t in (one, other)
    )
    best = both, both
    if one == other or not any(able):
        return best
    most = _likeness(one, other)
    for layout, kept, plain in ((True, False), one, other), ((False, True), other, one):
        # A lone "1 apple" is no " apple" on a new page: something must show that text has moved.
        is_shown = able[layout[1]] and (_SHIFTED.search(kept) or "\f" in plain)
        if is_shown and (likeness := _likeness(applied(kept), plain)) > most:
            best, most = layout, likeness
    return best


def hides_difference(
    texts: Sequence[str], layout: Sequence[bool], ignored: Sequence[re.Pattern[str]]
) -> bool:
    """Whether a digit that is taken for control may be all that tells two files apart."""
    is_titled = all(TITLE in text[:HEAD] for text in texts)
    if all(layout):
        one, other = (_digit_controls(text, ignored) for text in texts)
        # The 1966 program's control is no guess, and a port may print a blank line for a 0.
        return one != other and (not is_titled or len(one) == len(other))
    if is_titled or not any(layout):
        return False
    kept, plain = (text[-HEAD:] for text in (texts if layout[0] else texts[::-1]))
    last = _LAST_LINE_IS_A_DIGIT.search(kept.rstrip()[-2:])
    return last is not None and _TRACE_OF[last[1]] not in plain[len(plain.rstrip()) :]


def _may_have_control(head: str) -> bool:
    firsts = [line[0] for line in head.split("\n") if line]
    return has_control(head) or sum(c in " 01+-" for c in firsts) >= _LEAST_SHARE * len(firsts) > 0


def _likeness(one: str, other: str) -> int:
    return (_shapes(one) & _shapes(other)).total()


def _shapes(text: str) -> Counter[str]:
    """Each line with its digits masked, and its label alone."""
    lines = [line.rstrip() for line in text.translate(_ALL_ZEROS).replace("\f", "").split("\n")]
    return Counter(filter(None, [*lines, *(line.partition("0")[0].rstrip() for line in lines)]))


def _digit_controls(text: str, ignored: Sequence[re.Pattern[str]]) -> str:
    first = _DIGIT_CONTROLS.match("\n" + text[:HEAD])
    found = filter(None, chain([first], _DIGIT_CONTROLS.finditer(text)))
    return "".join(each[1] for each in found if not any(p.search(each[2]) for p in ignored))
