import gc
import pickle
from itertools import pairwise

import numpy as np
import pytest
import spiceypy
from hypothesis import given, settings
from hypothesis import strategies as st
from spiceypy.utils.exceptions import SpiceSPKINSUFFDATA

import vmass
from modern_port.systems.spk import default_kernel
from tests.modern_port import cases
from tests.modern_port.cases import miss
from tests.modern_port.systems.kernels import (
    DAY,
    EARTH_AND_MOON,
    J2000,
    Part,
    cut,
    loaded,
    subset,
    write,
)
from vmass import SolarSystem

GEOSTATIONARY = [42164, 0, 0, 0, 3.07, 0]


def moon_by_spice(time):
    return spiceypy.spkgeo(301, time, "J2000", 399)[0]


@st.composite
def parts(draw):
    start, length = draw(st.integers(-8, 8)), draw(st.integers(1, 6))
    body, center = draw(st.sampled_from([(301, 3), (301, 399), (301, 0), (399, 3), (3, 0)]))
    options = draw(st.tuples(st.integers(-99, 99), st.sampled_from([1.5, 4]), st.integers(2, 3)))
    return Part(body, start, start + length, center, *options)


@settings(max_examples=40)
@given(st.lists(st.lists(parts(), min_size=1, max_size=4), min_size=1, max_size=3))
def test_any_pile_of_segments_gives_what_spice_does(tmp_path_factory, files):
    folder = tmp_path_factory.mktemp("pile")
    files = [*files, [Part(301, -0.25, 0.25), Part(399, -0.25, 0.25)]]
    paths = [write(folder / f"{number}.bsp", file) for number, file in enumerate(files)]
    system = SolarSystem(J2000, bodies=EARTH_AND_MOON, kernel=paths)
    with loaded(*paths):
        for time in np.arange(-9, 15, 0.5) * DAY:  # every seam, and a time between each two
            try:
                expected = moon_by_spice(time)
            except SpiceSPKINSUFFDATA:
                with pytest.raises(vmass.Error, match=r"outside|in a gap"):
                    system.body_states(time)
            else:
                assert system.body_states(time)[1] == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("spans", [[(-100, 10), (10, 100)], [(10, 100), (-100, 10)]])
def test_a_flight_crosses_a_seam_as_if_there_were_none(tmp_path, spans):
    whole = subset(tmp_path / "two.bsp", *spans)
    for kernel in (whole, cut(whole, tmp_path / "excerpt.bsp", 2451540.0, 2451590.0)):
        system = pickle.loads(pickle.dumps(SolarSystem(J2000, kernel=kernel)))
        gc.collect()
        (end,) = vmass.propagate(system, GEOSTATIONARY, [12 * DAY]).states
        assert end[:3] == pytest.approx([36019.1174, 21887.1365, -26.1424], abs=1e-4)
        back = vmass.propagate(system, end, [10 * DAY, 0.0], t0=12 * DAY).states
        assert miss(back[1], GEOSTATIONARY) < 1e-4
        on = vmass.propagate(system, back[0], [0.0, 12 * DAY], t0=10 * DAY).states
        assert miss(on, [GEOSTATIONARY, end]) < 1e-4


@pytest.mark.parametrize("days", [(0, 1, 2, 3), (3, 2, 1, 0)])
@pytest.mark.parametrize("beside_the_moon", [False, True])
def test_a_flight_feels_a_later_file_from_seam_to_seam(tmp_path, days, beside_the_moon):
    paths = [default_kernel(), write(tmp_path / "moon.bsp", [Part(301, 1, 2, 399, shift=300)])]
    system = SolarSystem(J2000, bodies=EARTH_AND_MOON, kernel=paths)
    gms, times = np.array(system.gms), np.array(days) * DAY
    with loaded(*paths):
        start = np.array([2e5, 0, 0, 0, 1.2, 0.5])
        if beside_the_moon:
            start = moon_by_spice(times[0]) + np.array([0, 0, 2e4, 0.5, 0, 0])
        state = start
        for span in pairwise(times):

            def acceleration(time, position, span=span):
                moon = moon_by_spice(np.clip(time, min(span) + 1e-7, max(span) - 1e-7))[:3]
                fall = cases.pull(gms[1:], moon[None], np.zeros(3))
                return cases.pull(gms, np.array([np.zeros(3), moon]), position) - fall

            state = cases.integrate(acceleration, state, span).y[:, -1]
    assert miss(vmass.propagate(system, start, times[-1:], t0=times[0]).states, state) < 1e-4


