"""One thread's `Flight` record, and the arrays that it points to."""

import math
from functools import cached_property
from typing import Any

import numpy as np

from modern_port.checks import Floats
from modern_port.integrator import chebyshev, ellipses, frames, transitions
from modern_port.integrator.events import MOST_PER_BODY
from modern_port.integrator.tables import (
    BODY,
    CHEBYSHEV,
    EVENT_COLUMNS,
    PLANE,
    SEGMENT,
    Flight,
    Model,
)
from modern_port.simd.lanes import WIDTH
from modern_port.simd.records import aligned, pointer_to

_SPARE_EVENT_ROWS = 512
_IDENTITY_AND_ZEROS = np.eye(7, 6)


def with_hooks(segments: Any) -> Any:
    """A copy with the hooks that each kind needs, which are compiled now if they must be."""
    copy = aligned(len(segments), SEGMENT)
    copy[:] = segments
    is_series = copy["kind"] == CHEBYSHEV
    for chosen, kind in (is_series, chebyshev), (copy["eccentricity"] > 0, ellipses):
        if chosen.any():
            copy["place"][chosen], copy["follow"][chosen] = kind.place.address, kind.follow.address
    return copy


class Workspace:
    def __init__(self, model: Model, spin: float) -> None:
        self.flight = aligned(1, Flight.dtype)
        self.ephemeris = self.flight["frame_ephemeris"]
        """For placing the bodies between flights."""
        self.events = np.empty(
            (MOST_PER_BODY * len(model.bodies) + _SPARE_EVENT_ROWS, EVENT_COLUMNS)
        )
        self.has_rotating_frame = False
        self.attached: list[Any] = []
        """Keeps alive what the flight's forces point at."""
        self._extras = [
            self.flight[name].view(np.uint8) for name in ("forces", "until", "transitions")
        ]
        self.transitions = self.flight[0]["transitions"]
        self._until = self.flight["until"][["kind", "index", "level", "measure_height"]]
        self._kept: list[Any] = []
        self._set_ephemeris(self.ephemeris, model, spin)
        self.bodies = self._set_ephemeris(self.flight["ephemeris"], model, spin)
        self.flight["events"] = pointer_to(self.events)
        self.flight["integration_matrix"] = self._keep(
            aligned(WIDTH * WIDTH, float).reshape(WIDTH, WIDTH)
        )
        self.flight["one_state"] = self._keep(np.empty((1, 6)))

    def enable_rotating_frame(self) -> None:
        self.flight["convert"], self.has_rotating_frame = frames.convert.address, True

    def stop_at(self, kind: int, index: int, level: float) -> None:
        """Set the next flight's `Until`."""
        hook = frames.measure_height.address if kind == PLANE else 0
        self._until[0] = kind, index, level, hook

    def enable_transitions(self, rows: Floats) -> None:
        """Have the next flight fill `rows` with its transition matrices, transposed."""
        record, columns_and_peaks, fields = self._transition_fields
        columns_and_peaks[:] = _IDENTITY_AND_ZEROS
        record[0] = (*fields, (rows.ctypes.data, 6 * len(rows)))

    @cached_property
    def _transition_fields(self) -> tuple[Any, Floats, tuple[Any, ...]]:
        """Those that every flight sets alike, so that one assignment sets them all."""
        columns_and_peaks = np.empty((7, 6))
        at_nodes = aligned(transitions.NODE_ROWS * 3 * WIDTH, float).reshape(-1, 3, WIDTH)
        fields = {
            "advance": transitions.advance.address,
            "substep": 1.0,
            "columns": pointer_to(columns_and_peaks[:6]),
            "peaks": pointer_to(columns_and_peaks[6]),
            "at_nodes": self._keep(at_nodes),
        }
        return self.flight["transitions"][[*fields, "rows"]], columns_and_peaks, (*fields.values(),)

    def detach(self) -> None:
        """Forget the forces, the `until` and the transitions of the latest flight."""
        for part in self._extras:
            part.fill(0)
        self.attached.clear()

    def change_frame(self, times: Floats, states: Floats, count: int, way: int) -> None:
        """Convert `count` states at each time, in place. Both arrays are doubles in C order."""
        if (half := len(times) // 2) > frames.TIMES_AT_ONCE:  # in parts, so that Ctrl-C is heard
            rows = states.reshape(len(times), -1)
            self.change_frame(times[:half], rows[:half], count, way)
            self.change_frame(times[half:], rows[half:], count, way)
        else:
            frames.change_frame.call(
                self.ephemeris, frames.convert.address, times, states, count, way
            )

    def _keep(self, items: Any) -> tuple[int, int]:
        self._kept.append(items)
        return pointer_to(items)

    def _set_ephemeris(self, ephemeris: Any, model: Model, spin: float) -> Any:
        bodies = aligned(len(model.bodies), BODY)
        bodies[:] = model.bodies
        bodies["index"] = np.arange(len(bodies))
        order = np.argsort(model.segments["opens"], kind="stable")
        segments = with_hooks(model.segments[order])
        weights = np.array(model.weights[order], float, order="C")
        for segment, row in zip(segments, weights, strict=True):
            segment["weights"] = self._keep(row)
        ephemeris["bodies"], ephemeris["all_segments"] = self._keep(bodies), self._keep(segments)
        ephemeris["spin"] = spin
        if not len(segments):
            ephemeris["opens"], ephemeris["closes"] = -math.inf, math.inf
            ephemeris["longest_step"] = math.inf
        return bodies
