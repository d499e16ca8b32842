import gzip
import math
import re
import warnings

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from modern_port.errors import Error, InputError
from modern_port.forces.gravity import Harmonics

TERMS = [(n, m) for n in range(2, 5) for m in range(n + 1)]
ROWS = [(n, m, (10 * n + m) / 1e7, -(n * m) / 1e8) for n, m in TERMS]
BY_ORDER = sorted(ROWS, key=lambda row: row[1])


def icgem(rows=ROWS, degree=4, norm="fully_normalized", errors=" 1.0e-12 1.0e-12"):
    return (
        "Made up by Müller.\nradius of the prose\n\nbegin_of_head ====\n"
        "product_type gravity_field\nearth_gravity_constant 0.39D+15\nradius 0.63781363D+07\n"
        f"max_degree {degree}\nnorm {norm}\nend_of_head ====\n"
    ) + "".join(f"gfc {n} {m} {c:.16e} {s:.16e}{errors}\n" for n, m, c, s in rows)


def shadr(rows=ROWS, radius="6.3781363E+03", degree=4, order=4, state=1):
    return (
        f" {radius}, 3.9E+05, 0.0E+00, {degree}, {order}, {state}, 0.0E+00, 0.0E+00  \n"
        + "".join(f"{n:5},{m:5},{c: .16E},{s: .16E}, 1.0E-12, 1.0E-12  \n" for n, m, c, s in rows)
    )


def gmat(rows=ROWS, degree=4, state=1):
    return (
        f"COMMENT   1\nCCCCC Made up\nPOTFIELD{degree:3}{degree:3}  1 3.98600441500000e+14 "
        f"6.37813630000000e+06 {state:.14e}\n"
        + "".join(
            f"RECOEF  {n:3}{m:3}   {c: .14e}" + f"{s: .14e}" * (m > 0) + "\n" for n, m, c, s in rows
        )
        + "END \n"
    )


def field_of(rows, degree=4):
    c, s = np.zeros((2, degree + 1, degree + 1))
    for n, m, *values in rows:
        c[n, m], s[n, m] = values
    return Harmonics("Earth", 6378.1363, c, s)


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("fields") / "field.txt"

    def written(content, **options):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return Harmonics.read(path, "Earth", **options)

    return written


