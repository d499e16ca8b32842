import mmap
import pickle
import struct
from unittest import mock

import pytest
from jplephem.spk import SPK

import vmass
from modern_port.systems.spk import default_kernel
from tests.modern_port.cases import miss
from tests.modern_port.systems.kernels import DAY, EARTH_AND_MOON, J2000, Part, cut, write
from vmass import SolarSystem

EPOCH, JULIAN_DATE, WEEK = "2026-04-03", 2461133.5, 7 * DAY
TRANSLUNAR = [2078.1, 5465.6, 3013.1, -10.37408, 3.21338, 1.32592]


@pytest.fixture
def excerpt(tmp_path):
    """Two months of DE421, in a file of their own."""
    return cut(default_kernel(), tmp_path / "spring.bsp", JULIAN_DATE - 30, JULIAN_DATE + 30)


def test_another_kernel_and_a_pickled_system(excerpt):
    system = pickle.loads(pickle.dumps(SolarSystem(EPOCH, kernel=excerpt)))
    ends = [vmass.propagate(one, TRANSLUNAR, [WEEK]).states for one in (system, SolarSystem(EPOCH))]
    assert miss(*ends) < 1e-6
    with pytest.raises(ValueError, match=r"outside spring\.bsp"):
        system.body_states(20 * WEEK)


@pytest.mark.parametrize("count", [24, 25, 26, 50])
def test_a_kernel_whose_list_of_segments_fills_a_record(tmp_path, count):
    parts = [Part(301, 2 * index, 2 * index + 2, center=399) for index in range(count)]
    kernels = write(tmp_path / "many.bsp", parts), None
    systems = (SolarSystem(J2000, bodies=EARTH_AND_MOON, kernel=kernel) for kernel in kernels)
    assert miss(*(system.body_states(2 * count * DAY - 1) for system in systems)) < 1e-6


@pytest.mark.parametrize("length", [0, 10, 1024, 3000, 9000])
def test_a_kernel_cut_short_is_refused(excerpt, length):
    excerpt.write_bytes(excerpt.read_bytes()[:length])
    with pytest.raises(ValueError, match="not an SPK kernel, or is cut short"):
        SolarSystem(EPOCH, kernel=excerpt)


def test_a_damaged_segment_is_refused(excerpt):
    with SPK.open(excerpt) as kernel:
        last_word = kernel[3, 301].end_i
    with excerpt.open("r+b") as stream:
        stream.seek(8 * (last_word - 1))
        stream.write(struct.pack("<d", 1e9))
    with pytest.raises(ValueError, match="body 301 is damaged"):
        SolarSystem(EPOCH, kernel=excerpt)


def test_a_ring_of_summary_records_is_refused(excerpt):
    with SPK.open(excerpt) as kernel:
        first = kernel.daf.fward
    with excerpt.open("r+b") as stream:
        stream.seek(1024 * (first - 1))
        stream.write(struct.pack("<ddd", first, 0, 0))
    with pytest.raises(ValueError, match="not an SPK kernel"):
        SolarSystem(EPOCH, kernel=excerpt)


def test_a_missing_kernel_is_both_our_error_and_pythons(excerpt):
    missing = excerpt.with_name("none.bsp")
    for kernel in (missing, [excerpt, missing]):
        with pytest.raises(FileNotFoundError) as caught:
            SolarSystem(EPOCH, kernel=kernel)
        assert isinstance(caught.value, vmass.Error) and caught.value.filename == str(missing)
    with pytest.raises(OSError) as caught:
        SolarSystem(EPOCH, kernel=excerpt.parent)
    assert isinstance(caught.value, vmass.Error)


@pytest.mark.parametrize("kernel", [[], {"a.bsp", "b.bsp"}, ["a.bsp", None], b"a.bsp"])
def test_kernels_come_in_a_list(kernel):
    with pytest.raises(vmass.Error, match="kernel must be the name of a file, or a list"):
        SolarSystem(EPOCH, kernel=kernel)


@pytest.mark.parametrize(
    ("days", "epoch", "beyond", "covered"),
    [
        ((2470903.5, 2471998.5), "2053-10-01", "2053-12-10", "2053-01-01 to 2053-10-09"),
        ((2414000.5, 2415020.5), "1899-08-01", "1899-07-28", "1899-07-29 to 1900-01-01"),
    ],
)
def test_an_excerpt_covers_only_what_its_records_do(tmp_path, days, epoch, beyond, covered):
    system = SolarSystem(epoch, kernel=cut(default_kernel(), tmp_path / "cut.bsp", *days))
    assert miss(system.body_states(DAY), SolarSystem(epoch).body_states(DAY)) < 1e-5
    with pytest.raises(vmass.Error, match=f"outside cut.bsp, which covers {covered} TDB"):
        system.body_states(system.time_of(beyond))


@pytest.mark.filterwarnings("error:.*the GMs are")
@pytest.mark.parametrize(
    ("file", "label", "other"),
    [
        ("planets.bsp", "DE-0440LE-0440", "DE440"),
        ("de440s.bsp", "unnamed", "DE440"),
        ("planets.bsp", "INPOP21a", "INPOP21"),
        ("de440.bsp", "DE-0421LE-0421", None),
        ("made2026.bsp", "unnamed", None),
    ],
)
def test_another_ephemeris_is_warned_of_unless_gm_is_given(tmp_path, file, label, other):
    kernel = write(tmp_path / file, [Part(body, -8, 8, label=label) for body in (301, 399)])
    options = {"bodies": EARTH_AND_MOON, "kernel": kernel}
    assert SolarSystem(J2000, **options, gm={"Moon": 4902.8}).gms[1] == 4902.8
    if other is None:
        SolarSystem(J2000, **options)
    else:
        with pytest.warns(UserWarning, match=f"{file} holds {other}, but .* DE421's") as caught:
            SolarSystem(J2000, **options)
        assert [warning.filename for warning in caught] == [__file__]


def test_systems_share_one_mapping_of_a_kernel_until_the_file_changes(excerpt, tmp_path):
    with mock.patch("mmap.mmap", wraps=mmap.mmap) as mapping:
        systems = [SolarSystem(f"2026-04-{day:02}", kernel=excerpt) for day in range(1, 21)]
    assert (len(systems), mapping.call_count) == (20, 1)
    later = cut(default_kernel(), tmp_path / "later.bsp", JULIAN_DATE + 300, JULIAN_DATE + 330)
    later.replace(excerpt)
    with pytest.raises(vmass.InputError, match="outside"):
        SolarSystem(EPOCH, kernel=excerpt)
