"""Where everything was between the prints, gathered from a running job for its picture."""

from collections.abc import Callable

from legacy.common import Common
from legacy.runtime.linker import Routine

Track = list[list[tuple[float, float]]]
"""At each of some steps, these pairs: four places as x and y, then the time and the virtual
mass's share of the whole mass."""
EARTH, MOON, VIRTUAL_MASS, SPACECRAFT, TIME_AND_GM = range(5)


class TrackCollector:
    """The `wrap` of a job. Hands over each problem's number and track as the problem ends.

    It keeps every nth step, and doubles n as needed to stay within `most_points`.
    """

    def __init__(self, receive: Callable[[int, Track], None], most_points: int) -> None:
        self._receive, self._most_points = receive, most_points
        self._begin()

    def __call__(self, name: str, routine: Routine) -> Routine:
        def vmass(C: Common) -> None:
            routine(C)
            if C.ITRAT != 1:
                self._add(C)

        def print_(C: Common) -> None:
            routine(C)
            if C.KOUNT < 0:
                self._receive(C.KL, [*self._kept, self._latest])
                self._begin()

        return {"VMASS": vmass, "PRINT": print_}.get(name, routine)

    def _begin(self) -> None:
        self._kept: Track = []
        self._latest: list[tuple[float, float]] = []
        self._stride, self._count = 1, 0

    def _add(self, C: Common) -> None:
        V, F = C.V.rows, C.F.rows
        cells = (F[1][1], F[1][2]), (F[5][1], F[5][2]), (V[6][2], V[6][3]), (V[2][2], V[2][3])
        unit = float(V[1][6])
        self._latest = [(float(x) * unit, float(y) * unit) for x, y in cells]
        self._latest.append((float(V[2][1]) / float(V[1][5]), float(V[6][1])))
        if self._count % self._stride == 0:
            self._kept.append(self._latest)
        self._count += 1
        if len(self._kept) == self._most_points:
            del self._kept[1::2]
            self._stride *= 2