FORMS = {
    "icgem": icgem(),
    "by order": icgem(BY_ORDER),
    "no errors": icgem(errors=""),
    "as FORTRAN writes": re.sub(
        r"(\d)\.(\d+)e(...)", lambda m: f"0.{m[1]}{m[2]}D{int(m[3]) + 1:+03}", icgem(errors="")
    ),
    "no exponents": re.sub(r"\S+e[+-]\d+", lambda m: f"{float(m[0]):.8f}", icgem(errors="")),
    "degrees 0 and 1": icgem([(0, 0, 1, 0), (1, 0, 0, 0), (1, 1, 0, 0), *ROWS]),
    "capitals": icgem().upper().replace("E-", "D-"),
    "word processor": icgem().replace(" ", "\xa0"),
    "gmat": gmat(),
    "gmat retyped": re.sub(" +", " ", gmat().replace("END", "99999")),
    "shadr": shadr(),
    "shadr in metres": shadr(radius=".63781363E+07"),
    "shadr with a title": "A field, made up\n" + shadr(),
    "shadr with tabs": shadr().replace(",", "\t"),
    "shadr from a spreadsheet": shadr().replace(",", ";").replace(".", ","),
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.filterwarnings("error")
def test_each_form_reads_alike_however_it_was_saved(read, form):
    for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"):
        for end in ("\n", "\r\n", "\r"):
            assert read(FORMS[form].replace("\n", end).encode(encoding)) == field_of(ROWS)
    assert read(FORMS[form].rstrip()) == read(FORMS[form] + "\n\x1a") == field_of(ROWS)
    assert read(FORMS[form], degree=2) == field_of(ROWS[:3], 2)


@given(st.lists(st.floats(-1, 1), min_size=24, max_size=24), st.randoms())
def test_any_doubles_in_any_order_read_back_exactly(read, values, random):
    rows = [(*term, *values[2 * i : 2 * i + 2]) for i, term in enumerate(TERMS)]
    random.shuffle(rows)
    assert read(icgem(rows)) == read(shadr(rows)) == field_of(rows)


@pytest.mark.parametrize(
    "form", ["icgem", "by order", "no errors", "as FORTRAN writes", "no exponents", "shadr", "gmat"]
)
def test_no_cut_gives_a_wrong_field_in_silence(read, form):
    text = FORMS[form]
    for length in range(len(text)):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            try:
                field = read(text[:length])
            except InputError:
                continue
        # The zonal terms alone are a field that someone might mean.
        assert field == field_of(ROWS) or (caught and field == field_of(BY_ORDER[:3]))


@given(st.sampled_from(list(FORMS.values())), st.integers(0, 1200), st.binary(max_size=6))
@pytest.mark.filterwarnings("ignore")
def test_damage_is_read_or_refused_by_name(read, text, place, junk):
    data = text.encode()
    try:
        assert np.isfinite(read(data[:place] + junk + data[place + 2 :]).c).all()
    except InputError as error:
        assert "field.txt" in str(error)


def test_unnormalised_coefficients_are_normalised(read):
    rows = [(2, 0, -1.08263e-3, 0), (2, 1, 0, 0), (2, 2, 1.5745e-6, -9.039e-7)]
    texts = icgem(rows, 2, "unnormalized"), shadr(rows, degree=2, order=2, state=0)
    for text in (*texts, gmat(rows, 2, state=0)):
        field = read(text)
        assert field.c[2] == pytest.approx([-4.84167e-4, 0, 2.4392e-6], rel=1e-4)
        assert field.s[2, 2] == pytest.approx(-1.4003e-6, rel=1e-4)


def test_unnormalised_coefficients_may_be_too_small_for_a_double(read):
    with pytest.warns(UserWarning, match="no row for degree 2 and order 0, nor for"):
        field = read(icgem([], 200, "unnormalized") + "gfc 200 200 1.0-442 2.0D-442\n")
    expected = float(mpmath.mpf("1e-442") * mpmath.sqrt(mpmath.factorial(400) / 802))
    assert [field.c[200, 200], field.s[200, 200] / 2] == pytest.approx([expected] * 2, 1e-14, 0)


def test_gmats_degree_and_order_touch_from_100(read):
    with pytest.warns(UserWarning, match="no row for degree 2"):
        field = read(gmat([(120, 7, 1e-9, 2e-9), (120, 120, -3e-9, -4e-9)], 120))
    assert (field.c[120, 7], field.s[120, 120]) == (1e-9, -4e-9)


def test_a_field_that_varies_is_taken_at_its_latest_date(read):
    varying = (
        "gfct 2 0 7e-6 0 0 0 19500101.0000 20040101.0000\n"
        "gfct 2 0 2e-6 0 0 0 20100101.0000 20500101.0000\n"
        "trnd 2 0 1e-9 0 0 0 20100101.0000 20500101.0000\n"
        "acos 2 0 1e-9 0 0 0 20100101.0000 20500101.0000 1.0\n"
        "gfct 2 0 8e-6 0 0 0 20040101.0000 20100101.0000\n"
    )
    with pytest.warns(UserWarning, match="field.txt: the field varies in time"):
        assert read(icgem(ROWS[1:]) + varying) == field_of(ROWS)


def test_rows_may_be_left_out(read):
    low_orders = [row for row in ROWS if row[1] < 2]
    assert read(shadr(low_orders, order=1)) == field_of(low_orders)
    for rows in (low_orders, BY_ORDER[:3], ROWS[1:]):
        with pytest.warns(UserWarning, match="no row for degree 2 .* zero is used"):
            assert read(icgem(rows)) == field_of(rows)


def test_a_field_beyond_the_limit_is_read_in_part(read):
    text = icgem([*ROWS, (2190, 2190, 0, 0)], 2190)
    assert read(text, degree=4) == field_of(ROWS)
    with pytest.raises(InputError, match="goes to degree 2190; give a degree of 360 or less"):
        read(text)


@pytest.mark.parametrize(
    ("content", "degree", "message"),
    [
        ("", None, "field.txt: the file is empty"),
        ("STOP 1.\n", None, "field.txt: this is no gravity file"),
        (gzip.compress(b"gfc", mtime=0), None, "field.txt: the file is compressed"),
        ("x" * 20_000, None, "line 1: the line is too long"),
        (icgem(), 5, "field.txt: the field goes only to degree 4, not 5"),
        (icgem(), -1, "degree must be from 0 to 360"),
        (icgem(ROWS[:-1]), 2, "line 21: the file is cut short: it ends at degree 4 and order 3"),
        (icgem()[:-24] + "\n", None, "line 22: the file is cut short, in the middle"),
        (shadr([]), None, "line 1: the file is cut short: it ends after its header"),
        (icgem().replace("end_of", "x"), None, "line 11: a coefficient comes before"),
        (icgem().replace("radius 0", "r 0"), None, "line 10: the header has no radius"),
        (icgem().replace("radius 0", "radius -0"), None, "line 7: the radius must be positive"),
        (icgem().replace("gravity_field", "topography"), None, "line 5: the product_type is"),
        (icgem(norm="schmidt"), None, "line 9: norm must be"),
        (icgem(degree=3), None, "line 18: the degree, 4, is above the header's, 3"),
        (icgem([(2, 3, 0, 0)]), None, "line 11: the order, 3, is above the degree, 2"),
        (icgem([(2, 0, math.nan, 0)]), None, "line 11: C must be a number, not 'nan'"),
        (icgem([]) + "gfc 2 0 0 1e999\n", None, "line 11: this is no gravity field"),
        (
            shadr().replace("3.9E+05", "1.0E+00"),
            None,
            "line 1: this is no gravity field: a GM of 1",
        ),
        (shadr([(0, 0, 3389.5, 0), *ROWS]), None, "line 2: this is no gravity field: degree 0"),
        (icgem([(1, 0, -29404.8, 0), *ROWS]), None, "line 11: this is no gravity field: degree 1"),
        (
            gmat().replace("RECOEF    3", "RECOFE    3"),
            None,
            "line 7: a row must begin with RECOEF",
        ),
        (gmat().replace("  1 3.9", " 3.9"), None, "line 3: POTFIELD must give"),
        (gmat(ROWS[:-1]), None, "the file is cut short: it ends at degree 4 and order 3"),
        (icgem([*ROWS, ROWS[0]]), None, "line 23: degree 2 and order 0 come a second time"),
        (icgem().replace("gfc 3 0", "gcf 3 0"), None, "line 14: a row must begin with gfc"),
        (shadr(state=2), None, "line 1: the normalisation must be 0"),
        (shadr().replace("0.0E+00  ", "5.0"), None, "line 1: a reference longitude or latitude"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 80 else "",
)
def test_refusals(read, content, degree, message):
    with pytest.raises(InputError, match=message):
        read(content, degree=degree)


def test_a_missing_file_is_an_error_of_both_kinds(tmp_path):
    with pytest.raises(FileNotFoundError, match=r"none\.gfc") as raised:
        Harmonics.read(tmp_path / "none.gfc", 0)
    assert isinstance(raised.value, Error)
