import array
import collections
import datetime
import inspect
import re
from decimal import Decimal
from fractions import Fraction

import astropy.units as u
import numpy as np
import pandas as pd
import pint
import pytest
from astropy.table import Column, MaskedColumn
from astropy.time import Time, TimeDelta
from astropy.utils.masked import Masked
from hypothesis import given
from hypothesis import strategies as st

import vmass
from cards.examples import example_bytes
from modern_port import checks
from modern_port.errors import InputError
from modern_port.forces import kinds

UNITS = pint.UnitRegistry(None)
for definition in ("meter = [length]", "radian = []", "degree = 0.017453292519943295 radian"):
    UNITS.define(definition)


class LikeUnyt(np.ndarray):
    units = "km"


class FloatWithUnit(float):
    unit = "h"


class LikeXarray:
    dims = ("time",)

    def __init__(self, data):
        self.data = data

    def __array__(self, dtype=None, copy=None):
        return np.asarray(self.data)


def boxed(*items):
    box = np.empty(len(items), object)
    for index, item in enumerate(items):
        box[index] = item
    return box


# Each dresses a number, or a list of any shape.
DRESSES = {
    "astropy": lambda x: x * u.km,
    "astropy angle": lambda x: x * u.deg,
    "astropy mask": lambda x: Masked(x, mask=True),
    "pint": lambda x: UNITS.Quantity(x, "meter"),
    "pint angle": lambda x: UNITS.Quantity(x, "degree"),
    "unyt": lambda x: np.array(x).view(LikeUnyt),
    "xarray": lambda x: LikeXarray(x * u.km),
    "mask": lambda x: np.ma.array(x, mask=True),
    "durations": lambda x: np.array(x).astype(int).astype("m8[ns]")[()],
    "dates": lambda x: np.array(x).astype(int).astype("M8[ns]")[()],
}
NO_NUMBERS = [
    *(dress(1.0) for dress in DRESSES.values()),
    5 * u.percent,
    FloatWithUnit(1.0),
    np.ma.masked,
    np.timedelta64(1, "h"),
    datetime.timedelta(hours=1),
    datetime.date(2026, 4, 3),
    datetime.datetime(2026, 4, 3),
    pd.Timedelta(1, "h"),
    pd.NA,
    pd.NaT,
    None,
    TimeDelta(1.0, format="sec"),
    Time(2461133.5, format="jd", scale="tdb"),
    np.complex128(1 + 1j),
]
NO_ARRAYS = [
    *(dress([1.0, 2.0]) for dress in DRESSES.values()),
    Column([1.0, 2.0], unit="km"),
    MaskedColumn([1.0, 2.0], mask=[False, True]),
    pd.Series([1.0, None], dtype="Float64"),
    pd.Series([1, None], dtype="Int64"),
    pd.array([1.0, None], dtype="Float64"),
    pd.Index([1.0, None], dtype="Float64"),
    pd.DataFrame({"x": [1.0, None]}, dtype="Float64"),
    pd.Series(pd.to_timedelta([1, 2], unit="h")),
    pd.date_range("2026-04-03", periods=2, tz="UTC"),
]
CONTAINERS = [lambda x: [x], lambda x: (x, x), lambda x: collections.deque([x]), boxed]


@pytest.mark.parametrize("check", [checks.real, checks.finite, checks.positive, checks.whole])
def test_a_dressed_number_is_refused(check):
    for value in NO_NUMBERS:
        with pytest.raises(InputError, match=r"^span must be"):
            check("span", value)


@given(st.lists(st.sampled_from(CONTAINERS), max_size=3))
def test_no_depth_hides_a_unit_or_a_mask(containers):
    for value in [*NO_NUMBERS, *([0.0, each] for each in NO_NUMBERS), *NO_ARRAYS]:
        for container in containers:
            value = container(value)
        with pytest.raises(InputError, match=r"^times must be .*: it (has|holds) "):
            checks.float_array("times", value)


def test_the_message_names_the_unit():
    with pytest.raises(InputError, match=r"it has a unit \(km / s\)"):
        checks.float_array("state", [[1, 2, 3] * u.km / u.s])


def test_a_list_that_holds_itself_is_refused():
    endless = []
    endless += [endless, endless]
    with pytest.raises(InputError, match="nested too deeply"):
        checks.float_array("times", endless)


