"""The ways in which the printed pages repeat themselves. None of them steps a trajectory."""

from collections.abc import Iterator
from typing import NamedTuple

from golden.audit.intervals import Key, Printed, Sine, Square, Term, between, exactly

_PAGES = range(2, 20)
_RADIANS_PER_DEGREE = 0.017453292519943295
# Hours that the two clocks can drift apart: 9586 steps, each chopped in its last bit.
_CLOCK_DRIFT = 2e-10
_ZERO, _ONE = exactly(0), exactly(1)

_VECTORS = (
    *("position", "velocity"),
    *("earth_position", "earth_velocity", "moon_position", "moon_velocity"),
    *("position_from_earth", "velocity_from_earth", "position_from_moon", "velocity_from_moon"),
    *("vm_position", "vm_velocity", "position_from_vm", "velocity_from_vm"),
    *("kepler", "eccentricity"),
)

_EPOCH, _RATE, _DISTANCE, _MOON_SHARE = (
    Printed(1, name) for name in ("epoch", "rate", "distance", "mass_ratio")
)


class Rule(NamedTuple):
    """A named equation: `left` equals `right`."""

    name: str
    left: Term
    right: Term

    @property
    def keys(self) -> tuple[Key, ...]:
        return tuple(dict.fromkeys(self.left.keys + self.right.keys))


class _Row(NamedTuple):
    x: Term
    y: Term
    z: Term
    length: Term

    def dot(self, other: "_Row") -> Term:
        return self.x * other.x + self.y * other.y + self.z * other.z


def _row(page: int, name: str) -> _Row:
    return _Row(*(Printed(page, f"{name}.{part}") for part in _Row._fields))


def all_rules() -> list[Rule]:
    """Every rule, the plainest first."""
    rules = [*_prose(), *_first_page()]
    for page in _PAGES:
        for group in (_times, _plane, _resultants, _differences, _circles, _orbit):
            rules.extend(group(page))
    return rules


def _prose() -> Iterator[Rule]:
    """Numbers that the report's text gives, in its section on the sample problem."""
    yield Rule("prose", Printed(1, "print_interval"), exactly(5))
    yield Rule("prose", Printed(1, "stop_time"), exactly(70.4))
    # The text may have cut a number short or rounded it.
    yield Rule("prose", Printed(3, "time"), between(0.0029009105, 0.002900912))
    yield Rule("prose", Printed(18, "time"), between(70.3387485765, 70.338748578))
    yield Rule("prose", Printed(19, "time"), between(70.40006459476, 70.40006459484))


def _first_page() -> Iterator[Rule]:
    """Page 2 starts from the cards that page 1 echoes, and nothing on it is a step stale."""
    yield Rule("echo", Printed(2, "time"), Printed(1, "time"))
    for name in ("position", "velocity"):
        for axis in range(3):
            yield Rule("echo", _row(2, name)[axis], _row(1, name)[axis])
        yield from _difference(2, name, "vm")


def _times(page: int) -> Iterator[Rule]:
    time = Printed(page, "time")
    if 4 <= page <= 17:
        intervals = exactly(page - 3) * Printed(1, "print_interval")
        yield Rule("interval", time, Printed(1, "time") + intervals)
    drift = between(-_CLOCK_DRIFT, _CLOCK_DRIFT) if page > 3 else _ZERO
    yield Rule("clock", Printed(page, "ephemeris_time"), _EPOCH + time + drift)


def _plane(page: int) -> Iterator[Rule]:
    """The Earth, the Moon and the virtual mass between them keep to the plane z = 0."""
    for body in ("earth", "moon", "vm"):
        for name in ("position", "velocity"):
            yield Rule("plane", _row(page, f"{body}_{name}").z, _ZERO)


def _resultants(page: int) -> Iterator[Rule]:
    for name in _VECTORS:
        x, y, z, length = _row(page, name)
        yield Rule("resultant", length, between(0, 1e38))
        yield Rule("resultant", Square(length), Square(x) + Square(y) + Square(z))


def _differences(page: int) -> Iterator[Rule]:
    for name in ("position", "velocity"):
        for body in ("earth", "moon"):
            yield from _difference(page, name, body)


def _difference(page: int, name: str, body: str) -> Iterator[Rule]:
    rows = (_row(page, row) for row in (name, f"{name}_from_{body}", f"{body}_{name}"))
    for inertial, relative, origin in list(zip(*rows, strict=True))[:3]:
        yield Rule("difference", inertial, relative + origin)


def _circles(page: int) -> Iterator[Rule]:
    """The Earth and the Moon go round their barycentre at the rate on the EFEMERIS card."""
    earth, moon = _row(page, "earth_position"), _row(page, "moon_position")
    turning = _RATE * exactly(_RADIANS_PER_DEGREE)
    angle = _RATE * Printed(page, "ephemeris_time")
    yield Rule("radius", earth.length + moon.length, _DISTANCE)
    yield Rule("radius", earth.length, _MOON_SHARE * _DISTANCE)
    yield Rule("radius", moon.length, (_ONE - _MOON_SHARE) * _DISTANCE)
    for on_earth, on_moon in ((earth.x, moon.x), (earth.y, moon.y)):
        yield Rule("balance", on_earth * (_MOON_SHARE - _ONE), on_moon * _MOON_SHARE)
    for body, position in (("earth", earth), ("moon", moon)):
        velocity = _row(page, f"{body}_velocity")
        yield Rule("speed", velocity.length, turning * position.length)
        yield Rule("speed", _ZERO - velocity.x, turning * position.y)
        yield Rule("speed", velocity.y, turning * position.x)
    yield Rule("angle", moon.x, moon.length * Sine(angle + exactly(90)))
    yield Rule("angle", moon.y, moon.length * Sine(angle))
    virtual_mass = _row(page, "vm_position")
    yield Rule("line", virtual_mass.x * moon.y, virtual_mass.y * moon.x)


def _orbit(page: int) -> Iterator[Rule]:
    """The last four vectors of a page all describe one conic about the virtual mass."""
    r, v, k, e = (_row(page, name) for name in _VECTORS[-4:])
    yield Rule("kepler", k.x + r.z * v.y, r.y * v.z)
    yield Rule("kepler", k.y + r.x * v.z, r.z * v.x)
    yield Rule("kepler", k.z + r.y * v.x, r.x * v.y)
    # e + r/|r| is a multiple of k x v, so it is square to both.
    yield Rule("eccentricity", e.dot(k), _ZERO)
    yield Rule("eccentricity", e.dot(v) * r.length + r.dot(v), _ZERO)
