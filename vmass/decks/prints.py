"""The numbers of a printout, gathered under names as the 1966 program writes them."""

from collections.abc import Callable
from dataclasses import dataclass, field

from legacy.common import Written

COMPONENTS = ("x", "y", "z", "resultant")

# What each FORMAT statement of PRINT shows, in order.
_BLOCKS = {
    411: ("time", "position", "velocity"),
    421: ("ephemeris_time", "earth_position", "earth_velocity", "moon_position", "moon_velocity"),
    431: ("position_from_earth", "velocity_from_earth", "position_from_moon", "velocity_from_moon"),
    441: (
        *("virtual_mass_position", "virtual_mass_velocity"),
        *("position_from_virtual_mass", "velocity_from_virtual_mass"),
        *("kepler_vector", "eccentricity_vector", "virtual_mass", "virtual_mass_rate"),
    ),
}
QUANTITIES = tuple(name for names in _BLOCKS.values() for name in names)
SCALARS = frozenset({"time", "ephemeris_time", "virtual_mass", "virtual_mass_rate"})

INPUT_STATEMENT = 652
BREAKDOWN_STATEMENT = 596
_CROSSING_STATEMENT = 6000
_ENDINGS = {
    4000: "stop_time",
    4010: "earth_impact",
    4020: "moon_impact",
    BREAKDOWN_STATEMENT: "atan_error",
}


@dataclass
class Print:
    """Everything that one call of PRINT showed."""

    problem: int
    reason: str
    """Why it was printed: "start", "interval", "axis_crossing", or how the problem ended."""
    values: dict[str, float | tuple[float, ...]] = field(default_factory=dict)

    @property
    def state(self) -> tuple[float, ...]:
        position, velocity = self.values["position"], self.values["velocity"]
        assert isinstance(position, tuple) and isinstance(velocity, tuple)
        return position[:3] + velocity[:3]

    @property
    def is_last(self) -> bool:
        return self.reason in _ENDINGS.values()


class PrintCollector:
    """A printer that hands over each print, as numbers, when its last block is written."""

    def __init__(self, receive: Callable[[Print], None]) -> None:
        self._receive = receive
        self._problem = 0
        self._last_block = 411
        self._reason = "start"
        self._print = Print(0, "start")

    def __call__(self, written: Written) -> None:
        if written.statement == INPUT_STATEMENT:
            self._begin_problem(written)
        elif written.statement == _CROSSING_STATEMENT:
            self._reason = "axis_crossing"
        elif written.statement in _ENDINGS:
            self._reason = _ENDINGS[written.statement]
        elif written.statement in _BLOCKS:
            self._add_block(written)

    def _begin_problem(self, written: Written) -> None:
        # The input page echoes the number of each block that will be printed.
        echoed = [int(item) for item in written.items if isinstance(item, str) and item.strip()]
        self._last_block = list(_BLOCKS)[max(echoed, default=0)]
        self._problem = int(written.items[-1])
        self._reason = "start"

    def _add_block(self, written: Written) -> None:
        if written.statement == 411:
            self._print = Print(self._problem, self._reason)
            self._reason = "interval"
        numbers = map(float, written.items)
        for name in _BLOCKS[written.statement]:
            self._print.values[name] = (
                next(numbers) if name in SCALARS else tuple(next(numbers) for _ in COMPONENTS)
            )
        if written.statement == self._last_block:
            self._receive(self._print)
