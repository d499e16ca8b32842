"""What each cell of V and F holds (Tables I and II of the report), and each other variable.

Many cells have several uses, so a meaning depends on which statement last wrote there.
"""

from functools import cache

from legacy.runtime.statements import Statement

Cell = tuple[int, ...]


def _vector(row: int, column: int, name: str) -> dict[Cell, str]:
    return {(row, column + offset): f"{name}, {axis}" for offset, axis in enumerate("xyz")}


def _row(row: int, scalar: str, vector: str) -> dict[Cell, str]:
    return {(row, 1): scalar, **_vector(row, 2, vector)}


def _state(first_row: int, suffix: str) -> dict[Cell, str]:
    rows = [
        ("trajectory time", "spacecraft position"),
        ("ephemeris time", "spacecraft velocity"),
        ("virtual mass", "virtual mass position"),
        ("virtual mass rate", "virtual mass velocity"),
        ("distance from the virtual mass", "position from the virtual mass"),
    ]
    return {
        cell: meaning
        for index, (scalar, vector) in enumerate(rows)
        for cell, meaning in _row(first_row + 2 * index, scalar + suffix, vector + suffix).items()
    }


_USUAL: dict[Cell, str] = {
    **_state(1, " at B"),
    **_state(2, " at e"),
    (1, 5): "omega, in radians per unit of time",
    (1, 6): "D, the Earth-Moon distance",
    (1, 7): "-mu, the Earth's signed orbit radius",
    (2, 5): "stop time",
    (2, 6): "Earth's radius",
    (2, 7): "Moon's radius",
    (3, 5): "print interval",
    (3, 6): "gain C2",
    (4, 5): "ACCURACY",
    (4, 7): "unit of velocity",
    (5, 5): "unit of areal rate",
    (5, 6): "unit of velocity squared",
    (5, 7): "1 - mu, the Moon's orbit radius",
    (6, 5): "unit of mass",
    (6, 6): "unit of mass rate",
    (6, 7): "kappa, the curvature of the time estimate",
    (7, 5): "conic time of flight",
    (7, 6): "step, delta t",
    (7, 7): "average virtual mass",
    (8, 5): "step squared",
    (8, 6): "second-order coefficient of the virtual mass",
    (8, 7): "mean motion",
    **_vector(9, 5, "sigma, the tangent's end"),
    **_vector(10, 5, "average virtual mass velocity"),
    **_row(11, "speed relative to the virtual mass", "velocity from the virtual mass at B"),
    **_vector(11, 5, "normal to the major axis"),
    **_vector(12, 2, "velocity from the virtual mass at e"),
    **_vector(12, 5, "copy of e + r/r for a cross product"),
    (13, 3): "next print time",
    (13, 4): "time to the major axis",
    (13, 5): "1 - e**2",
    (13, 6): "root of |1 - e**2|",
    (13, 7): "k**2 / mu, the semilatus rectum",
    **_row(14, "eccentricity", "eccentricity vector"),
    **_vector(14, 5, "copy of the eccentricity vector for a cross product"),
    **_row(15, "k, dimensional", "Kepler vector, dimensional"),
    (15, 5): "X at B, the scaled distance from the major axis",
    (15, 6): "anomaly E at B",
    (15, 7): "a - r at B, the test of E's quadrant",
    **_row(16, "k, twice the areal rate", "Kepler vector"),
    (16, 5): "X at e, the scaled distance from the major axis",
    (16, 6): "anomaly E at e",
    (16, 7): "a - r at e, the test of E's quadrant",
}

_DIMENSIONAL = {
    cell: meaning for cell, meaning in _state(1, " in the deck's units").items() if cell[0] < 9
}

_BY_ROUTINE: dict[str, dict[Cell, str]] = {
    "INPUT": {cell: meaning for cell, meaning in _DIMENSIONAL.items() if cell[0] < 5},
    "PRINT": _DIMENSIONAL,
    "EPHEM": {(14, 6): "cosine of the Moon's angle", (14, 7): "sine of the Moon's angle"},
    "VMASS": {(12, 5): "M_s, the sum of mu / r**3", (12, 6): "rate of M_s"},
    "ESTMT": _row(6, "predicted virtual mass at e", "predicted virtual mass position at e"),
}

