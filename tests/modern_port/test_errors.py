"""An error about a file is ours, and still what `open` raised."""

import copy
import errno
import io
import os
import pickle
import traceback

import numpy as np
import pytest

import vmass
from cards.examples import example_bytes
from modern_port.errors import file_error


@pytest.mark.parametrize("code", [errno.ENOENT, errno.EACCES, errno.EISDIR, errno.ELOOP])
def test_a_file_error_keeps_its_kind_and_details(code):
    plain = OSError(code, os.strerror(code), "de421.bsp")
    ours = file_error(plain)
    for error in ours, pickle.loads(pickle.dumps(ours)), copy.copy(ours), file_error(ours):
        assert type(error) is type(ours)
        assert isinstance(error, type(plain))
        assert isinstance(error, vmass.Error)
        assert (error.errno, error.filename, str(error)) == (code, "de421.bsp", str(plain))
    assert traceback.format_exception_only(ours)[0].startswith("vmass.")


def test_a_file_error_may_be_a_message_alone():
    assert str(pickle.loads(pickle.dumps(file_error(OSError("no disk"))))) == "no disk"


PAIR, STATE = vmass.CircularPair(1, 1, 0.01), [0.5, 0, 0, 0, 1, 0]
CONIC = ([1, 0, 0], [0, 1, 0], 1, 1)
TABLE = np.ones((2, 2))


@pytest.mark.parametrize(
    ("name", "call"),
    [
        ("parent", lambda: vmass.KeplerBody("Io", 1, parent=["Jupiter"])),
        ("radii", lambda: vmass.CircularPair(1, 1, 0.01, radii=[TABLE, np.ones((2, 3))])),
        ("kernel", lambda: vmass.SolarSystem("2026-01-01", kernel="de\0")),
        ("kernel", lambda: vmass.SolarSystem("2026-01-01", kernel=["de\ud800"])),
        ("~draft", lambda: vmass.SolarSystem("2026-01-01", kernel="~draft.bsp")),
        ("path", lambda: vmass.Harmonics.read("jgm\0", 0)),
        ("~draft", lambda: vmass.Harmonics.read("~draft.gfc", 0)),
        ("path", lambda: vmass.read_ephemeris("\ud800")),
        ("method", lambda: vmass.kepler(*CONIC, TABLE)),
        ("method", lambda: vmass.time_of_flight(*CONIC, TABLE)),
        ("find_events", lambda: vmass.propagate(PAIR, STATE, 1, find_events=TABLE)),
        ("transitions", lambda: vmass.propagate(PAIR, STATE, 1, transitions=TABLE)),
        ("progress", lambda: vmass.propagate(PAIR, STATE, 1, progress=TABLE)),
        ("progress", lambda: vmass.propagate_many(PAIR, [STATE], 1, progress=TABLE)),
        ("strict", lambda: vmass.run_deck("deck", strict=TABLE)),
        ("problem", lambda: vmass.trace_deck(io.BytesIO(example_bytes("sample")), problem=TABLE)),
    ],
)
def test_an_argument_of_the_wrong_kind_is_our_error(name, call):
    with pytest.raises(vmass.Error, match=name):
        call()
