"""Runs the program with a slip in it, as a compiled FORTRAN would run on today's machines.

That differs from a job in three ways. A division by zero gives an infinity or a NaN, and the run
goes on. A subscript out of bounds reaches the neighbouring storage. Nothing is explained.

A search tries thousands of slips, so a routine is compiled once for each statement, with a hole
in that statement's place. A slip then costs only the compiling of its own line.
"""

import ast
import math
import random
import re
import struct
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import lru_cache
from importlib import import_module
from types import CodeType
from typing import Any

from cards import Card, parse_deck
from legacy.common import Common, Written
from legacy.dinpt import EndOfCards
from legacy.formats import D_WIDTH, WRITE, Format
from legacy.fortran import IEEE
from legacy.input import NBLK
from legacy.runtime.rewriting import ROUTINES, path_of, rewritten
from legacy.runtime.slips import Slip
from legacy.runtime.statements import Statement, python_name, statements_of

Items = tuple[Any, ...]
Printer = Callable[[Format, Items], None]

# The listing jumps on the opposite of each of these tests, so a NaN meets them.
_MET_BY_NAN = (
    "V[1, 1] + 1.1 * V[7, 6] >= V[13, 3]",
    "DABS(V[I + 6, 5]) >= 1.0",
    "DABS(V[I + 6, 5]) > 1.0001",
    "V[14, 1] <= 0.0",
    "V[I + 6, 5] < 0.0",
    "V[7, 5] < 0.0",
    "V[8, 7] >= 0.0",
)
_ROUNDING = 2.0**-51
"""Four times the most that IEEE rounding changes a number by, to cover machines that truncate."""


class Endless(Exception):
    """The run has passed its limit of steps."""


class Crash(Exception):
    """The slip reaches storage, or a state, of which nothing is known."""


def printout_with(slip: Slip | None, deck: str, *, step_limit: int = 30_000) -> str:
    """What a deck prints with a slip, in IEEE doubles, with carriage control in column 1.

    A run that crashes or passes the limit gives what it had printed by then.
    """
    records: list[str] = []
    cards = parse_deck(deck.encode(), "deck", strict=True).cards
    with suppress(Endless, Crash):
        Mutant().run(cards, lambda *write: records.extend(records_of(*write)), slip, step_limit)
    return "".join(f"{record}\n" for record in records)


def records_of(layout: Format, items: Items) -> list[str]:
    """The lines that a WRITE prints."""
    written: list[Written] = []
    spelled = (
        str(item).replace("nan", "NaN").replace("inf", "Infinity").rjust(D_WIDTH)
        if isinstance(item, float) and not math.isfinite(item)
        else item
        for item in items
    )
    # WRITE asks only for an arithmetic and a printer.
    device = Common.__new__(Common)
    device.arithmetic, device.printer = IEEE, written.append
    try:
        WRITE(device, layout, *spelled)
    except IndexError:
        raise Crash from None
    return written[0].records


