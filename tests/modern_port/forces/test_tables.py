import warnings

import pytest

import vmass

SYSTEM = vmass.CircularPair(100.0, 1e-3, 0.01)
J2, C22 = [[1], [0], [-1e-4]], [[1], [0], [0, 0, 1e-5]]


@pytest.mark.parametrize(
    ("fields", "terms"),
    [
        ([(0, J2), ("earth", [*J2, [1e-6]]), (0, J2)], ["c[2, 0]"]),
        ([(1, J2, C22), (1, C22, C22)], ["s[2, 2]"]),
        ([(0, J2), (1, J2)], []),
        ([(0, J2, J2), (0, C22, J2), (0, [[1]], C22)], []),
    ],
)
def test_a_term_given_twice_gets_one_warning(fields, terms):
    forces = [vmass.Harmonics(body, 1.0, *tables) for body, *tables in fields]
    with warnings.catch_warnings(record=True, action="always") as caught:
        assert vmass.propagate(SYSTEM, [1, 0, 0, 0, 0.7, 0], [-20, 20], forces=forces).events
    for warning, term in zip(caught, terms, strict=True):
        assert f"has the term {term}" in str(warning.message) and warning.filename == __file__
