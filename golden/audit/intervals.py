"""Equations over intervals, which narrow each of their terms from the others.

Every operation widens its result, to cover both the 7094's rounding and ours.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from typing import NamedTuple

# About a hundred units in the last place of a 7094 double.
SLACK = 1e-14

Key = tuple[int, str]  # a page and the name of a field on it


class ContradictionError(ValueError):
    """No set of values can have printed these digits."""

    def __init__(self, message: str, keys: tuple[Key, ...] = (), rule: str = "format") -> None:
        super().__init__(message)
        self.keys, self.rule = keys, rule


class Interval(NamedTuple):
    low: float
    high: float

    @property
    def size(self) -> float:
        return max(-self.low, self.high)

    def meet(self, other: "Interval") -> "Interval":
        low, high = max(self.low, other.low), min(self.high, other.high)
        if low > high:
            raise ContradictionError(f"{self} and {other} have nothing in common")
        return Interval(low, high)

    def plus(self, other: "Interval") -> "Interval":
        slack = SLACK * max(self.size, other.size)
        return Interval(self.low + other.low - slack, self.high + other.high + slack)

    def minus(self, other: "Interval") -> "Interval":
        return self.plus(Interval(-other.high, -other.low))

    def times(self, other: "Interval") -> "Interval":
        return _around([a * b for a in self for b in other])

    def over(self, other: "Interval") -> "Interval":
        if other.low <= 0 <= other.high:
            return ANYTHING
        return _around([a / b for a in self for b in other])


ANYTHING = Interval(-1e150, 1e150)
Bounds = dict[Key, Interval]
Findings = Iterator[tuple[Key, Interval]]


def _around(values: list[float]) -> Interval:
    low, high = min(values), max(values)
    return Interval(low - SLACK * abs(low), high + SLACK * abs(high))


class Term(ABC):
    """One side of an equation, or a part of one."""

    keys: tuple[Key, ...] = ()

    @abstractmethod
    def value(self, bounds: Bounds) -> Interval:
        """What the term can be, given the bounds on the fields in it."""

    def narrow(self, target: Interval, bounds: Bounds) -> Findings:
        """What the fields in the term must be, if it is to lie in `target`."""
        return iter(())

    def __add__(self, other: "Term") -> "Term":
        return _Binary(self, other, Interval.plus, Interval.minus)

    def __sub__(self, other: "Term") -> "Term":
        return self + between(-1, -1) * other

    def __mul__(self, other: "Term") -> "Term":
        return _Binary(self, other, Interval.times, Interval.over)


class Printed(Term):
    """The value behind a printed field, before it was rounded for printing."""

    def __init__(self, page: int, name: str) -> None:
        self.keys = ((page, name),)

    def value(self, bounds: Bounds) -> Interval:
        return bounds[self.keys[0]]

    def narrow(self, target: Interval, bounds: Bounds) -> Findings:
        yield self.keys[0], target


class _Constant(Term):
    def __init__(self, interval: Interval) -> None:
        self._interval = interval

    def value(self, bounds: Bounds) -> Interval:
        return self._interval


def between(low: float, high: float) -> Term:
    return _Constant(_around([low, high]))


def exactly(number: float) -> Term:
    return between(number, number)


_Operation = Callable[[Interval, Interval], Interval]


class _Binary(Term):
    def __init__(self, left: Term, right: Term, apply: _Operation, undo: _Operation) -> None:
        self._left, self._right, self._apply, self._undo = left, right, apply, undo
        self.keys = left.keys + right.keys

    def value(self, bounds: Bounds) -> Interval:
        return self._apply(self._left.value(bounds), self._right.value(bounds))

    def narrow(self, target: Interval, bounds: Bounds) -> Findings:
        for term, other in ((self._left, self._right), (self._right, self._left)):
            if term.keys:
                yield from term.narrow(self._undo(target, other.value(bounds)), bounds)


class Square(Term):
    def __init__(self, base: Term) -> None:
        self._base = base
        self.keys = base.keys

    def value(self, bounds: Bounds) -> Interval:
        base = self._base.value(bounds)
        return _around([max(base.low, -base.high, 0.0) ** 2, base.size**2])

    def narrow(self, target: Interval, bounds: Bounds) -> Findings:
        least, most = _around([math.sqrt(end) for end in target.meet(Interval(0, math.inf))])
        base = self._base.value(bounds)
        low = -most if base.low <= -least else least
        high = most if base.high >= least else -least
        return self._base.narrow(Interval(low, high), bounds)


class Sine(Term):
    """The sine of an angle in degrees. It tells nothing about the angle in return."""

    def __init__(self, degrees: Term) -> None:
        self._degrees = degrees
        self.keys = degrees.keys

    def value(self, bounds: Bounds) -> Interval:
        low, high = map(math.radians, self._degrees.value(bounds))
        middle, reach = (low + high) / 2, (high - low) / 2
        # Taylor's theorem, with no derivative above 1.
        change = abs(math.cos(middle)) * reach + reach**2 / 2 + SLACK
        return Interval(max(math.sin(middle) - change, -1), min(math.sin(middle) + change, 1))
