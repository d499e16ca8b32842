"""`vmass.diff` and `vmass.verify`, from Python."""

import io
import json
import pickle
import subprocess
import sys

import pytest

import vmass


@pytest.fixture
def job(short_deck):
    return vmass.run_deck(short_deck(blocks="123"), "ieee")


@pytest.fixture
def changed(job, tmp_path):
    path = tmp_path / "changed.txt"
    path.write_text(job.printout.replace("5.55202682347D", "5.55202692347D"))
    return path


def test_a_job_a_path_and_an_open_file_are_all_printouts(job, changed):
    for source in io.StringIO(job.printout), io.BytesIO(job.printout.encode("utf-16")), job:
        result = vmass.diff(job, source, tolerance=0)
        assert (result.agrees, result.differences) == (True, ())
    assert vmass.diff(changed, str(changed)).agrees


def test_a_difference_says_where_and_what(job, changed):
    result = vmass.diff(job, changed)
    (found,) = result.differences
    assert not result.agrees
    assert (found.page, found.line, found.column) == (2, 13, 103)
    assert found.name == "POSITION, resultant"
    assert (found.a, found.b) == ("5.55202682347D 03", "5.55202692347D 03")
    assert repr(result) == (
        "<DiffResult: 1 difference, at page 2, line 13, column 103 (POSITION, resultant): "
        "'5.55202682347D 03' against '5.55202692347D 03'>"
    )
    (passing,) = vmass.diff(job, changed, tolerance=1e-7, all=True).differences
    assert (passing.fails, passing.size) == (False, pytest.approx(1e-4 / 5552.0268))


def test_the_repr_of_two_long_lines_shows_where_they_part():
    shown = repr(vmass.diff(*(io.StringIO("x" * 500 + end + "y" * 500) for end in "AB")))
    assert "xAy" in shown and "xBy" in shown and len(shown) < 200


@pytest.mark.parametrize("format", ["text", "html", "json"])
def test_the_report_is_the_commands_and_survives_a_pickle(command, changed, tmp_path, format):
    result = vmass.diff("1966", changed)
    out = command("diff", "1966", changed, "--format", format).out
    assert result.report(format) == pickle.loads(pickle.dumps(result)).report(format) == out
    result.write(tmp_path / f"report.{format}")
    assert (tmp_path / f"report.{format}").read_text("utf-8") == out
    assert f"{result}\n" == result.report()


def test_json_has_the_verdict_and_no_nan():
    result = vmass.diff(io.StringIO("x = NaN\n1"), io.StringIO("x = NaN"))
    content = json.loads(result.report("json"), parse_constant=pytest.fail)
    assert content["agrees"] is False
    assert [(each["name"], each["a"], each["b"]) for each in content["differences"]] == [
        ("x", "NaN", "NaN"),
        ("line", "1", None),
    ]


def test_a_result_has_no_truth_value_and_shows_in_a_notebook():
    result = vmass.diff(io.StringIO("<b>"), io.StringIO("<i>"))
    with pytest.raises(TypeError, match="agrees"):
        bool(result)
    assert "&lt;b&gt;" in result._repr_html_()


@pytest.mark.parametrize(
    "call",
    [
        lambda: vmass.diff("1966", "absent.txt"),
        lambda: vmass.diff("1966", None),
        lambda: vmass.diff(1966, "1966"),
        lambda: vmass.diff("1966", "two\nlines"),
        lambda: vmass.diff("1966", io.BytesIO(bytes(50))),
        lambda: vmass.diff(*2 * [io.StringIO("1")]),
        lambda: vmass.diff("1966", "1966", tolerance="1e-9"),
        lambda: vmass.diff("1966", "1966", absolute=-1),
        lambda: vmass.diff("1966", "1966").report("pdf"),
        lambda: vmass.diff("1966", "1966").write("report.csv"),
        lambda: vmass.diff("1966", "1966").write("absent/report.txt"),
        lambda: vmass.verify("vax"),
        lambda: vmass.verify(noise=2.5),
        lambda: vmass.verify(noise=2, tolerance=0),
    ],
)
def test_bad_input_is_our_error(call):
    with pytest.raises(vmass.Error):
        call()


def test_verify_needs_no_numpy():
    code = (
        "import sys, vmass; result = vmass.verify('ieee'); result.report('html');"
        "assert result.agrees, result; assert 'numpy' not in sys.modules"
    )
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_a_diff_loads_neither_the_deck_reader_nor_the_port(changed):
    script = (
        "import sys; from vmass.cli import main; main(['diff', *sys.argv[1:]]); "
        "sys.exit(bool({'cards', 'legacy'} & set(sys.modules)))"
    )
    ended = subprocess.run([sys.executable, "-c", script, changed, changed], check=False)
    assert ended.returncode == 0
