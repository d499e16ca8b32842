"""What a body's gravity has beyond that of a point: harmonics, or masses fixed in it."""

import os
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from modern_port.checks import Floats, check_path, finite, plain, positive, whole
from modern_port.errors import InputError
from modern_port.forces import known_fields
from modern_port.forces.base import Force, checked_body, finite_array
from modern_port.forces.gravity_files import HIGHEST_DEGREE, read_field
from modern_port.public import public

_BEYOND_BUILT_IN = "; Harmonics.read goes higher, as does file in a namelist"


@public
@dataclass(frozen=True, eq=False, init=False, repr=False)
class Harmonics(Force):
    """The gravity field of `body`, an index or a name, as a series of spherical harmonics.

    `c[n, m]` and `s[n, m]` are the fully normalised coefficients of degree n and order m, with
    no Condon-Shortley sign, so that `c[2, 0]` is -J2 / sqrt(5). Rows may be ragged or short, and
    what is left out is zero. Degrees 0 and 1 are ignored, and the highest is 360. `radius` is
    the series' reference radius, in the system's units. The GM is the body's. Several
    `Harmonics` of one body are summed, with a warning if they share a term.

    Each step leaves out the degrees that pull by less than 1e-4 of the tolerance, and is short
    enough to resolve those that pull by more than the tolerance.

    In a `SolarSystem` the body turns as the IAU says, and `spin` and `angle` must be left out.
    Elsewhere it turns about +z, with its own x axis at `angle + spin * t` radians.

    Raises `InputError` for a bad value, and for a coefficient whose order is above its degree.
    """

    body: int | str
    radius: float
    c: Floats
    """Of shape (degree + 1, degree + 1), and read-only, as `s` is."""
    s: Floats
    spin: float
    angle: float

    def __init__(
        self,
        body: int | str,
        radius: float,
        c: ArrayLike,
        s: ArrayLike | None = None,
        *,
        spin: float = 0.0,
        angle: float = 0.0,
    ) -> None:
        self._keep(body=checked_body(body), radius=positive("radius", radius))
        self._keep(spin=finite("spin", spin), angle=finite("angle", angle))
        cosines = _triangle("c", c)
        sines = np.zeros_like(cosines) if s is None else _triangle("s", s)
        size = max(len(cosines), len(sines))
        self._keep(c=np.pad(cosines, (0, size - len(cosines))))
        self._keep(s=np.pad(sines, (0, size - len(sines))))

    @property
    def degree(self) -> int:
        """The highest n of `c` and `s`."""
        return len(self.c) - 1

    @classmethod
    def read(
        cls, path: str | os.PathLike[str], body: int | str, *, degree: int | None = None
    ) -> Self:
        """The field in an ICGEM (.gfc), PDS SHADR or GMAT (.cof) file. Its radius is in km.

        It is read to `degree`, or whole. A file that goes beyond degree 360 needs a `degree`.
        To give the field a `spin` or another unit of length, use `dataclasses.replace`.

        The form is told from the content, in UTF-8, UTF-16, UTF-32 or a code page that extends
        ASCII. Unnormalised coefficients are converted, but not the tide system, and the file's GM
        is not used. A SHADR radius over 100,000 is taken as metres.

        Raises:
            InputError: The file is damaged, compressed or cut short, is no gravity field, has a
                reference longitude or latitude other than zero, or stops below `degree`. The
                message gives the line. A cut that leaves exactly the zonal terms cannot be told
                from a zonal field, and gets the warning for missing rows.
            FileError: It cannot be opened.

        Warns:
            UserWarning: Some rows are missing, and are taken as zero. Or the field varies in time:
                then the latest `gfct` values are taken, without their trends or periodic terms.
        """
        check_path(path)
        wanted = None if degree is None else _checked_degree(degree, HIGHEST_DEGREE)
        return cls(checked_body(body), *read_field(path, wanted))

    @classmethod
    def of(cls, body: str, degree: int = 4) -> Self:
        """The built-in field of the "Earth" (JGM-3) or the "Moon" (GRGM660PRIM), in km.

        Raises `InputError` for another body, or a degree above 4.
        """
        name = body.strip().title() if isinstance(body, str) else ""
        if name not in known_fields.FIELDS:
            raise InputError(
                f"only the Earth and the Moon have built-in fields, not {body!r}; "
                "Harmonics.read takes any other from a file"
            )
        size = _checked_degree(degree, known_fields.DEGREE, _BEYOND_BUILT_IN) + 1
        radius, rows = known_fields.FIELDS[name]
        c, s = np.zeros((2, size, size))
        for n, m, cosine, sine in rows:
            if n < size:
                c[n, m], s[n, m] = cosine, sine
        return cls(name, radius, c, s)

    def __repr__(self) -> str:
        return self._shown(
            repr(self.body),
            self.radius,
            f"<degree {self.degree}>",
            spin=(self.spin, 0),
            angle=(self.angle, 0),
        )


