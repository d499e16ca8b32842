"""One orbit's states after some times or angles, as rows of text, CSV or JSON.

Nothing here loads numpy or numba until it is needed.
"""

import csv
import json
import math
from collections.abc import Sequence
from typing import Any, TextIO, cast

from modern_port.conics.auto import many_digits
from modern_port.conics.outcomes import ConicError

Row = dict[str, float | list[float]]

# For this many times, decimal arithmetic is done before numba would have loaded.
_FEW_TIMES = 200


def needs_numba(times: Sequence[float], method: str) -> bool:
    return method != "auto" or len(times) > _FEW_TIMES


def rows_by_time(
    r0: Sequence[float], v0: Sequence[float], times: Sequence[float], mu: float, method: str
) -> list[Row]:
    states: list[tuple[list[float], list[float]]] = []
    if needs_numba(times, method):
        from modern_port.conics.two_body import kepler

        positions, velocities = kepler(r0, v0, times, mu, method)
        states += zip(positions.tolist(), velocities.tolist(), strict=True)
    else:
        try:
            for dt in times:
                states.append(many_digits.propagate(r0, v0, dt, mu))
        except ConicError as error:
            raise ConicError(error.outcome, (len(states),)) from None
    return [{"dt": dt, "r": r, "v": v} for dt, (r, v) in zip(times, states, strict=True)]


def rows_by_angle(
    r0: Sequence[float], v0: Sequence[float], degrees: Sequence[float], mu: float, method: str
) -> list[Row]:
    from modern_port.conics.two_body import transfer_angle

    ends = transfer_angle(r0, v0, [math.radians(angle) for angle in degrees], mu, method)
    positions, velocities, times = (cast(Any, end).tolist() for end in ends)
    return [
        {"angle_deg": angle, "dt": dt, "r": r, "v": v}
        for angle, r, v, dt in zip(degrees, positions, velocities, times, strict=True)
    ]


def _as_list(value: float | list[float]) -> list[float]:
    return value if isinstance(value, list) else [value]


def _write_text(rows: Sequence[Row], stream: TextIO) -> None:
    width = max(map(len, rows[0]))
    for index, row in enumerate(rows):
        stream.write("\n" if index else "")
        for name, value in row.items():
            print(name.ljust(width), *_as_list(value), sep="  ", file=stream)


def _write_csv(rows: Sequence[Row], stream: TextIO) -> None:
    table = csv.writer(stream, lineterminator="\n")
    table.writerow([*list(rows[0])[:-2], "x", "y", "z", "vx", "vy", "vz"])
    table.writerows([x for value in row.values() for x in _as_list(value)] for row in rows)


def _write_json(rows: Sequence[Row], stream: TextIO) -> None:
    states = ",\n".join(map(json.dumps, rows))
    stream.write(f'{{"format": "virtual-mass kepler", "version": 1, "states": [\n{states}\n]}}\n')


WRITERS = {"text": _write_text, "csv": _write_csv, "json": _write_json}
