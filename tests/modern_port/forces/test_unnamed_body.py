"""vnb axes about a body that nobody chose get a warning, judged where the engine acts."""

import dataclasses
import pickle

import pytest

import vmass
from tests.modern_port.cases import SAMPLE, START
from tests.modern_port.cases import TRUE_PERILUNE_TIME as PERILUNE
from vmass import Burn, Thrust

pytestmark = pytest.mark.filterwarnings("error")
BRAKE = Burn(PERILUNE, -5, axes="vnb")
WORDS = "vnb axes are about Earth, but it acts where Moon pulls far harder"


@pytest.mark.parametrize(
    "force",
    [
        BRAKE,
        dataclasses.replace(BRAKE, time=70.0),
        Thrust(-1, 70.3, 70.4, axes="vnb"),
        Thrust(1e-6, 0, 99, axes="vnb"),
    ],
)
def test_an_engine_at_the_moon_is_warned_of_once(force):
    with pytest.warns(UserWarning, match=WORDS) as caught:
        path = vmass.propagate(SAMPLE, START, 72, forces=[force])
    assert [each.filename for each in caught] == [__file__]
    assert path.events
    assert path.at(71.5).shape == (1, 6)


@pytest.mark.parametrize(
    "force",
    [
        Burn(PERILUNE, -5, axes="vnb", body=0),
        Burn(PERILUNE, -5, axes="vnb", body="Moon"),
        Burn(PERILUNE, [-5, 0, 0]),
        Burn(30, 0.01, axes="vnb"),
        Burn(72.1, 1, axes="vnb"),
        Thrust(1e-6, 0, 50, axes="vnb"),
    ],
)
def test_others_are_not(force):
    assert vmass.propagate(SAMPLE, START, 72, forces=[force]).times == [72]


def test_an_ensemble_and_an_aim_are_warned_too():
    with pytest.warns(UserWarning, match=WORDS) as caught:
        vmass.propagate_many(SAMPLE, [START] * 40, 72, forces=[BRAKE], workers=2)
    assert [each.filename for each in caught] == [__file__]
    place = vmass.propagate(SAMPLE, START, 71).states[0, :3]
    with pytest.warns(UserWarning, match=WORDS) as caught:
        vmass.target(SAMPLE, START, position=place, time=71, forces=[BRAKE])
    assert len(caught) == 1


def test_the_default_is_still_body_zero():
    assert BRAKE == Burn(PERILUNE, -5, axes="vnb", body=0) == pickle.loads(pickle.dumps(BRAKE))
    assert b"modern_port" not in pickle.dumps(BRAKE)
