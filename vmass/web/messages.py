"""What the page asks, checked before use, and the way back to it. Both are JSON objects."""

from collections.abc import Callable, Collection, Mapping
from typing import TypeVar

from modern_port.errors import InputError

MOST_REQUEST_BYTES = 8 * 2**20
MOST_CARDS = 5000
_MOST_DECK_CHARACTERS = 100 * MOST_CARDS

Reply = Callable[[Mapping[str, object]], None]
_Value = TypeVar("_Value")


class Request:
    def __init__(self, fields: object) -> None:
        if not isinstance(fields, dict):
            raise InputError("a request must be a JSON object")
        self._fields: dict[str, object] = fields

    def text(self, key: str) -> str:
        # JSON can spell half a surrogate pair, which UTF-8 cannot hold.
        return self._field(key, str, "text").encode(errors="replace").decode()

    def flag(self, key: str) -> bool:
        return key in self._fields and self._field(key, bool, "true or false")

    def count(self, key: str) -> int:
        if (count := self._field(key, int, "a whole number")) < 0:
            raise InputError(f"{key} must be 0 or more")
        return count

    def choice(self, key: str, choices: Collection[str]) -> str:
        if (choice := self.text(key)) not in choices:
            raise InputError(f"{key} must be one of {', '.join(choices)}")
        return choice

    def _field(self, key: str, kind: type[_Value], in_words: str) -> _Value:
        value = self._fields.get(key)
        if not isinstance(value, kind):
            raise InputError(f"{key} must be {in_words}")
        return value


def refuse_large_deck(text: str) -> None:
    if len(text) > _MOST_DECK_CHARACTERS or len(text.splitlines()) > MOST_CARDS:
        raise InputError(
            f"the page takes a deck of up to {MOST_CARDS:,} cards; `vmass run` takes larger ones"
        )
