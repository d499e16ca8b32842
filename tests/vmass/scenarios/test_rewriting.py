from decimal import Decimal

from hypothesis import given, settings
from hypothesis import strategies as st

from cards.reading import parse_scenario
from vmass.scenarios.rewriting import with_velocities

SYSTEM = "! velocity = 7\n&system kind='pair', distance=1, rate=1, mass_ratio=.1 /\n"
WHOLE = [
    "velocity = 1, 2, 3",
    "VELOCITY=1.5D 01 \N{MINUS SIGN}2 3.,",
    "velocity = 3*2.",
    "velocity(1:2) = 2*1, velocity(3) = 4",
    "velocity = 1, ! kept\n  2,\n 3",
    "velocity = 2*1, ! kept\n 3,",
    "\u200bvelocity =\t1,\N{NO-BREAK SPACE}2,3",
]
PARTS = ["velocity(2) = 5", "velocity = , , 8", "velocity = 2*, 1,", "velocity = ,"]
NEW = st.none() | st.tuples(*[st.decimals(-1e6, 1e6, places=6)] * 3)


@settings(max_examples=40)
@given(
    st.tuples(st.sampled_from(WHOLE), NEW),
    st.lists(st.tuples(st.sampled_from(WHOLE + PARTS), NEW), max_size=3),
)
def test_any_spelling_of_a_velocity_is_replaced_and_nothing_else(first, later):
    spellings, new = zip(first, *later, strict=True)
    groups = (
        f"&spacecraft {one} position = 1, 2, 3, stop_time = 4 / ! kept\n" for one in spellings
    )
    text = SYSTEM + "".join(groups)
    written = with_velocities(text, "", new)
    before, after = (parse_scenario(one, "").spacecraft for one in (text, written))
    for old, wanted, found in zip(before, new, after, strict=True):
        assert found.velocity == (tuple(map(float, wanted)) if wanted else old.velocity)
        assert (found.position, found.stop_time) == ((1, 2, 3), 4)
    assert written.startswith(SYSTEM)
    assert written.count("! kept") == text.count("! kept")


def test_values_are_replaced_where_they_stand():
    text = SYSTEM + "&spacecraft position=3*1 velocity = {}, ! x\n  {}  {} stop_time=1 /\n"
    written = with_velocities(text.format(1, 2, 3), "", [[Decimal("4.5")] * 3])
    assert written == text.format(4.5, 4.5, 4.5)
