"""The routines' statements, each with its 1966 number and the marks in its comments."""

import ast
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import Literal

from legacy.runtime.bytecode import cached
from legacy.runtime.rewriting import ROUTINES, path_of

_MARKS = re.compile(r"\b(?:RESTORED|INFERRED|GUESSED|ADDED|NOTE)\b")
_NUMBER = re.compile(r"\d+\b")


@dataclass(frozen=True, eq=False)
class Statement:
    """One statement of the port. Of an `if` or a `for`, it is the heading alone.

    Attributes:
        routine: The FORTRAN name, such as "VECTOR" or "BLOCK DATA".
        line: Its first line in the routine's file.
        last_line: Its last.
        number: The 1966 statement number at or before it; those of FORMATs are not counted.
        is_numbered: Whether that number is its own.
        kind: "test" for an `if`, "loop" for a `for`, "jump" for a GO TO or a RETURN, "data"
            for a table, or "plain".
        text: Its source on one line, without comments.
        marks: Those of RESTORED, INFERRED, GUESSED, ADDED and NOTE that it carries.
        note: Our remark on it, or "".
        comment: The 1966 comment card that heads its part of the routine, or "".
        loops: The variables of the loops that it lies in.
    """

    routine: str
    line: int
    last_line: int
    number: int | None
    is_numbered: bool
    kind: Literal["test", "loop", "jump", "data", "plain"]
    text: str
    marks: tuple[str, ...]
    note: str
    comment: str
    loops: tuple[str, ...]

    @property
    def file(self) -> str:
        return f"legacy/{path_of(python_name(self.routine)).name}"

    @property
    def position(self) -> str:
        """Such as "at 401" or "after 513", within its routine."""
        if self.number is None:
            return "at the top"
        return f"{'at' if self.is_numbered else 'after'} {self.number}"

    @property
    def place(self) -> str:
        """Such as "VECTOR, after 513"."""
        return self.routine if self.number is None else f"{self.routine}, {self.position}"

    def __repr__(self) -> str:
        return f"<{self.place}: {self.text}>"


def python_name(routine: str) -> str:
    return routine.replace(" ", "_")


def all_statements() -> list[Statement]:
    return [each for routine in ROUTINES for each in statements_of(routine).values()]


@cache
def line_counts() -> Statement:
    """INPUT's DATA statement for NBLK, the lines that each block takes. It is never executed."""
    lines = enumerate(source_lines("INPUT"), 1)
    line, text = next(each for each in lines if each[1].startswith("NBLK ="))
    return Statement("INPUT", line, line, None, False, "data", text, (), "", "", ())


@cache
def source_lines(routine: str) -> list[str]:
    return path_of(python_name(routine)).read_text("utf-8").splitlines()


@cache
def statements_of(routine: str) -> dict[int, Statement]:
    """A routine's statements in order, by their first lines."""
    if routine != python_name(routine):
        return statements_of(python_name(routine))
    kept = cached(routine, "statements", lambda: list(map(vars, _parsed(routine))))
    return {fields["line"]: Statement(**fields) for fields in kept}


def _parsed(routine: str) -> Iterator[Statement]:
    lines = source_lines(routine)
    [function] = (n for n in ast.parse("\n".join(lines)).body if isinstance(n, ast.FunctionDef))
    number, heading, read_to = None, "", function.lineno
    for node, loops in _executable(function.body, ()):
        last = _last_line(node)
        above, own = lines[read_to : node.lineno - 1], lines[node.lineno - 1 : last]
        read_to, is_numbered = last, False
        for line in above:
            if case := re.fullmatch(r" +case (\d+):", line):
                number, is_numbered = int(case[1]), True
            elif _comment(line).isdigit():  # A CONTINUE, which Python has no need of.
                number = int(_comment(line))
            elif _comment(line).startswith("C  "):
                heading = _comment(line).removeprefix("C  ")
        for line in own:
            if digits := _NUMBER.match(_comment(line)):
                number, is_numbered = int(digits[0]), True
        remarks = " ".join(filter(None, map(_comment, above + own)))
        note = re.search(r"\b(?:NOTE|ADDED:) (.*)", " ".join(filter(None, map(_comment, above))))
        note = note or re.search(r"\bADDED: (.*)", remarks)
        yield Statement(
            routine=routine.replace("_", " "),
            line=node.lineno,
            last_line=last,
            number=number,
            is_numbered=is_numbered,
            kind=_kind(node),
            text=_on_one_line(own),
            marks=tuple(dict.fromkeys(_MARKS.findall(remarks))),
            note=note[1] if note else "",
            comment=heading,
            loops=loops,
        )


def _executable(
    body: list[ast.stmt], loops: tuple[str, ...]
) -> Iterator[tuple[ast.stmt, tuple[str, ...]]]:
    """Leaves out declarations, and the scaffolding that stands in for GO TO."""
    for before, node in zip([None, *body], body, strict=False):
        match node:
            case ast.If(_, then, otherwise):
                yield node, loops
                yield from _executable(then, loops)
                yield from _executable(otherwise, loops)
            case ast.For(ast.Name(variable), _, inside):
                yield node, loops
                yield from _executable(inside, (*loops, variable))
            case ast.While(_, inside):
                yield from _executable(inside, loops)
            case ast.Match(_, cases):
                for case in cases:
                    yield from _executable(case.body, loops)
            case ast.Try(inside, [handler]):
                yield from _executable(inside + handler.body, loops)
            case ast.Continue() if before and _is_go_to(before):
                pass
            case _ if not _is_declaration(node):
                yield node, loops


def _is_go_to(node: ast.stmt) -> bool:
    return isinstance(node, ast.Assign) and ast.unparse(node.targets[0]) == "GO_TO"


def _is_declaration(node: ast.stmt) -> bool:
    match node:
        case ast.Expr(ast.Constant()) | ast.AnnAssign() | ast.Assign(_, ast.Dict()):
            return True
        case ast.Assign([ast.Name("V")]) | ast.Assign([ast.Tuple()], ast.Tuple()):
            return True
        case ast.Assign(_, ast.Constant(1)):
            return _is_go_to(node) and node.col_offset == 4
    return False


def _kind(node: ast.stmt) -> Literal["test", "loop", "jump", "plain"]:
    if isinstance(node, ast.If):
        return "test"
    if isinstance(node, ast.For):
        return "loop"
    is_jump = isinstance(node, ast.Continue | ast.Break | ast.Return | ast.Raise)
    return "jump" if is_jump or _is_go_to(node) else "plain"


def _last_line(node: ast.stmt) -> int:
    match node:
        case ast.If(heading) | ast.For(_, heading):
            return heading.end_lineno or node.lineno
    return node.end_lineno or node.lineno


def _comment(line: str) -> str:
    return line.partition("# ")[2]


def _on_one_line(lines: list[str]) -> str:
    text = " ".join(line.partition("# ")[0].strip() for line in lines)
    return re.sub(r",? \)", ")", text.replace("( ", "("))
