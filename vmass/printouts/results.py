"""What `diff` and `verify` return."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict, dataclass, field
from functools import partial
from typing import NoReturn

from modern_port.errors import file_error
from modern_port.files import Target, chosen_format, open_output
from modern_port.public import public

FORMATS = ("text", "html", "json")
_MOST_CHARACTERS = 40

Writer = Callable[[], Iterable[str]]


@public
@dataclass(frozen=True, slots=True)
class Difference:
    """One place at which two printouts differ.

    Attributes:
        page: Counted from 1 in A, or in B if A lacks the text.
        line: Counted from 1 at the top of the page; None if a whole page differs.
        column: Counted from 1, with the carriage control applied; None if a whole line differs.
        name: The field's label, such as "POSITION, x"; else "text", "line" or "page".
        a: What A has there, as text, with `?` for a digit that is not known; None if nothing.
        b: The same for B.
        size: How far two numbers are apart, as a share of the number or of its vector's length;
            in the noise test, in noises. None for text, and for what is not a number.
        fails: False for a difference within the bounds, which only `all=True` lists.
    """

    page: int
    line: int | None
    column: int | None
    name: str
    a: str | None
    b: str | None
    size: float | None = field(default=None, repr=False)
    fails: bool = field(default=True, repr=False)

    def __str__(self) -> str:
        numbers = ("page", self.page), ("line", self.line), ("column", self.column)
        place = ", ".join(f"{unit} {number}" for unit, number in numbers if number)
        name = self.name[:_MOST_CHARACTERS]
        start = _shared_start(self.a, self.b)
        return f"{place} ({name}): {_brief(self.a, start)} against {_brief(self.b, start)}"


def _shared_start(a: str | None, b: str | None) -> int:
    """How much of two long texts to leave out, so that what is shown of them differs."""
    pairs = enumerate(zip(a or "", b or "", strict=False))
    same = next((index for index, (x, y) in pairs if x != y), min(len(a or ""), len(b or "")))
    return 0 if same < _MOST_CHARACTERS else same - _MOST_CHARACTERS // 2


def _brief(text: str | None, start: int) -> str:
    if text is None:
        return "nothing"
    end = start + _MOST_CHARACTERS
    return repr(f"{'...' * (start > 0)}{text[start:end]}{'...' * (len(text) > end)}")


@public
@dataclass(frozen=True, eq=False, repr=False)
class DiffResult:
    """What `diff` and `verify` return. `str(result)` is the report that the command prints.

    It has no truth value, since `if result` could mean that they agree or that they differ.

    Attributes:
        agrees: Whether the printouts agree.
        differences: Each one that fails, in the order of the pages.
        verdict: The report's last sentence.
        compared: How many fields were compared.
        notes: What was set aside, taken for something else, or in doubt.
    """

    agrees: bool
    differences: tuple[Difference, ...]
    verdict: str
    compared: int
    notes: tuple[str, ...]
    _writers: Mapping[str, Writer]

    def __bool__(self) -> NoReturn:
        raise TypeError("a comparison has no truth value; use its `agrees`")

    def __repr__(self) -> str:
        failures = [each for each in self.differences if each.fails]
        if not failures:
            return f"<DiffResult: {self.verdict.removesuffix('.')}>"
        count = f"{len(failures):,} differences, first" if failures[1:] else "1 difference,"
        return f"<DiffResult: {count} at {failures[0]}>"

    def __str__(self) -> str:
        return self.report().removesuffix("\n")

    def _repr_html_(self) -> str:
        from html import escape

        return f"<pre>{escape(str(self))}</pre>"

    def __getstate__(self) -> dict[str, object]:
        # A pickle holds the finished reports, and so names none of the classes behind them.
        try:
            page = self.report("html")
        except ImportError:  # the noise test's page needs matplotlib
            page = self._repr_html_()
        writers = {"text": partial(iter, [self.report()]), "html": partial(iter, [page])}
        return vars(self) | {"_writers": writers}

    def report(self, format: str = "text") -> str:
        """The report as "text", as "json", or as "html": one page that needs no other file."""
        return "".join(self._pieces(chosen_format(None, format, FORMATS)))

    def write(self, target: Target | None, format: str | None = None) -> None:
        """Write the report to a path or an open file. By default the ending chooses the format."""
        pieces = self._pieces(chosen_format(target, format, FORMATS))
        try:
            with open_output(target) as stream:
                stream.writelines(pieces)
        except OSError as error:
            raise file_error(error) from None

    def _pieces(self, format: str) -> Iterable[str]:
        if format != "json":
            return self._writers[format]()
        import json

        content = {
            "agrees": self.agrees,
            "differences": [asdict(each) for each in self.differences],
            "verdict": self.verdict,
            "compared": self.compared,
            "notes": self.notes,
        }
        return json.dumps(content, indent=1, allow_nan=False), "\n"