@pytest.mark.parametrize(
    "values",
    [
        [1, 2.0],
        (Decimal(1), Fraction(4, 2)),
        [True, np.float16(2)],
        range(1, 3),
        array.array("d", [1, 2]),
        memoryview(array.array("d", [1, 2])),
        collections.deque([1, 2]),
        np.array([1, 2], ">f8"),
        np.array([1, 0, 2], np.uint8)[::2],
        boxed(1, Decimal(2)),
        np.ma.array([1.0, 2.0]),
        Column([1.0, 2.0]),
        [2, 4] * u.km / (2 * u.km),
        UNITS.Quantity([1.0, 2.0]),
        pd.Series([1.0, 2.0], index=["x", "y"]),
        pd.Series([1, 2], dtype="Int64"),
    ],
    ids=lambda values: type(values).__name__,
)
@pytest.mark.filterwarnings("error")
def test_plain_numbers_pass_in_any_container(values):
    found = checks.float_array("times", values)
    assert (type(found), found.dtype, found.tolist()) == (np.ndarray, np.float64, [1.0, 2.0])
    assert [checks.finite("t", value) for value in values] == [1.0, 2.0]


def test_nan_is_not_a_mask():
    assert np.isnan(checks.float_array("states", pd.Series([np.nan]))).all()


def test_an_array_comes_back_fresh_and_in_c_order():
    columns = np.asfortranarray(np.arange(6.0).reshape(2, 3))
    for values in (columns, pd.DataFrame(columns), np.ascontiguousarray(columns)):
        found = checks.float_array("states", values)
        assert found.flags.c_contiguous and not np.shares_memory(found, values)
        assert found.tolist() == [[0, 1, 2], [3, 4, 5]]


STATE = [0.5, 0.0, 0.0, 0.0, 0.9, 0.0]
CONIC = {"r0": [1.0, 0.0, 0.0], "v0": [0.0, 1.0, 0.0], "mu": 1.0}
PAIR = vmass.CircularPair(1.0, 1.0, 0.01)
FLIGHT = {"system": PAIR, "times": [0.1, 0.2], "t0": 0.0, "tolerance": 1e-9}
ROWS = {"states": [STATE, STATE], "times": [0.0, 1.0]}
DECK = {"path": "sample.deck", "max_steps": 100_000}
TURNING = {"body": 1, "spin": 1.0, "angle": 1.0}
ELEMENTS = "eccentricity inclination ascending_node argument_of_periapsis mean_anomaly".split()  # noqa: SIM905
# Good values for every argument that holds numbers.
SOLAR = (
    "&system kind='solar', epoch='2026-04-03' /\n&spacecraft periapsis=7e3, stop_time=9 /\n"
    "&burn time=1, delta_v=3*0 /"
)
CALLS = {
    "run_deck": DECK,
    "trace_deck": {**DECK, "steps": [1], "times": [0.1], "problem": 1},
    "write_trace": {**DECK, "target": "trace.csv", "steps": [1], "times": [0.1], "problem": 1},
    "check_port": {"timeout": 1.0},
    "diff": {"a": "1966", "b": "1966", "tolerance": 0.1, "absolute": 0.1, "pages": [4], "noise": 2},
    "verify": {"noise": 2, "tolerance": 0.1, "absolute": 0.1},
    "CircularPair": {"distance": 1, "rate": 1, "mass_ratio": 0.1, "phase": 1, "radii": [0.1, 0.1]},
    "KeplerBody": {"name": "Io", "gm": 1, "radius": 1, "semi_major_axis": 9}
    | dict.fromkeys(ELEMENTS, 0.1),
    "SolarSystem": {"epoch": "2026-04-03", "gm": {"Moon": 4900.0}, "radius": {"Moon": 1700.0}},
    "propagate": {**FLIGHT, "state": STATE},
    "propagate_many": {**FLIGHT, "states": [STATE, STATE], "workers": 1},
    "propagate_bodies": {"gms": [1.0, 0.0], "states": [[0.0] * 6, STATE], "radii": [0.1, 0.0]}
    | {"times": [0.0, 1.0], "t0": 0.0, "tolerance": 1e-9},
    "jacobi_constant": {"system": PAIR, **ROWS},
    "virtual_mass": {"system": PAIR, **ROWS},
    "kepler": {**CONIC, "dt": 1.0},
    "time_of_flight": {**CONIC, "angle": 1.0},
    "transfer_angle": {**CONIC, "angle": [1.0, 2.0]},
    "free_return": {"speed": 10.848, "altitude": 300.0},
    "target": {"system": PAIR, "state": STATE, "t0": 0.0, "tolerance": 1e-9, "time": 1.0}
    | {"position": [0.5, 0.5, 0.0], "body": 1, "distance": 0.2, "within": 2.0, "inclination": 1.0}
    | {"forces": (vmass.Burn(0.1, [0, 0, 0]),), "burn": 0},
    "read_scenarios": {"source": "solar.nml", "tolerance": 1e-9, "stop": 9.0, "interval": 1.0}
    | {"gravity": 2, "sunlight": 1e-8, "problem": 1},
    "Elements": {"gm": 1, "periapsis": 1} | dict.fromkeys(ELEMENTS, 0.1),
    "periodic_orbit": {"pair": PAIR, "state": STATE, "period": 1.0, "tolerance": 1e-9},
    "Harmonics": {**TURNING, "radius": 1.0, "c": np.eye(3).tolist(), "s": np.eye(3).tolist()},
    "PointMasses": {**TURNING, "offsets": [[0.1, 0.0, 0.0]], "shares": [0.1]},
    "Sunlight": {"acceleration": 1e-11},
    "Thrust": {"acceleration": [1, 0, 0], "start": 0, "stop": 1, "body": 1, "exhaust_speed": 9},
    "Burn": {"time": 1.0, "delta_v": [1.0, 0.0, 0.0], "body": 1},
}
ALTERNATIVES = {"read_scenarios": {"times"}, "Elements": {"semi_major_axis", "true_anomaly"}}
METHODS = {
    "body_states": {"times": [0.0, 1.0]},
    "to_rotating": ROWS,
    "to_inertial": ROWS,
    "dates": {"times": [0.0, 1.0], "digits": 3},
    "state_over_earth": dict.fromkeys(["geodetic_latitude", "longitude", "altitude", "time"], 0.1)
    | dict.fromkeys(["speed", "flight_path_angle", "heading"], 0.1),
}


