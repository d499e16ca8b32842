"""The slips that someone who types in the listing can make: each one change to one statement.

`legacy.runtime.mutants` runs the program with one.
"""

import ast
import re
from collections.abc import Iterable, Iterator
from functools import cache
from typing import NamedTuple

from legacy.runtime.statements import (
    Statement,
    all_statements,
    line_counts,
    source_lines,
    statements_of,
)

KINDS = ("sign", "operator", "subscript", "power", "comparison", "digit", "dropped", "name")

_OPERATORS = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "**"}
_RELATIONS = {ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">=", ast.Eq: "==", ast.NotEq: "!="}
# The rows of F beyond the second body's are all alike, so one stands for them.
_BOUNDS = {"V": (16, 7), "F": (9, 4), "VI": (16,), "TEMP": (16,), "WD": (5,), "INCHK": (6,)}
_LOOK_ALIKES = (
    ("DSIN", "DCOS"),
    ("DLOG", "DEXP", "DLOG10"),
    ("DSQRT", "DABS"),
    ("DATAN", "DTAN"),
    ("RV", "VV", "RS", "VS"),
    ("C.PI", "C.RAD"),
    ("C.ITRAT", "C.KOUNT"),
    ("C.IPG", "C.LINCT", "C.LINPGE", "C.NBLOCK"),
    ("IPRT", "IPRTI"),
    ("V", "F"),
)
# Where the port has an `else` or a `continue`, the listing jumps over the next statement number.
_JUMPED_OVER: dict[str, dict[int | None, int]] = {
    "INPUT": {112: 120, 120: 130, 130: 140, 140: 150, 150: 160},
    "VECTOR": {500: 501, 505: 506, 508: 509, 597: 524, 511: 512, 513: 516, 517: 519},
}
_LONGEST_QUOTATION = 48


class Slip(NamedTuple):
    """Columns `start` to `end` of a statement's text, mistyped as `typed`."""

    statement: Statement
    kind: str
    """One of KINDS."""
    start: int
    end: int
    typed: str
    weight: float = 1.0
    """How likely it is, beside other slips. Those of one kind at one spot add up to about 1."""
    around: tuple[int, int] | None = None
    """The columns to quote, where the change alone would not show its place."""

    @property
    def routine(self) -> str:
        return self.statement.routine

    @property
    def number(self) -> int | None:
        """The 1966 statement number at or before it."""
        return self.statement.number

    @property
    def text(self) -> str:
        """The statement with the slip in it."""
        right = self.statement.text
        return right[: self.start] + self.typed + right[self.end :]

    @property
    def words(self) -> str:
        """What completes "the program with ...", such as "PI in place of -PI"."""
        right = self.statement.text
        if self.typed.startswith(";"):
            return f"the GO TO after {_shortened(as_fortran(right))} left out"
        if self.typed in ("pass", "True", "False"):
            test = f"the test {as_fortran(right[self.start : self.end])}"
            whole = f"the statement {_shortened(as_fortran(right))} left out"
            return {"True": f"{test} always met", "False": f"{test} never met"}.get(
                self.typed, whole
            )
        first, last = self.around or (self.start, self.end)
        before, after = as_fortran(right[first : self.start]), as_fortran(right[self.end : last])
        if len(before) > _LONGEST_QUOTATION:
            before = "..." + before[-_LONGEST_QUOTATION:].partition(" ")[2]
        wrong, meant = (
            as_fortran(before + middle + _shortened(after))
            for middle in (self.typed, right[self.start : self.end])
        )
        return f"{wrong} in place of {meant}"

    def __str__(self) -> str:
        return f"{self.statement.place}: {self.words}"


def as_fortran(text: str) -> str:
    """Cells, COMMON's variables and GO TO as the listing spells them."""
    text = re.sub(r"\[[^][]*\]", lambda cell: f"({cell[0][1:-1].replace(' ', '')})", text)
    return re.sub(r"\bC\.|\(C\)|\bC, ", "", text).replace("GO_TO =", "GO TO").replace(" ** ", "**")


