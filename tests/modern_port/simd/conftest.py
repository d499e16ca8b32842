import importlib
import sys

import numba
import pytest

from modern_port.simd import cache, fallback, jit, pipeline

KERNEL = """
from modern_port.simd.jit import Entry, compiled
from modern_port.simd.lanes import total
from modern_port.simd.pipeline import outlined
from modern_port.simd.records import constant
from toy.constant import FACTOR

ONES = constant([1.0] * 16)

@outlined
def times_factor(x):
    return total(ONES * x) / 16 * FACTOR

@Entry
def entry(x: float) -> float:
    return times_factor(x)

@compiled
def function(x):
    return times_factor(x)
"""


@pytest.fixture
def package(tmp_path, monkeypatch):
    """A package of two modules, which the cache takes for its own."""
    folder = tmp_path / "toy"
    folder.mkdir()
    (folder / "constant.py").write_text("FACTOR = 2.0\n")
    (folder / "kernel.py").write_text(KERNEL)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(cache, "_PACKAGE", folder)
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    return folder


@pytest.fixture
def run_afresh(package, monkeypatch):
    """As a new process would: the answer, and how many times a compilation was announced."""

    def run(name="entry"):
        monkeypatch.setattr(pipeline, "_is_stock", False)
        monkeypatch.setattr(fallback, "_has_warned", False)
        announced = []
        try:
            with jit.when_compiling(lambda: announced.append(True)):
                function = getattr(importlib.import_module("toy.kernel"), name)
                return getattr(function, "call", function)(3.0), len(announced)
        finally:
            for module in ("toy", "toy.kernel", "toy.constant"):
                sys.modules.pop(module)

    return run