def spoilt(good):
    """`good`, dressed as a whole and then in its last part, at each depth."""
    if isinstance(good, dict):
        yield from ({key: bad} for key in good for bad in spoilt(good[key]))
    elif isinstance(good, list | int | float):
        yield from (dress(good) for dress in DRESSES.values())
        if isinstance(good, list):
            yield from ([*good[:-1], bad] for bad in spoilt(good[-1]))
        else:
            yield from (np.ma.masked, pd.NA, datetime.timedelta(good))


def assert_refuses_all(call, arguments):
    for key, good in arguments.items():
        for bad in spoilt(good):
            with pytest.raises(vmass.Error, match=r": it (has|holds) "):
                call(**arguments | {key: bad})


def numeric_parameters(call):
    return {
        name
        for name, parameter in inspect.signature(call).parameters.items()
        if re.search(r"\b(float|int|ArrayLike)\b", str(parameter.annotation))
        and "Callable" not in str(parameter.annotation)
        and name != "until"
    }


def is_only_returned(public):
    """Errors and results hold what we put in them."""
    is_force = isinstance(public, type) and issubclass(public, kinds.Force)
    return isinstance(public, type) and not is_force and not hasattr(public, "__post_init__")


@pytest.mark.parametrize("name", sorted({*vmass.__all__, *CALLS}))
def test_every_public_call_refuses_units_and_masks(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "sample.deck").write_bytes(example_bytes("sample"))
    (tmp_path / "solar.nml").write_text(SOLAR)
    public = getattr(vmass if name in vmass.__all__ else kinds, name)
    if name in CALLS or not is_only_returned(public):
        arguments = CALLS.get(name, {})
        missing = numeric_parameters(public) - set(arguments) - ALTERNATIVES.get(name, set())
        assert not missing, "give CALLS a good value for each"
        assert_refuses_all(public, arguments)
    else:
        assert not name.islower()


def test_the_other_forms_of_elements_refuse_them():
    assert_refuses_all(vmass.Elements, {"gm": 1, "semi_major_axis": 1, "true_anomaly": 0.1})
    assert_refuses_all(vmass.Elements.of, {"state": STATE, "gm": 1})


def test_a_scenarios_times_refuse_them(tmp_path):
    (tmp_path / "solar.nml").write_text(SOLAR)
    assert_refuses_all(vmass.read_scenarios, {"source": tmp_path / "solar.nml", "times": [1.0]})


def test_until_refuses_them():
    def fly(body, distance):
        vmass.propagate(**CALLS["propagate"], until=("distance", body, distance))

    assert_refuses_all(fly, {"body": 1, "distance": 0.5})


@pytest.mark.parametrize("name", METHODS)
def test_every_method_of_a_system_refuses_them(name):
    assert_refuses_all(getattr(vmass.SolarSystem("2026-04-03"), name), METHODS[name])


def test_a_memoryview_is_read_as_its_array():
    pair, states = vmass.CircularPair(1, 1, 0.01), np.array([[0.5, 0, 0, 0, 1, 0]] * 2)
    flown = [vmass.propagate_many(pair, given, 1).states for given in (states, memoryview(states))]
    assert np.array_equal(*flown)
    table = np.tril(np.full((3, 3), 1e-3))
    assert vmass.Harmonics(0, 1, memoryview(table)) == vmass.Harmonics(0, 1, table)
    with pytest.raises(vmass.InputError, match="complex"):
        vmass.propagate_many(pair, memoryview(states + 0j), 1)
    with pytest.raises(vmass.InputError, match="state must be x, y, z"):
        vmass.propagate(pair, memoryview(states), 1)
