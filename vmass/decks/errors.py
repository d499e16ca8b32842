"""The errors of `cards` and `legacy`, which know nothing of `vmass.Error`, made public."""

from collections.abc import Iterator
from contextlib import contextmanager

import cards
from legacy.runtime import job
from modern_port.errors import Error, file_error
from modern_port.public import public


@public
class DeckError(Error, cards.DeckError):
    """A deck or namelist that cannot be used. The message gives each fault's line and cause."""


@public
class JobError(Error, job.JobError):
    """A problem that the 1966 program could not finish. The message gives the time and cause."""


@contextmanager
def public_errors() -> Iterator[None]:
    try:
        yield
    except cards.DeckError as error:
        raise DeckError(*error.args) from None
    except job.JobError as error:
        raise JobError(*error.args) from None
    except OSError as error:
        raise file_error(error) from None