@public
@dataclass(frozen=True, eq=False, init=False, repr=False)
class PointMasses(Force):
    """Masses fixed in `body`, an index or a name, which turn with it.

    `offsets`, of shape (k, 3), are their places from its centre, on its own axes and in the
    system's units. `shares`, of shape (k,) and of any sign, are their shares of its GM. They
    are taken from its centre, so that its whole GM stays the same.

    In a `SolarSystem` the body turns as the IAU says, and `spin` and `angle` must be left out.
    Elsewhere it turns about +z, with its own x axis at `angle + spin * t` radians.

    Raises `InputError` for a bad value, or for shapes that do not match.
    """

    body: int | str
    offsets: Floats
    """Read-only, as `shares` is."""
    shares: Floats
    spin: float
    angle: float

    def __init__(
        self,
        body: int | str,
        offsets: ArrayLike,
        shares: ArrayLike,
        *,
        spin: float = 0.0,
        angle: float = 0.0,
    ) -> None:
        places, parts = finite_array("offsets", offsets), finite_array("shares", shares)
        if places.shape[-1:] != (3,) or places.ndim > 2 or not places.size:
            raise InputError(
                f"offsets must be one or more rows of x, y, z, not an array of shape {places.shape}"
            )
        places, parts = np.atleast_2d(places), np.atleast_1d(parts)
        if parts.shape != (len(places),):
            raise InputError(
                f"shares must have shape ({len(places)},), one for each offset, not {parts.shape}"
            )
        self._keep(body=checked_body(body), offsets=places, shares=parts)
        self._keep(spin=finite("spin", spin), angle=finite("angle", angle))

    def __repr__(self) -> str:
        count = len(self.shares)
        return self._shown(
            repr(self.body),
            f"<{count} {'mass' if count == 1 else 'masses'}>",
            spin=(self.spin, 0),
            angle=(self.angle, 0),
        )


def _checked_degree(degree: object, highest: int, advice: str = "") -> int:
    if not 0 <= (number := whole("degree", degree)) <= highest:
        raise InputError(f"degree must be from 0 to {highest}, not {number}{advice}")
    return number


def _triangle(name: str, coefficients: object) -> Floats:
    """A square table, from rows of any lengths."""
    given = plain(name, coefficients)
    if hasattr(given, "__array__"):
        given = np.asarray(given)
    rows = (
        [finite_array(f"{name}[{n}]", r) for n, r in enumerate(given)] if np.iterable(given) else []
    )
    if not rows or any(row.ndim != 1 for row in rows):
        raise InputError(f"{name} must be a table, {name}[n, m], with a row for each degree from 0")
    if len(rows) > HIGHEST_DEGREE + 1:
        raise InputError(
            f"{name} goes to degree {len(rows) - 1}, and the limit is {HIGHEST_DEGREE}"
        )
    table = np.zeros((len(rows), len(rows)))
    for n, row in enumerate(rows):
        if row[n + 1 :].any():
            m = np.flatnonzero(row)[-1]
            raise InputError(
                f"{name}[{n}, {m}] must be zero, since no order is above its degree; "
                "the first index is the degree, from 0"
            )
        table[n, : min(n + 1, len(row))] = row[: n + 1]
    return table
