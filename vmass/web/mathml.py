r"""A little of TeX's notation, as a tree of MathML that the page builds without parsing markup.

It knows braces, `_` and `^`, `\frac`, `\sqrt`, `\dot`, `\ddot` and `\vec`. A backslash before any
other word sets it upright, as in `\sinh`.
"""

import re
from collections import deque
from typing import TypeAlias

Node: TypeAlias = tuple[str, "str | list[Node]"]
"""An element's name, and its text or its children. A vector is a `vector`, which is a bold `mi`."""

_TOKEN = re.compile(r"\\[a-zA-Z]+|Δ.|\d+(?:\.\d+)?|\S")
_ACCENTS = {r"\dot": "˙", r"\ddot": "¨"}


def mathml(formula: str) -> Node:
    return _row(deque([*_TOKEN.findall(formula), "}"]))


def _row(tokens: deque[str]) -> Node:
    children = []
    while tokens[0] != "}":
        children.append(_with_scripts(_atom(tokens), tokens))
    tokens.popleft()
    return "mrow", children


def _with_scripts(base: Node, tokens: deque[str]) -> Node:
    name, children = "m", [base]
    for mark, part in (("_", "sub"), ("^", "sup")):
        if tokens[0] == mark:
            tokens.popleft()
            name += part
            children.append(_atom(tokens))
    return (name, children) if children[1:] else base


def _atom(tokens: deque[str]) -> Node:
    match token := tokens.popleft():
        case "{":
            return _row(tokens)
        case r"\frac":
            return "mfrac", [_atom(tokens), _atom(tokens)]
        case r"\sqrt":
            return "msqrt", [_atom(tokens)]
        case r"\vec":
            return "vector", tokens.popleft()
        case _ if token in _ACCENTS:
            return "mover", [_atom(tokens), ("mo", _ACCENTS[token])]
        case _ if token.startswith("\\"):
            return "mtext", token[1:]
    return "mn" if token[0].isdigit() else "mi" if token.isalpha() else "mo", token
