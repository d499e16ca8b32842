"""Applies the rules to the digits that were read, until no more digits follow."""

from collections import defaultdict, deque
from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from typing import NamedTuple, Self

from golden.audit.intervals import ANYTHING, Bounds, ContradictionError, Interval, Key
from golden.audit.rounding import settle
from golden.audit.rules import Rule
from golden.patterns import UNKNOWN, replace_at

# A bound that narrows by less than this is not worth another round of the rules.
_WORTHWHILE = 0.9


class Proof:
    """All that follows from some digits. Raises ContradictionError if they cannot all be right."""

    def __init__(self, fields: Mapping[Key, str], rules: Iterable[Rule]) -> None:
        self.fields: dict[Key, str] = {}
        self.rules_used: dict[Key, tuple[str, ...]] = dict.fromkeys(fields, ())
        self._bounds: Bounds = {}
        self._rules_of: dict[Key, list[Rule]] = defaultdict(list)
        rules = list(rules)
        for rule in rules:
            for key in rule.keys:
                self._rules_of[key].append(rule)
        for key, field in fields.items():
            self.fields[key] = field
            self._narrow(key, ANYTHING, "format")
        self._apply(rules)

    def supposing(self, key: Key, place: int, character: str) -> Self:
        """The proof with one more character taken as read."""
        if self.fields[key][place] not in (UNKNOWN, character):
            raise ContradictionError(f"page {key[0]}, {key[1]} is proved to be {self.fields[key]}")
        other = copy(self)
        other.fields = self.fields | {key: replace_at(self.fields[key], place, character)}
        other.rules_used, other._bounds = dict(self.rules_used), dict(self._bounds)
        other._narrow(key, ANYTHING, "format")
        other._apply(self._rules_of[key])
        return other

    def _apply(self, rules: list[Rule]) -> None:
        queue, waiting = deque(rules), set(rules)
        while queue:
            rule = queue.popleft()
            waiting.remove(rule)
            for key in self._narrowed_by(rule):
                woken = [other for other in self._rules_of[key] if other not in waiting]
                queue.extend(woken)
                waiting.update(woken)

    def _narrowed_by(self, rule: Rule) -> list[Key]:
        bounds = self._bounds
        try:
            both = rule.left.value(bounds).meet(rule.right.value(bounds))
            found = [*rule.left.narrow(both, bounds), *rule.right.narrow(both, bounds)]
            return [key for key, interval in found if self._narrow(key, interval, rule.name)]
        except ContradictionError:
            fields = "; ".join(f"page {key[0]}, {key[1]} {self.fields[key]}" for key in rule.keys)
            message = f"the rule '{rule.name}' fails for {fields}"
            raise ContradictionError(message, rule.keys, rule.name) from None

    def _narrow(self, key: Key, bounds: Interval, rule: str) -> bool:
        """Take in a bound on a field, and say whether it was news."""
        old = self._bounds.get(key, ANYTHING)
        if rule != "format" and bounds.low <= old.low and old.high <= bounds.high:
            return False
        field, new = settle(key, self.fields[key], old.meet(bounds))
        if field != self.fields[key] and rule not in self.rules_used[key]:
            self.rules_used[key] += (rule,)
        self.fields[key], self._bounds[key] = field, new
        return new.high - new.low < _WORTHWHILE * (old.high - old.low)


class Breach(NamedTuple):
    rule: str
    keys: tuple[Key, ...]


def breaches(fields: Mapping[Key, str], rules: Sequence[Rule]) -> list[Breach]:
    """Each rule that the digits break by itself; if none, the first that they break together.

    A rule with a field of which nothing is known is passed over.
    """
    rules = [rule for rule in rules if all(fields[key].strip("?.D") for key in rule.keys)]
    found = {each: None for rule in rules for each in _breach(fields, [rule])}
    return list(found) or _breach(fields, rules)


def _breach(fields: Mapping[Key, str], rules: Sequence[Rule]) -> list[Breach]:
    try:
        Proof({key: fields[key] for rule in rules for key in rule.keys}, rules)
    except ContradictionError as error:
        return [Breach(error.rule, error.keys)]
    return []
