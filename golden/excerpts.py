"""Parts of a printout: some of its pages, or all but some of its lines."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from golden.printout import Origin, Page, Printout, Sheet, heading_of, texts_of


def with_pages(printout: Printout, indices: Iterable[int]) -> Printout:
    return excerpt(printout, [(printout.pages[i], printout.origin(i)) for i in indices])


def chosen_pages(
    expected: Printout, actual: Printout, numbers: Sequence[int]
) -> tuple[Printout, Printout]:
    """Those pages of `expected`, and their counterparts in `actual`, which may have no others."""
    chosen = with_pages(expected, (number - 1 for number in numbers))
    if len(actual.pages) == len(numbers):
        return chosen, actual
    headings = Counter(map(heading_of, expected.pages))
    wanted = set(map(heading_of, chosen.pages))
    if not expected.is_foreign and all(headings[each] == 1 for each in wanted):
        found = [i for i, page in enumerate(actual.pages) if heading_of(page) in wanted]
        if len(found) >= len(numbers) or len(actual.pages) != len(expected.pages):
            return chosen, with_pages(actual, found) if found else actual
    found = [number - 1 for number in numbers if number <= len(actual.pages)]
    return chosen, with_pages(actual, found) if found else actual


def without_matches(printout: Printout, patterns: Sequence[re.Pattern[str]]) -> Printout:
    """Leave out each line in which a pattern is found."""
    result, count = without_lines(
        printout,
        lambda texts: {i for i, text in enumerate(texts) if any(p.search(text) for p in patterns)},
    )
    note = f"{printout.name}: {count} line{' is' if count == 1 else 's are'} ignored."
    return replace(result, notes=(*result.notes, note))


def without_lines(
    printout: Printout, choose: Callable[[list[str]], set[int]]
) -> tuple[Printout, int]:
    """Leave out the lines that are chosen from each page, and count them.

    Blank lines that this leaves at the top or the foot of a page go too, as does an emptied page.
    """
    parts, count = [], 0
    for index, page in enumerate(printout.pages):
        texts = list(texts_of(page))
        if not (dropped := choose(texts)):
            parts.append((page, printout.origin(index)))
            continue
        count += len(dropped)
        inked = [i for i, text in enumerate(texts) if text and i not in dropped]
        if inked:
            kept = [i for i in range(inked[0], inked[-1] + 1) if i not in dropped]
            numbers = [printout.place(index, i).line for i in kept]
            parts.append((_lines(page, texts, kept), Origin(printout.origin(index).page, numbers)))
    return excerpt(printout, parts), count


def excerpt(printout: Printout, parts: Sequence[tuple[Page, Origin]]) -> Printout:
    pages, origins = tuple(page for page, _ in parts), tuple(origin for _, origin in parts)
    return replace(printout, pages=pages, origins=origins, whole=printout.whole or printout)


def _lines(page: Page, texts: list[str], kept: list[int]) -> Page:
    if isinstance(page, Sheet):
        source = "\n".join(texts[i] for i in kept)
        return Sheet(source, 0, len(source), page.is_foreign)
    lines = list(page)
    return tuple(lines[i] for i in kept)
