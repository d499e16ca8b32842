"""Compiled code and numpy agree on where each field lies, and on the arithmetic of lanes."""

from collections.abc import Callable

import numpy as np
import pytest

from modern_port.simd.jit import Entry
from modern_port.simd.lanes import WIDTH, Lanes
from modern_port.simd.matrices import multiply
from modern_port.simd.records import Record, Table, aligned, pointer_to
from modern_port.simd.vectors import State, Vectors


class Item(Record):
    flag: bool
    state: State
    squares: Lanes
    spread: Vectors


class Holder(Record):
    count: int
    items: Table[Item]
    matrix: Table[Lanes]
    hook: Callable[[Item, float], None]


@Entry
def weigh(item: Item, factor: float) -> None:
    item.squares = item.squares * factor


@Entry
def visit(holder: Holder) -> None:
    for item in holder.items:
        item.spread = multiply(item.state.velocity * item.squares, holder.matrix)
        item.flag = bool(holder.hook)
        holder.hook(item, 1.7)
        holder.count += 1


def test_fields_tables_and_hooks():
    rng, items, holder = (
        np.random.default_rng(0),
        aligned(500, Item.dtype),
        aligned(1, Holder.dtype),
    )
    velocities, squares = rng.normal(size=(500, 3)), 10 ** rng.uniform(-90, 90, (500, WIDTH))
    items["state"]["velocity"], items["squares"] = velocities, squares
    matrix = rng.uniform(1, 2, (WIDTH, WIDTH))
    holder["items"], holder["matrix"], holder["hook"] = (
        pointer_to(items),
        pointer_to(matrix),
        weigh.address,
    )
    visit.call(holder)
    assert holder["count"] == 500 and items["flag"].all()
    expected = (velocities[:, :, None] * squares[:, None]) @ matrix
    assert items["spread"] == pytest.approx(expected, rel=1e-14, abs=0)
    assert items["squares"] == pytest.approx(1.7 * squares, rel=1e-16, abs=0)
