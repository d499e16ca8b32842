"""The checked mode passes the last good index of each kind, and catches the first bad ones."""

import os
import subprocess
import sys
from collections.abc import Callable

import numpy as np
import pytest

from modern_port.simd.jit import Entry, compiled
from modern_port.simd.lanes import WIDTH, Lanes, load, with_lane
from modern_port.simd.matrices import multiply
from modern_port.simd.pipeline import outlined
from modern_port.simd.records import Record, Table, aligned, doubles_at, field_at, part, pointer_to
from modern_port.simd.vectors import Vectors, read

READ, WRITE, PART, LANE, WITH_LANE, FIELD, ADDRESS, MATRIX, HOOK, ROW, ARRAY = range(11)
GOOD_AND_BAD = {
    READ: (4, 5, -1),
    WRITE: (4, 5, -1),
    PART: (3, 4, -1),
    LANE: (15, 16, -1),
    WITH_LANE: (15, 16, -1),
    FIELD: (47, 48, -1),
    ADDRESS: (4, 5, -1),
    MATRIX: (16, 15),
    HOOK: (4, 5),
    ROW: (15, 16, -1),
    ARRAY: (3, 2),
}


class Holder(Record):
    lanes: Lanes
    vectors: Vectors
    matrix: Table[Lanes]
    address: int
    hook: Callable[[Table[float], int], None]


@outlined
def item(numbers, index):
    return numbers[index]


@Entry
def clear(numbers: Table[float], index: int) -> None:
    numbers[index] = 0.0


@Entry
def use(holder: Holder, numbers: Table[float], kind: int, index: int) -> float:
    if kind == WRITE:
        numbers[index] = 1.0
    elif kind == PART:
        return len(part(numbers, index, 2))
    elif kind == LANE:
        return holder.lanes[index]
    elif kind == WITH_LANE:
        holder.lanes = with_lane(holder.lanes, index, 1.0)
    elif kind == FIELD:
        return field_at(holder, "vectors")[index]
    elif kind == ADDRESS:
        return doubles_at(holder.address, 5)[index]
    elif kind == MATRIX:
        holder.lanes = multiply(holder.lanes, part(holder.matrix, 0, index))
    elif kind == HOOK:
        holder.hook(numbers, index)
    else:
        return item(numbers, index)
    return 0.0


@compiled
def use_array(matrix, kind, index):
    return load(matrix, index)[0] if kind == ROW else read(matrix[0, :index]).z


def try_every_kind():
    holder, numbers, matrix = aligned(1, Holder.dtype), np.zeros(5), np.eye(WIDTH)
    holder["matrix"], holder["hook"] = pointer_to(matrix), clear.address
    holder["address"] = numbers.ctypes.data

    def call(kind, index):
        return (
            use_array(matrix, kind, index)
            if kind >= ROW
            else use.call(holder, numbers, kind, index)
        )

    for kind, (good, *bad) in GOOD_AND_BAD.items():
        call(kind, good)
        for index in bad:
            with pytest.raises(IndexError, match="out of"):
                call(kind, index)
    holder["hook"] = 0
    with pytest.raises(IndexError, match=r"a hook is not set, in \S+\.use"):
        call(HOOK, 0)


def test_a_bad_index_of_every_kind_is_caught():
    environment = {**os.environ, "VMASS_CHECK_INDICES": "1"}
    done = subprocess.run([sys.executable, __file__], env=environment, capture_output=True)
    assert (done.returncode, done.stderr.decode()) == (0, "")


if __name__ == "__main__":
    try_every_kind()
