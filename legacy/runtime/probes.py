"""Rewrites a routine so that each statement reports itself, for the tracer and for coverage.

A statement calls `_log` with one tuple, an `Entry`. The routines' own text holds no such code.
"""

import ast
from typing import Any

from legacy.runtime.statements import Statement, statements_of

Entry = tuple[str, int, tuple[int, ...], str, tuple[int, ...], Any, Any]
"""The statement's routine and line; the values of its loops' variables; and the name, subscripts,
old value and new value of what it stored. A test has no name, and its outcome as the new value.
"""


def statement_of(entry: Entry) -> Statement:
    return statements_of(entry[0])[entry[1]]


def add_probes(tree: ast.Module, routine: str) -> None:
    """`tree` comes from `rewritten`. MAIN gains an argument: the statement at which to begin."""
    _Prober(routine).visit(tree)
    [function] = tree.body
    if routine == "MAIN" and isinstance(function, ast.FunctionDef):
        [first] = (each for each in function.body if _is_first_go_to(each))
        function.body.remove(first)
        function.args.args.append(ast.copy_location(ast.arg("GO_TO"), first))
        function.args.defaults.append(ast.copy_location(ast.Constant(1), first))


def _is_first_go_to(node: ast.stmt) -> bool:
    return isinstance(node, ast.Assign) and ast.unparse(node) == "GO_TO = 1"


class _Prober(ast.NodeTransformer):
    def __init__(self, routine: str) -> None:
        self._routine = routine
        self._statements = statements_of(routine)

    def visit(self, node: ast.AST) -> Any:
        if isinstance(node, ast.expr):
            return node
        self.generic_visit(node)
        if not (isinstance(node, ast.stmt) and node.lineno in self._statements):
            return node
        loops = self._statements[node.lineno].loops
        match node:
            case ast.If():
                [outcome] = _code("_met = _met", node)
                assert isinstance(outcome, ast.Assign)
                node.test, outcome.value = outcome.value, node.test
                return [outcome, *self._logging(node, loops, "'', (), None, _met"), node]
            case ast.For(ast.Name(variable)):
                node.body[:0] = self._logging(node, (*loops, variable))
                return node
            case ast.Assign([target]) if stored := _stored(target):
                name, subscripts, old, new = stored
                facts = f"{name!r}, {_tuple(subscripts)}, _old, {new}"
                return [*_code(f"_old = {old}", node), node, *self._logging(node, loops, facts)]
        return [*self._logging(node, loops), node]

    def _logging(
        self, node: ast.stmt, loops: tuple[str, ...], facts: str = "'', (), None, None"
    ) -> list[ast.stmt]:
        return _code(f"_log(({self._routine!r}, {node.lineno}, {_tuple(loops)}, {facts}))", node)


def _stored(target: ast.expr) -> tuple[str, tuple[str, ...], str, str] | None:
    """A variable's name and subscripts, and the code for its value before a store and after."""
    match target:
        case ast.Subscript(ast.Subscript(ast.Name(name), row), column):
            subscripts = ast.unparse(row), ast.unparse(column)
            cell = "{}[{}][{}]".format(name, *subscripts)
            return name, subscripts, cell, cell
        case ast.Subscript(ast.Name(name), index):
            subscript = ast.unparse(index)
            return name, (subscript,), f"{name}.get({subscript})", f"{name}[{subscript}]"
        case ast.Attribute(_, name):
            return name, (), f"getattr(C, {name!r}, None)", f"C.{name}"
        case ast.Name(name) if name != "GO_TO":
            return name, (), "None", name
    return None


def _tuple(items: tuple[str, ...]) -> str:
    return f"({''.join(f'{item},' for item in items)})"


def _code(text: str, place: ast.stmt) -> list[ast.stmt]:
    return ast.parse("\n" * (place.lineno - 1) + text).body