class Mutant:
    """The linked program, ready to take one slip after another.

    With `noise`, each inexact result is moved by a few units of its last bit, at random. Such
    runs show how far rounding alone can move a printed number.
    """

    def __init__(self, *, noise: bool = False) -> None:
        self.steps = 0.0
        """About how many the last run took."""
        self.marks_unset = False
        """Whether PRINT's variables are NaN until a call sets them, and not as they were."""
        self._is_noisy = noise
        self._random = random.Random()
        self._scopes = {name: self._new_scope(name) for name in ROUTINES}
        self._hole: Statement | None = None
        self._printer: Printer
        self._step_limit = 0.0
        for name in ROUTINES:
            self._link(name, None)

    def run(
        self,
        cards: Sequence[Card],
        printer: Printer,
        slip: Slip | None,
        step_limit: float,
        *,
        constants: Mapping[str, float] | None = None,
        seed: int = 0,
    ) -> None:
        """Run a job, handing over each WRITE's FORMAT and items. Raises Endless or Crash.

        `constants` replace those of BLOCK DATA, by name.
        """
        self._printer, self._step_limit, self.steps = printer, step_limit, 0.0
        if self._is_noisy:
            self._random.seed(seed)
        C = Common(IEEE, iter(cards), lambda _: None, lambda _: None)
        self._plant(slip, C)
        routines = self._scopes["MAIN"]
        try:
            routines["BLOCK_DATA"](C)
            for name, value in (constants or {}).items():
                setattr(C, name, value)
            routines["MAIN"](C)
        except EndOfCards:
            return
        except (LookupError, ArithmeticError, TypeError, AttributeError, ValueError) as error:
            raise Crash from error

    def _plant(self, slip: Slip | None, C: Common) -> None:
        hole = slip.statement if slip else None
        if hole is not self._hole:
            self._scopes["INPUT"]["NBLK"] = NBLK
            if self._hole:
                self._link(python_name(self._hole.routine), None)
            if hole and hole.kind != "data":
                self._link(python_name(hole.routine), hole.line)
            self._hole = hole
        if not slip:
            return
        name = python_name(slip.routine)
        scope = self._scopes[name]
        if slip.statement.kind == "data":
            exec(slip.text, scope)
            return
        scope.update(dict.fromkeys(_variables(name), 0))
        scope.update(TEMP=defaultdict(float), _slip=_compiled(slip))
        scope.update(_V=_Storage(C, "V"), _F=_Storage(C, "F"))
        if slip.statement.kind == "loop":
            # A loop that runs too far mostly writes to rows of F that are never read.
            for rows in C.V.rows, C.F.rows:
                rows += [rows[0].copy() for _ in range(12)]
                for row in rows:
                    row += [0.0] * 8

    def _new_scope(self, name: str) -> dict[str, Any]:
        scope = {**vars(import_module(f"legacy.{name.lower()}")), **_LIBRARY}
        scope.update(
            WRITE=self._write, _tick=self._tick, _forget=self._forget, _rounded=self._rounded
        )
        return scope

    def _link(self, name: str, hole: int | None) -> None:
        scope = self._scopes[name]
        exec(_routine(name, hole, self._is_noisy), scope)
        for other in self._scopes.values():
            other[name] = scope[name]

    def _write(self, _: Common, layout: Format, *items: Any) -> None:
        self._printer(layout, items)

    def _forget(self) -> None:
        if self.marks_unset:
            unset = dict.fromkeys(("RV", "VV", "RS", "VS"), math.nan)
            self._scopes["PRINT"].update(unset, TEMP=defaultdict(lambda: math.nan))

    def _tick(self, steps: float) -> None:
        self.steps += steps
        if self.steps > self._step_limit:
            raise Endless

    def _rounded(self, value: float) -> float:
        # A result with few bits is exact on every binary machine.
        if not math.frexp(value)[0] * 2.0**20 % 1:
            return value
        return value * (1 + _ROUNDING * (2 * self._random.random() - 1))


class _Storage:
    """V or F as a statement with a slip sees it: by columns, and running on through COMMON."""

    def __init__(self, C: Common, name: str) -> None:
        self._common = C
        self._first, self._height = (0, 16) if name == "V" else (16 * 7, 80)

    def _place(self, row: int, column: int) -> tuple[list[float], int]:
        word = self._first + self._height * (column - 1) + row - 1
        if 0 <= word < 16 * 7:
            return self._common.V.rows[word % 16 + 1], word // 16 + 1
        word -= 16 * 7
        if 0 <= word < 80 * 4:
            return self._common.F.rows[word % 80 + 1], word // 80 + 1
        raise Crash

    def __getitem__(self, subscripts: tuple[int, int]) -> float:
        row, column = self._place(*subscripts)
        return row[column]

    def __setitem__(self, subscripts: tuple[int, int], value: float) -> None:
        row, column = self._place(*subscripts)
        row[column] = float(value)


def _divide(dividend: float, divisor: float) -> float:
    try:
        return dividend / divisor
    except ZeroDivisionError:
        return dividend * math.copysign(math.inf, divisor)


def _without_error(function: Callable[[float], float]) -> Callable[[float], float]:
    def carrying_on(argument: float) -> float:
        try:
            return function(argument)
        except OverflowError:
            return math.inf
        except ValueError:
            return -math.inf if argument == 0 else math.nan

    return carrying_on


def single(value: float) -> float:
    """A number rounded to IEEE single precision."""
    return float(struct.unpack("f", struct.pack("f", value))[0])


_FUNCTIONS = ("sqrt", "sin", "cos", "tan", "atan", "log", "log10", "exp")
_LIBRARY = {
    **{f"D{name.upper()}": _without_error(getattr(math, name)) for name in _FUNCTIONS},
    "DABS": math.fabs,
    "DO": lambda first, last, stride=1: range(first, last + 1, stride),
    "_divide": _divide,
}


@lru_cache(4)
def _compiled(slip: Slip) -> CodeType:
    text = re.sub(r"\b([VF])\[", r"_\1[", slip.text)
    if slip.statement.kind == "loop":
        text = text.partition(" in ")[2][:-1]
    elif slip.statement.kind == "test":
        text = text.partition(" ")[2][:-1]
    elif slip.statement.kind == "jump" and text == "pass":
        text = "False"
    is_expression = slip.statement.kind not in ("plain", "data") and not text.startswith("GO_TO")
    mode = "eval" if is_expression else "exec"
    if "/" not in text and not _is_met_by_nan(slip.statement):
        return compile(text, "slip", mode)
    tree = _Arithmetic(is_met_by_nan=_is_met_by_nan(slip.statement)).visit(
        ast.parse(text, mode=mode)
    )
    return compile(tree, "slip", mode)