def _shortened(text: str) -> str:
    if len(text) <= _LONGEST_QUOTATION:
        return text
    return text[:_LONGEST_QUOTATION].rpartition(" ")[0] + " ..."


def all_slips() -> list[Slip]:
    return [slip for each in (*all_statements(), line_counts()) for slip in slips_in(each)]


def slip_named(routine: str, right: str, wrong: str) -> Slip:
    """The slip that puts `wrong` for `right`, a text that only one of the statements holds."""
    [statement] = (s for s in all_statements() if s.routine == routine and right in s.text)
    start = statement.text.index(right)
    return Slip(statement, "name", start, start + len(right), wrong)


@cache
def slips_in(statement: Statement) -> tuple[Slip, ...]:
    # DINPT's statements are our own way to read a card, and have no like in the listing.
    if "ADDED" in statement.marks or statement.routine == "DINPT":
        return ()
    distinct: dict[str, Slip] = {}
    for slip in _Typist(statement).slips():
        distinct.setdefault(slip.text, slip)
    distinct.pop(statement.text, None)
    return tuple(distinct.values())


def constants_in(statement: Statement) -> list[Slip]:
    """Each real constant, as a slip that changes nothing until it is given other digits."""
    return [
        Slip(statement, "digit", *found.span(), found[0])
        for found in re.finditer(r"\d+\.\d+(?:e-?\d+)?", statement.text)
        if "ADDED" not in statement.marks
    ]


def _falling_through(statement: Statement) -> Iterator[Slip]:
    """The listing has a GO TO after this statement, and without it runs on into the next."""
    plain = [each for each in statements_of(statement.routine).values() if each.kind == "plain"]
    following = _JUMPED_OVER.get(statement.routine, {}).get(statement.number)
    if (
        following
        and [statement] == [each for each in plain if each.number == statement.number][-1:]
    ):
        more = "".join(f"; {each.text}" for each in plain if each.number == following)
        yield Slip(statement, "dropped", len(statement.text), len(statement.text), more)


def _span(node: ast.expr) -> tuple[int, int]:
    return node.col_offset, node.end_col_offset or 0


