"""A start over the Earth, against SPICE's geometry, ERFA's full model and Apollo's figures."""

import math

import erfa
import numpy as np
import pytest
import spiceypy
from astropy.time import Time

import vmass

NMI, FOOT = 1.852, 3.048e-4
SYSTEM = vmass.SolarSystem("2016-12-01T00:00:00 UTC")
MOTION = {"longitude": -2.9, "speed": 10.8, "flight_path_angle": 0.13, "heading": 1.05}
WGS84 = 6378.137, 1 / 298.257223563


@pytest.mark.parametrize("latitude", [-1.2, 0, 0.6, math.pi / 2 - 1e-4])
@pytest.mark.parametrize("kind", ["geocentric_latitude", "geodetic_latitude"])
@pytest.mark.parametrize("height", [{"altitude": 0}, {"altitude": 97000}, {"radius": 6700}])
def test_spice_reads_back_what_was_given(latitude, kind, height):
    date = Time("2017-02-03T04:05:06", scale="utc")  # a leap second after the epoch
    date.delta_ut1_utc = 0.0
    state = SYSTEM.state_over_earth(
        **{kind: latitude}, **height, **MOTION, time=SYSTEM.time_of(date)
    )
    axes = erfa.c2t06a(date.tt.jd1, date.tt.jd2, date.ut1.jd1, date.ut1.jd2, 0.0, 0.0)
    position, velocity = state.reshape(2, 3) @ axes.T
    radius, longitude, geocentric = spiceypy.reclat(position)
    _, geodetic, altitude = spiceypy.recgeo(position, *WGS84)
    assert (geodetic if "geodetic" in kind else geocentric) == pytest.approx(latitude, abs=1e-8)
    assert (radius if "radius" in height else altitude) == pytest.approx(*height.values(), abs=1e-6)
    north, west, up = spiceypy.twovec(position, 3, [0, 0, 1], 1) @ velocity
    speed, heading, climb = spiceypy.reclat([north, -west, up])
    found = [longitude, speed, climb, heading]
    assert found == pytest.approx(list(MOTION.values()), abs=1e-8 / math.cos(latitude))


def test_the_state_is_about_the_systems_centre():
    place = {"geodetic_latitude": 0.5, "altitude": 200, **MOTION}
    lunar = vmass.SolarSystem(SYSTEM.epoch, center="Moon")
    about_earth = lunar.state_over_earth(**place) - lunar.body_states(0)[0]
    assert about_earth == pytest.approx(SYSTEM.state_over_earth(**place), abs=1e-9)


def test_apollo_8_reaches_its_published_pericynthion():
    """From its state before the first midcourse correction, the mission's figure is 458.1 nmi."""
    system = vmass.SolarSystem("1968-12-21T23:50:59.5 UTC")
    angles = {"geodetic_latitude": -1.70, "longitude": -123.74}
    angles |= {"flight_path_angle": 73.82, "heading": 120.65}
    radians = {name: math.radians(angle) for name, angle in angles.items()}
    start = system.state_over_earth(**radians, altitude=52768.4 * NMI, speed=8187 * FOOT)
    forces = [vmass.Harmonics.of("Earth")]
    path = vmass.propagate(system, start, 3e5, forces=forces, until=("periapsis", "Moon"))
    assert path.events[-1].altitude / NMI == pytest.approx(458.1, abs=10)


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"altitude": 1}, "give geocentric_latitude or geodetic_latitude$"),
        ({"geodetic_latitude": 0, "geocentric_latitude": 0, "altitude": 1}, "not both"),
        ({"geodetic_latitude": 0}, "give altitude or radius$"),
        ({"geodetic_latitude": 0, "altitude": 1, "radius": 7e3}, "not both"),
        ({"geodetic_latitude": 9.92, "altitude": 1}, "radians"),
        ({"geodetic_latitude": 0, "altitude": 1, "flight_path_angle": 7.4}, "radians"),
        ({"geodetic_latitude": 0, "radius": 200}, "no place over the Earth"),
        ({"geodetic_latitude": 0, "altitude": 1, "speed": -1}, "negative"),
        ({"geodetic_latitude": 0, "altitude": np.nan}, "finite"),
        ({"geodetic_latitude": 0, "altitude": 1, "time": 1e10}, "outside de421"),
    ],
)
def test_what_is_no_start_is_refused(keywords, words):
    with pytest.raises(vmass.InputError, match=words):
        SYSTEM.state_over_earth(**MOTION | keywords)


def test_the_earth_must_be_among_the_bodies():
    system = vmass.SolarSystem(SYSTEM.epoch, bodies=["Mars"], center="Mars")
    with pytest.raises(vmass.InputError, match="must include the Earth"):
        system.state_over_earth(geodetic_latitude=0, altitude=1, **MOTION)


def test_apollo_11_flies_as_an_independent_conversion_does():
    """That gave 661 nmi, over the Fischer ellipsoid, which is 29 m larger than WGS 84."""
    system = vmass.SolarSystem("1969-07-16T16:22:13.03 UTC")
    angles = {"geocentric_latitude": 9.9204, "longitude": -164.8373}
    angles |= {"flight_path_angle": 7.367, "heading": 60.073}
    radians = {name: math.radians(angle) for name, angle in angles.items()}
    start = system.state_over_earth(
        **radians, altitude=1097229 * FOOT + 0.029, speed=35545.6 * FOOT
    )
    forces = [vmass.Harmonics.of("Earth")]
    path = vmass.propagate(system, start, 3e5, forces=forces, until=("periapsis", "Moon"))
    assert path.events[-1].altitude / NMI == pytest.approx(661, abs=1)