def _is_met_by_nan(statement: Statement) -> bool:
    return statement.text.partition(" ")[2][:-1] in _MET_BY_NAN


@lru_cache(len(ROUTINES))
def _variables(name: str) -> tuple[str, ...]:
    tree, _ = rewritten(name, IEEE.reorder)
    names = (node for node in ast.walk(tree) if isinstance(node, ast.Name))
    return tuple({each.id for each in names if isinstance(each.ctx, ast.Store)})


@lru_cache(2 * len(ROUTINES))
def _text(name: str, is_noisy: bool) -> tuple[list[str], dict[int, int]]:
    """The routine with one statement to a line, and that line's index for each source line."""
    tree, _ = rewritten(name, IEEE.reorder)
    statements = statements_of(name)
    nodes = [node for node in ast.walk(tree) if isinstance(node, ast.stmt)]
    for node in nodes:
        statement = statements.get(node.lineno)
        if statement and isinstance(node, ast.If):
            node.test = _Arithmetic(is_met_by_nan=_is_met_by_nan(statement)).visit(node.test)
        elif statement and isinstance(node, ast.Assign):
            value = _Arithmetic().visit(node.value)
            is_computed = isinstance(value, ast.BinOp | ast.Call)
            if is_noisy and is_computed and statement.text.startswith(("V[", "F[")):
                value = ast.Call(ast.Name("_rounded", ast.Load()), [value], [])
            node.value = value
    text = ast.unparse(tree)
    twins = (node for node in ast.walk(ast.parse(text)) if isinstance(node, ast.stmt))
    indices = {node.lineno: twin.lineno - 1 for node, twin in zip(nodes, twins, strict=True)}
    return text.splitlines(), indices


@lru_cache(1024)
def _routine(name: str, hole: int | None, is_noisy: bool) -> CodeType:
    lines, indices = _text(name, is_noisy)
    lines = lines.copy()
    if hole:
        statement, right = statements_of(name)[hole], lines[indices[hole]]
        lines[indices[hole]] = _with_hole(right, statement.kind)
        # The slip runs in the routine's scope, so the routine's variables are kept there.
        parameters = re.findall(r"(\w+): ", lines[0])
        lines[0] = f"def {name}({', '.join(f'_{each}' for each in parameters)}):"
        lines[0] += f"\n    global {', '.join((*parameters, *_variables(name)))}"
        lines[0] += "".join(f"\n    {each} = _{each}" for each in parameters)
        lines = ["    _forget()" if line.startswith("    TEMP:") else line for line in lines]
    text = "\n".join(lines)
    # Each step passes MAIN's statement 9 twice. A slip in MAIN can make a loop that avoids it.
    pattern = r"( +)(match GO_TO:)" if hole else r"( +)(VECTOR\(C\)$)"
    tick = "_tick(1 / 16)" if hole else "_tick(1 / 2)"
    text = re.sub(pattern, rf"\1{tick}\n\1\2", text, flags=re.M)
    return compile(text, path_of(name), "exec")


def _with_hole(line: str, kind: str) -> str:
    code = line.lstrip()
    indent, slip = line.removesuffix(code), "eval(_slip, globals())"
    if kind == "loop":
        return f"{line.partition(' in ')[0]} in {slip}:"
    if kind == "test":
        return f"{indent}{code.split()[0]} {slip}:"
    if kind == "jump" and not code.startswith("GO_TO"):
        return f"{indent}if {slip}: {code}"
    return indent + slip


class _Arithmetic(ast.NodeTransformer):
    """Makes a division by zero carry on, and a NaN take the branch that it takes in FORTRAN."""

    def __init__(self, *, is_met_by_nan: bool = False) -> None:
        self._is_met_by_nan = is_met_by_nan

    def visit_Subscript(self, node: ast.Subscript) -> ast.expr:
        return node

    def visit_BinOp(self, node: ast.BinOp) -> ast.expr:
        node.left, node.right = self.visit(node.left), self.visit(node.right)
        if not isinstance(node.op, ast.Div):
            return node
        function = ast.copy_location(ast.Name("_divide", ast.Load()), node)
        return ast.copy_location(ast.Call(function, [node.left, node.right], []), node)

    def visit_Compare(self, node: ast.Compare) -> ast.expr:
        self.generic_visit(node)
        opposites = {ast.Lt: ast.GtE, ast.LtE: ast.Gt, ast.Gt: ast.LtE, ast.GtE: ast.Lt}
        if not (self._is_met_by_nan and type(node.ops[0]) in opposites):
            return node
        node.ops = [opposites[type(node.ops[0])]()]
        return ast.copy_location(ast.UnaryOp(ast.Not(), node), node)