# Keyed by how the statement begins.
_BY_STATEMENT: dict[str, dict[Cell, str]] = {
    "V[8, 5] = 1.0": {(8, 5): "stand-in for the step squared"},
    "V[10, J + 3] = (V[6, J] - V[5, J] - ": _vector(
        10, 5, "second-order coefficient of the virtual mass position"
    ),
    "V[I, J + 3] = V[I, J]": {
        **_vector(9, 5, "copy of the position for a cross product"),
        **_vector(11, 5, "copy of the velocity for a cross product"),
        **_vector(16, 5, "copy of the Kepler vector for a cross product"),
    },
    "V[I, 5] = V[I, 2] ** 2": {(14, 5): "e**2", (16, 5): "k**2"},
    "V[6, 7] = V[7, 6]": {(6, 7): "delta tau, the time along the tangent"},
    "V[8, 7] = V[13, 7]": {(8, 7): "B, which scales sigma to the conic"},
    "V[12, J] = V[14, J]": _vector(12, 2, "e + r/r"),
    "V[I + 6, 5] = V[13, 7]": dict.fromkeys([(15, 5), (16, 5)], "b, the semiminor axis"),
    "V[I + 6, 5] = 2.0": dict.fromkeys([(15, 5), (16, 5)], "the parabola's stand-in for b"),
    "V[7, 5] = V[16, 6]": {(7, 5): "change of the mean anomaly"},
    "V[7, 5] = V[7, 5] + ": {(7, 5): "change of the mean anomaly"},
    "V[6, J + 1] = 0.0": _vector(6, 2, "M, the sum of mu r / r**3"),
    "V[6, J + 1] = V[6, J + 1] + ": _vector(6, 2, "M, the sum of mu r / r**3"),
    "V[8, J + 1] = 0.0": _vector(8, 2, "rate of M"),
    "V[8, J + 1] = V[8, J + 1] + ": _vector(8, 2, "rate of M"),
}

# Before INPUT has converted them.
_AS_PUNCHED: dict[Cell, str] = {
    (1, 5): "omega, in degrees per unit of time",
    (1, 7): "mu, the Moon's share of the mass",
    **{cell: f"{_USUAL[cell]} in the deck's units" for cell in ((2, 5), (2, 6), (2, 7), (3, 5))},
}

_VARIABLES = {
    "ITRAT": "1 on a step's first pass, 2 on its second, 3 at a problem's start",
    "KOUNT": "1 to print after this step, 0 to go on, -1 to print and stop",
    "NBODY": "the number of bodies, then the first row of F of the last one",
    "NBODYI": "the number of bodies",
    "IPRT": "1 if this block is printed",
    "IPRTI": "the first problem's IPRT",
    "VI": "an input of the first problem, which later problems inherit",
    "INCHK": "1 until this required type of card has been seen",
    "INERR": "1 once a card has been refused",
    "IENTRY": "1 once the first problem has been read",
    "ISUB": "a block that the PRINT card asks for",
    "KL": "the problem's number, or -77777 while its cards are read",
    "KLT": "the number on the PROBLEM card",
    "IPG": "the page's number",
    "LINCT": "lines used on this page",
    "LINPGE": "lines to a page",
    "NBLOCK": "lines that one print takes",
    "PI": "pi",
    "RAD": "degrees in a radian",
    "M": "the row of the vector along the major axis",
    "NN": "the stride from that row to row 16",
    "J": "a subscript",
    "TEMP": "a number to be printed",
    "RV": "distance of the virtual mass from the origin",
    "VV": "speed of the virtual mass",
    "RS": "distance of the spacecraft from the origin",
    "VS": "speed of the spacecraft",
}

_BODY_ROWS = (
    ("position of the {}", "mass of the {}"),
    ("velocity of the {}", "3 (r . v) / r**2 from the {}"),
    ("position from the {}", "distance from the {}"),
    ("velocity from the {}", "mu / r**3 of the {}"),
)


@cache
def meaning(name: str, cell: Cell, writer: Statement) -> str:
    """What a variable holds once `writer` has stored it. A plain variable's cell is empty."""
    if name == "F":
        return _f_meaning(cell, writer.routine)
    if name != "V":
        return _VARIABLES.get(name, "")
    tables = [table for start, table in _BY_STATEMENT.items() if writer.text.startswith(start)]
    if writer.routine == "INPUT" and not writer.comment:
        tables.append(_AS_PUNCHED)
    tables += [_BY_ROUTINE.get(writer.routine, {}), _USUAL]
    return next((table[cell] for table in tables if cell in table), "not used")


def _f_meaning(cell: Cell, routine: str) -> str:
    body, row = divmod(cell[0] - 1, 4)
    if body > 1:
        return "not used"
    vector, scalar = (text.format(("Earth", "Moon")[body]) for text in _BODY_ROWS[row])
    if cell[1] == 4:
        return scalar
    units = " in the deck's units" if routine == "PRINT" else ""
    return f"{vector}{units}, {'xyz'[cell[1] - 1]}"
