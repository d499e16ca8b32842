import io

import pytest

import vmass
from vmass.printouts.copies import fly_copy


@pytest.fixture(scope="session")
def sample():
    return fly_copy(("7094", 0))


@pytest.fixture(scope="session")
def pages(sample):
    """By their numbers, each with its form feed."""
    return {number: f"\f{page}" for number, page in enumerate(sample.split("\f")) if number}


@pytest.fixture(scope="session")
def diff():
    """`vmass.diff` of two texts, of which either may be "1966"."""

    def compare(a, b, **options):
        return vmass.diff(*(x if x == "1966" else io.StringIO(x) for x in (a, b)), **options)

    return compare