@pytest.mark.parametrize("seam", [0, 2])
def test_an_interval_may_be_a_single_instant(tmp_path, seam):
    # At the seam itself, the Earth's earlier segment wins and the Moon's later one.
    early, late = (seam - 4, seam), (seam, seam + 4)
    parts = [Part(399, *late), Part(399, *early), Part(301, *early), Part(301, *late)]
    cut_up, whole = (
        SolarSystem(J2000, bodies=EARTH_AND_MOON, kernel=kernel)
        for kernel in (write(tmp_path / "a.bsp", parts), None)
    )
    times = (seam + np.array([-1, 0, 1])) * DAY
    for t0 in times:
        paths = [vmass.propagate(one, GEOSTATIONARY, times, t0) for one in (cut_up, whole)]
        assert miss(paths[0].states, paths[1].states) < 1e-5
        assert paths[0].steps < paths[1].steps + 6
        events = ([event.time for event in path.events if event.time != t0] for path in paths)
        assert next(events) == pytest.approx(next(events), abs=1e-2)


def test_a_gap_is_named_and_never_crossed(tmp_path):
    system = SolarSystem(J2000, kernel=subset(tmp_path / "gap.bsp", (-9.5, 10), (20.5, 99.5)))
    words = (
        "in a gap in gap.bsp, which covers 1999-12-23 to 2000-01-11T12:00:00 and "
        "2000-01-22 to 2000-04-10 TDB, or t = -820800 to 864000 and 1771200 to 8596800 s$"
    )
    for ask in (
        lambda: system.body_states([0, 15 * DAY]),
        lambda: vmass.propagate(system, GEOSTATIONARY, [30 * DAY]),
        lambda: vmass.propagate(system, GEOSTATIONARY, [0.0], t0=30 * DAY),
        lambda: vmass.propagate_many(system, [GEOSTATIONARY], [-DAY, 30 * DAY]),
    ):
        with pytest.raises(vmass.Error, match=words):
            ask()
    with pytest.raises(vmass.Error, match=r"the epoch 2000-01-15T00:00:00 TDB is in a gap"):
        SolarSystem("2000-01-15", kernel=system.kernel)
    for t0, end in ((8 * DAY, 10 * DAY), (22 * DAY, 20.5 * DAY)):
        paths = [vmass.propagate(s, GEOSTATIONARY, [end], t0) for s in (system, SolarSystem(J2000))]
        assert miss(paths[0].states, paths[1].states) < 1e-5


@pytest.mark.parametrize(
    ("later", "words"),
    [
        ([Part(399, 4, 8)], "it does not give the position of Moon"),
        ([Part(399, 4, 8), Part(301, 4, 8, frame="ECLIPJ2000")], "body 301 is of SPK type 2 in"),
    ],
)
def test_a_message_says_what_a_time_lacks(tmp_path, later, words):
    kernel = write(tmp_path / "a.bsp", [Part(301, -4, 4), Part(399, -4, 4), *later])
    system = SolarSystem(J2000, bodies=EARTH_AND_MOON, kernel=kernel)
    with pytest.raises(vmass.Error, match=f"covers these bodies from 1999-12-28T12.*time {words}"):
        system.body_states(6 * DAY)
    with pytest.raises(vmass.Error, match=r"a\.bsp: it does not give the position of Sun$"):
        SolarSystem(J2000, bodies=["Earth", "Moon", "Sun"], kernel=kernel)


@pytest.mark.parametrize(
    ("targets", "center", "lost"),
    [
        ([301], "Earth", "Earth"),
        ([399], "Moon", "Moon"),
        ([301, 399], "barycenter", "the center, "),
    ],
)
def test_a_missing_centre_is_the_one_named(tmp_path, targets, center, lost):
    kernel = write(tmp_path / "a.bsp", [Part(target, -4, 4) for target in targets])
    with pytest.raises(vmass.Error, match=f"does not give the position of {lost}"):
        SolarSystem(J2000, bodies=EARTH_AND_MOON, center=center, kernel=kernel)


def test_a_ring_of_centres_is_refused(tmp_path):
    kernel = write(tmp_path / "ring.bsp", [Part(301, -4, 4, 399), Part(399, -4, 4, 301)])
    with pytest.raises(vmass.Error, match="does not give the position of Earth and Moon"):
        SolarSystem(J2000, bodies=EARTH_AND_MOON, kernel=kernel)