class _Typist:
    def __init__(self, statement: Statement) -> None:
        self._statement = statement
        self._text = statement.text
        # A heading alone does not parse. These keep its columns, and make it whole.
        whole = re.sub(r"^elif", "if  ", self._text) + " pass" * self._text.endswith(":")
        [self._tree] = ast.parse(whole).body

    def slips(self) -> Iterator[Slip]:
        everything, line = (0, len(self._text)), self._statement.line
        yield from _falling_through(self._statement)
        match self._tree:
            case ast.For(_, values):
                yield from self._in_loop(values)
            case ast.If(test):
                yield from self._one_of("dropped", _span(test), ["True", "False"], weight=2)
                yield from self._in(test)
            case ast.Assign([ast.Name("GO_TO")], value):
                numbers = re.findall(r"case (\d+):", "".join(source_lines("MAIN")))
                following = re.search(r"case (\d+):", "".join(source_lines("MAIN")[line:]))
                # To leave a GO TO out is to go to the next statement.
                falls = [following[1]] if following else []
                yield from self._one_of("dropped", _span(value), falls, everything, 0.5)
                yield from self._one_of("digit", _span(value), numbers, everything)
            case ast.Assign(_, value) if self._statement.kind == "data":
                yield from self._in(value)
            case ast.Assign([target], value):
                yield from self._one_of("dropped", everything, ["pass"])
                yield from self._in(target)
                yield from self._in(value)
                if not re.match(r"-|0[.0]*$|subscripted|DINPT|AAPRT", self._source(value)):
                    start = self._text.index(" = ") + 3
                    yield Slip(self._statement, "sign", start, start, "-", 0.3, everything)
            case ast.Expr(value):
                yield from self._one_of("dropped", everything, ["pass"])
                yield from self._in(value)
            case _:
                yield from self._one_of("dropped", everything, ["pass"])

    def _one_of(
        self,
        kind: str,
        span: tuple[int, int],
        texts: Iterable[object],
        around: tuple[int, int] | None = None,
        weight: float = 1.0,
    ) -> list[Slip]:
        others = [text for text in map(str, texts) if text != self._text[slice(*span)]]
        return [
            Slip(self._statement, kind, *span, text, weight / len(others), around)
            for text in others
        ]

    def _source(self, node: ast.expr) -> str:
        return self._text[slice(*_span(node))]

    def _between(self, left: ast.expr, symbol: str) -> tuple[int, int]:
        start = self._text.index(symbol, _span(left)[1])
        return start, start + len(symbol)

    def _in(self, node: ast.expr) -> Iterator[Slip]:
        """The slips in an expression."""
        span, everything = _span(node), (0, len(self._text.rstrip(":")))
        match node:
            case ast.Subscript(array, index):
                yield from self._in_subscripts(node, array, index)
                return
            case ast.BinOp(left, ast.Pow(), power):
                yield from self._one_of("power", _span(power), (1, 2, 3, 4), span)
                yield from self._one_of("power", self._between(left, "**"), ["*"], span, 0.5)
                yield from self._in(left)
                return
            case ast.BinOp(ast.Constant(int()), _, ast.List() as repeated):
                yield from self._in(repeated)
                return
            case ast.BinOp():
                yield from self._in_operation(node)
            case ast.UnaryOp(ast.USub()):
                yield from self._one_of("sign", (span[0], span[0] + 1), [""], span)
            case ast.Compare(left, _, [ast.Constant(str())]):
                yield from self._one_of("comparison", self._between(left, "=="), ["!="], span)
            case ast.Call(ast.Attribute(text, "ljust")):
                yield from self._in(text)
                return
            case ast.Compare(left, [relation]) if type(relation) in _RELATIONS:
                symbol = self._between(left, _RELATIONS[type(relation)])
                yield from self._one_of("comparison", symbol, _RELATIONS.values(), span, 2)
            case ast.Constant(float()):
                yield from self._one_of("digit", span, _mistyped(self._source(node)), weight=2)
            case ast.Constant(int(value)):
                near = {value - 2, value - 1, value + 1, value + 2, *range(10)}
                near |= {int(digits) for digits in _mistyped_digits(str(value)) if digits}
                yield from self._one_of("digit", span, sorted(near), everything)
            case ast.Name() | ast.Attribute():
                yield from self._in_name(node, span)
                return
            case ast.Call(ast.Name("DSQRT" | "DABS") as function):
                yield from self._one_of("name", _span(function), [""], span, 0.5)
            case ast.ListComp(item, [loop]) | ast.GeneratorExp(item, [loop]):
                yield from self._in(item)
                yield from self._in_loop(loop.iter)
                return
        for part in ast.iter_child_nodes(node):
            if isinstance(part, ast.expr):
                yield from self._in(part)

    def _in_name(self, node: ast.expr, around: tuple[int, int]) -> Iterator[Slip]:
        for names in _LOOK_ALIKES:
            if self._source(node) in names:
                yield from self._one_of("name", _span(node), names, around, 0.3)

    def _in_operation(self, node: ast.BinOp) -> Iterator[Slip]:
        symbol = _OPERATORS[type(node.op)]
        place, span = self._between(node.left, symbol), _span(node)
        opposite = {"+": "-", "-": "+", "*": "/", "/": "*"}[symbol]
        yield from self._one_of("sign" if symbol in "+-" else "operator", place, [opposite], span)
        others = sorted({*"+-*/"} - {opposite})
        yield from self._one_of("operator", place, others, span, 0.5)
        # A term or a factor left out.
        yield from self._one_of("dropped", (place[0] - 1, span[1]), [""], span, 0.2)
        if symbol in "+*":
            yield from self._one_of("dropped", (span[0], place[1] + 1), [""], span, 0.1)
        outside = span[0] - 1, span[1] + 1
        if re.search(r"[-+*/] \($", self._text[: span[0]]) and self._text[span[1]] == ")":
            yield from self._one_of("operator", outside, [self._source(node)], weight=0.3)

    def _in_subscripts(
        self, node: ast.Subscript, array: ast.expr, index: ast.expr
    ) -> Iterator[Slip]:
        cell = _span(node)
        parts = index.elts if isinstance(index, ast.Tuple) else [index]
        bounds = _BOUNDS.get(self._source(array), (4, 4))
        yield from self._in_name(array, cell)
        if len(parts) == 2:
            swapped = ", ".join(map(self._source, reversed(parts)))
            yield from self._one_of("subscript", _span(index), [swapped], cell, 0.2)
        for part, bound in zip(parts, bounds, strict=False):
            near, far = self._other_subscripts(part, bound)
            yield from self._one_of("subscript", _span(part), near, cell)
            yield from self._one_of("subscript", _span(part), far, cell, 0.5)

    def _other_subscripts(self, part: ast.expr, bound: int) -> tuple[list[str], list[str]]:
        """Those that are one away, and the rest."""
        variables = self._statement.loops
        match part:
            case ast.Constant(int(value)):
                near = [str(each) for each in (value - 1, value + 1) if each]
                return near, [*map(str, range(1, bound + 1)), *variables]
            case ast.BinOp(ast.Name(name), sign, ast.Constant(int(size))):
                offset = size if isinstance(sign, ast.Add) else -size
            case _:
                name, offset = self._source(part), 0
        near = [_offset(name, offset - 1), _offset(name, offset + 1)]
        far = [_offset(name, other) for other in (-offset, -2, *range(min(bound, 10)))]
        far += [_offset(other, offset) for other in variables]
        # A 1 for an I is the commonest misreading of a listing.
        return near, [*far, str(1 + offset)]

    def _in_loop(self, values: ast.expr) -> Iterator[Slip]:
        """Each of a DO's first value, last value and stride."""
        span = _span(values)
        if isinstance(values, ast.Tuple):
            listed = ast.literal_eval(values)
            right = [str(listed[0]), str(listed[-1]), str(listed[1] - listed[0])]
        else:
            assert isinstance(values, ast.Call)
            right = [*(self._source(each).removesuffix(" + 1") for each in values.args), "1"][:3]
        for place, text in enumerate(right):
            others = [int(text) + each for each in (-1, 1, -2, 2, -3, 3)] if text.isdigit() else [1]
            loops = [
                [*right[:place], str(other), *right[place + 1 :]] for other in others if other > 0
            ]
            texts = [f"DO({', '.join(loop).removesuffix(', 1')})" for loop in loops]
            yield from self._one_of("subscript", span, texts)


def _offset(name: str, offset: int) -> str:
    return f"{name} {'+' if offset > 0 else '-'} {abs(offset)}" if offset else name


def _mistyped_digits(digits: str) -> Iterator[str]:
    """One digit wrong, lost or doubled, or two exchanged."""
    for place, digit in enumerate(digits):
        before, after = digits[:place], digits[place + 1 :]
        if digit.isdigit():
            yield from (before + typed + after for typed in (*"0123456789", "", 2 * digit))
            if after[:1].isdigit():
                yield before + after[0] + digit + after[1:]


def _mistyped(literal: str) -> list[str]:
    mantissa, letter, exponent = literal.partition("e")
    texts = [digits + letter + exponent for digits in _mistyped_digits(mantissa)]
    if letter:
        powers = (*range(-9, 3), -int(exponent))
        texts += [f"{mantissa}e{power}" for power in powers]
    # The first spelling of each value, but for the right one.
    by_value = {float(text): text for text in reversed(texts)}
    return [text for value, text in reversed(by_value.items()) if value != float(literal)]
