"""An event's state, altitude and elements about its body."""

import dataclasses
import math
import pickle
from pathlib import Path

import numpy as np
import pytest
import spiceypy

import vmass
from tests.modern_port import cases
from tests.modern_port.cases import SAMPLE, START

RELEASES = Path(__file__).parents[2] / "releases"


def stored(release, name):
    return pickle.loads((RELEASES / release / f"{name}.pickle").read_bytes())


@pytest.mark.parametrize("frame", ["inertial", "rotating"])
def test_the_samples_perilune_is_the_same_in_either_frame(frame):
    start = SAMPLE.to_rotating(START) if frame == "rotating" else START
    event = vmass.propagate(SAMPLE, start, 99, frame=frame, until=("periapsis", 1)).events[-1]
    time = cases.TRUE_PERILUNE_TIME
    moon = cases.pair_places(SAMPLE, time)[1]
    expected = cases.integrate_pair(SAMPLE, START, [0, time]).y[:, -1]
    expected -= [*moon, *np.cross([0, 0, SAMPLE.rate], moon)]
    assert event.relative_state == pytest.approx(expected, abs=1e-3)
    assert event.altitude == pytest.approx(cases.TRUE_PERILUNE_DISTANCE - 938, abs=1e-5)
    theirs = spiceypy.oscelt(expected, 0, cases.pair_gms(SAMPLE)[1])[:5]
    assert dataclasses.astuple(event.elements)[1:6] == pytest.approx(theirs, rel=1e-6)
    assert event.elements.true_anomaly == pytest.approx(0, abs=1e-9)
    assert pickle.loads(pickle.dumps(event)).elements == event.elements


def test_a_contact_is_on_the_orbit_that_the_two_began_on():
    orbit = vmass.Elements(3, periapsis=0.2, eccentricity=0.7, inclination=1, true_anomaly=3)
    states = np.array([orbit.state, np.zeros(6)]) + 5
    (contact,) = vmass.propagate_bodies([1, 2], states, 9, radii=[0.1, 0.3]).events
    assert contact.altitude == pytest.approx(0.1)
    assert math.hypot(*contact.relative_state[:3]) == pytest.approx(0.4)
    assert dataclasses.astuple(contact.elements)[:4] == pytest.approx([3, 0.2, 0.7, 1])


def test_a_table_of_events_keeps_its_five_columns():
    event = vmass.propagate(SAMPLE, START, 75).events[-1]
    assert list(dataclasses.asdict(event)) == ["kind", "body", "time", "state", "distance"]


@pytest.mark.parametrize("release", ["1.0.0", "1.1.0"])
def test_stored_events_have_an_orbit_if_they_came_with_their_trajectory(release):
    path = stored(release, "trajectory-with-events")
    events = stored(release, "events")
    with pytest.raises(vmass.InputError, match="does not know its body's state"):
        _ = events[-1].altitude
    with_events = vmass.Trajectory.__new__(vmass.Trajectory)
    with_events.__setstate__(vars(path) | {"events": events})
    for event in (*path.events, *with_events.events):
        assert math.hypot(*event.relative_state[:3]) == pytest.approx(event.distance)


def test_so_has_a_stored_contact():
    contact = stored("1.1.0", "motion").events[-1]
    assert math.hypot(*contact.relative_state[:3]) == pytest.approx(0.002)


def test_there_is_no_orbit_about_a_body_without_mass():
    events = vmass.propagate(vmass.CircularPair(1, 1, 0), [0.5, 0, 0, 0, 1.4, 0], 9).events
    with pytest.raises(vmass.InputError, match="no mass"):
        _ = next(event for event in events if event.body == 1).elements
