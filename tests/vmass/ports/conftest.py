import io
from functools import cache

import pytest

import vmass
from legacy.runtime.mutants import printout_with
from vmass.ports.suite import SAMPLE


@cache
def _sample():
    return vmass.run_deck(io.StringIO(SAMPLE.text)).printout


@pytest.fixture(scope="session")
def port_with():
    """Make a port with a slip, or with none. To save time, its sample is always right."""

    def make(slip=None):
        def port(deck):
            return _sample() if deck == SAMPLE.text else printout_with(slip, deck, step_limit=200)

        return port

    return make
