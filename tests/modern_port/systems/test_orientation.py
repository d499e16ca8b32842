import erfa
import numpy as np
import pytest
import spiceypy
from astropy.time import Time

from modern_port.systems.dates import Epoch
from modern_port.systems.orientation import _ELEMENTS, orientation
from vmass import Harmonics, SolarSystem, propagate

DATE = "2026-04-03T06:00:00"
EPOCH = Epoch.parse(DATE)
SINCE_J2000 = (2461133.75 - 2451545) * 86400
TIMES = np.array([0.0, 1e4, -3e6, 2e8])
NUMBERS = {name: spiceypy.bodn2c(name) for name in _ELEMENTS}


def to_body(name, epoch, times):
    matrices, spin = orientation(name, epoch, times)
    return erfa.rz(spin * times, matrices)


@pytest.fixture
def by_spice(tmp_path):
    def turned(name, **constants):
        """The Moon's axes are the principal ones, as NAIF's moon_080317.tf relates them."""
        lines = [
            f"{key} = (\n" + "".join(f"{value:.17E}\n" for value in np.ravel(values)) + ")"
            for key, values in constants.items()
            if np.size(values)
        ]
        (path := tmp_path / "body.tpc").write_text(
            "\n".join(["KPL/PCK", r"\begindata", *lines, ""])
        )
        spiceypy.furnsh(str(path))
        axes = np.array([spiceypy.pxform("J2000", f"IAU_{name}", SINCE_J2000 + t) for t in TIMES])
        angles = np.radians([67.92, 78.56, 0.30]) / 3600 * (name == "Moon")
        return spiceypy.eul2m(*angles, 3, 2, 1) @ axes

    yield turned
    spiceypy.kclear()


@pytest.mark.parametrize(("name", "number"), NUMBERS.items())
def test_the_elements_mean_what_they_do_to_spice(by_spice, name, number):
    elements = _ELEMENTS[name]
    waves = np.reshape(elements.waves, (-1, 5))
    constants = {
        f"BODY{number}_POLE_RA": [*elements.right_ascension, 0],
        f"BODY{number}_POLE_DEC": [*elements.declination, 0],
        f"BODY{number}_PM": [*elements.meridian, elements.meridian_per_day_squared],
        f"BODY{number // 100}_NUT_PREC_ANGLES": waves[:, :2],
        f"BODY{number}_NUT_PREC_RA": waves[:, 2],
        f"BODY{number}_NUT_PREC_DEC": waves[:, 3],
        f"BODY{number}_NUT_PREC_PM": waves[:, 4],
    }
    assert to_body(name, EPOCH, TIMES) == pytest.approx(by_spice(name, **constants), abs=1e-9)


def test_mars_agrees_with_the_iau_2000_elements_of_the_earlier_gravity_fields(by_spice):
    expected = by_spice(  # from the PDS label of GGM1041C
        "Mars",
        BODY499_POLE_RA=[317.68143, -0.1061, 0],
        BODY499_POLE_DEC=[52.8865, -0.0609, 0],
        BODY499_PM=[176.63, 350.89198226, 0],
    )
    assert to_body("Mars", EPOCH, TIMES) == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize("date", [DATE, "2016-12-31T20:00:00", "1990-07-01T00:00:00"])
def test_the_earth_agrees_with_the_full_iau_2006_model(date):
    start = Time(date, scale="utc")
    start.delta_ut1_utc = 0.0
    tt, ut1, days = start.tt, start.ut1, TIMES / 86400
    expected = erfa.c2t06a(tt.jd1, tt.jd2 + days, ut1.jd1, ut1.jd2 + days, 0.0, 0.0)
    assert to_body("Earth", Epoch.parse(start), TIMES) == pytest.approx(expected, abs=1e-8)


def test_the_moon_faces_the_kernels_earth_on_average():
    times = np.arange(0, 6 * 365.25) * 86400  # the librations beat in six years
    earth = SolarSystem(DATE, center="Moon").body_states(times)[:, 0, :3]
    seen = erfa.rxp(to_body("Moon", EPOCH, times), earth)
    angles = np.degrees(erfa.c2s(seen))
    assert np.abs(angles).max() < 8.2
    assert np.abs(angles.mean(axis=1)).max() < 0.05


def test_a_day_in_a_low_lunar_orbit_agrees_with_the_kernels_own_principal_axes():
    """The end is that of DOP853 with the field on MOON_PA. On mean-Earth axes it is 31 m away."""
    system = SolarSystem("2026-04-03 TDB", center="Moon", bodies="Moon")
    path = propagate(system, [1838, 0, 0, 0, 1.6333, 0], 86400, forces=[Harmonics.of("Moon")])
    assert np.linalg.norm(path.states[0, :3] - [289.47037, 1819.19418, 5.65102]) < 0.003
