"""Our hooks into numba all apply today, and the port works without them."""

import os
import subprocess
import sys
import warnings

import numpy as np
import pytest
from numba.core import codegen, compiler, compiler_machinery

from modern_port.simd import lean, pipeline
from tests.modern_port import cases


def test_every_override_is_called(run_afresh, monkeypatch):
    called = set()

    def spy(ours, name):
        method = getattr(ours, name)
        monkeypatch.setattr(ours, name, lambda *given: called.add(name) or method(*given))

    for ours, _, name in lean.OVERRIDES:
        spy(ours, name)
    with warnings.catch_warnings(action="error"):
        assert run_afresh() == (6.0, 1)
    assert called == {name for *_, name in lean.OVERRIDES}
    assert pipeline.lean_module() is lean


def test_every_override_is_listed():
    classes = [
        one for one in vars(lean).values() if getattr(one, "__module__", "") == lean.__name__
    ]
    methods = {
        (ours, name)
        for ours in classes
        if isinstance(ours, type)
        for name, value in vars(ours).items()
        if callable(value) and not name.startswith("__")
    }
    assert methods == {(ours, name) for ours, _, name in lean.OVERRIDES}


def test_the_private_fields_that_we_set_are_numbas():
    library = codegen.JITCodeLibrary(lean.cpu_target.target_context.codegen(), "probe")
    assert (library._finalized, library._linking_libraries) == (False, [])


def one_warning(run, words):
    with pytest.warns(UserWarning, match=f"does not fit our {words}") as caught:
        result = run()
    assert len(caught) == 1
    return result


@pytest.mark.parametrize(
    ("owner", "name"),
    [
        (codegen, "JITCodeLibrary"),
        (compiler, "CompilerBase"),
        (compiler_machinery, "PassManager"),
    ],
)
def test_a_name_that_is_gone_at_import(run_afresh, monkeypatch, owner, name):
    monkeypatch.delitem(sys.modules, lean.__name__)
    monkeypatch.delattr(owner, name)
    runs = [one_warning(run_afresh, f"compiler pipeline .*{name}") for _ in range(2)]
    assert runs == [(6.0, 1), (6.0, 0)]


def test_a_method_with_another_signature(run_afresh, monkeypatch):
    stock = codegen.JITCodeLibrary.add_ir_module
    monkeypatch.delitem(sys.modules, lean.__name__)
    monkeypatch.setattr(
        codegen.JITCodeLibrary, "add_ir_module", lambda self, *module, new: stock(self, *module)
    )
    with pytest.warns(UserWarning, match="compiler pipeline .*'new'"):
        monkeypatch.setattr(pipeline, "_is_stock", False)
        monkeypatch.setattr("modern_port.simd.fallback._has_warned", False)
        assert pipeline.lean_module() is None


@pytest.mark.parametrize("function", ["entry", "function"])
@pytest.mark.parametrize(
    ("owner", "name"),
    [(compiler, "Flags"), (lean._LinkedOnly, "callees"), (lean.cpu, "FastMathOptions")],
)
def test_a_name_that_is_gone_when_compiling(run_afresh, monkeypatch, owner, name, function):
    # Only our own view of numba changes, as when numba renames something throughout itself.
    if owner is not lean._LinkedOnly:
        view = type("View", (), {**vars(owner)})
        monkeypatch.setattr(lean, owner.__name__.rpartition(".")[2], owner := view)
    monkeypatch.delattr(owner, name)
    assert one_warning(lambda: run_afresh(function), f"compiler pipeline .*{name}") == (6.0, 1)


@pytest.mark.parametrize("function", ["entry", "function"])
def test_a_pipeline_that_is_entered_by_another_method(run_afresh, monkeypatch, function):
    monkeypatch.delattr(pipeline.Pipeline, "compile_extra")  # so the name is one that we lack
    assert one_warning(lambda: run_afresh(function), "compiler pipeline") == (6.0, 1)


@pytest.mark.parametrize("name", ["_reduce", "_rebuild"])
def test_a_cache_that_does_not_fit_is_done_without(run_afresh, monkeypatch, name):
    if name == "_rebuild":
        run_afresh()
    monkeypatch.delattr(compiler.CompileResult, name)
    assert one_warning(run_afresh, f"disk cache .*{name}") == (6.0, 1)


def test_a_fault_of_our_own_is_not_blamed_on_numba(package, run_afresh):
    (package / "constant.py").write_text("FACTOR = 'two'\n")
    with warnings.catch_warnings(action="error"), pytest.raises(Exception, match="mul"):
        run_afresh()
    assert pipeline.lean_module() is lean


def test_the_sample_and_a_conic_are_right_with_stock_numba(tmp_path):
    script = (
        "import numba.core.codegen, vmass\n"
        "del numba.core.codegen.JITCodeLibrary\n"
        f"pair = vmass.{cases.SAMPLE!r}\n"
        f"print(*vmass.propagate(pair, {cases.START.tolist()}, [70.4]).states[0, :3])\n"
        "print(*vmass.kepler([1, 0, 0], [0, 1, 0], 2, 1)[0])"
    )
    environment = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path)}
    done = subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True)
    assert (done.returncode, done.stderr.count(b"FallbackWarning")) == (0, 1)
    sample, circle = np.loadtxt(done.stdout.splitlines())
    assert sample == pytest.approx(cases.TRUE_POSITIONS[70.4], abs=1e-6)
    assert circle == pytest.approx([np.cos(2), np.sin(2), 0], abs=2e-16)


def test_a_command_gives_the_warning_in_one_line(tmp_path):
    script = (
        "import numba.core.codegen, vmass.cli\n"
        "del numba.core.codegen.JITCodeLibrary\n"
        "vmass.cli.main('kepler --r0 1 0 0 --v0 0 1 0 --mu 1 --angle 90 --format csv'.split())"
    )
    environment = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path)}
    done = subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True)
    (line,) = done.stderr.splitlines()
    assert line.startswith(b"vmass: warning: numba") and b"does not fit" in line
    row = np.loadtxt(done.stdout.splitlines()[1:], delimiter=",")
    assert row == pytest.approx([90, np.pi / 2, 0, 1, 0, -1, 0, 0], abs=1e-15)
