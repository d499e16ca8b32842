import csv

import numpy as np
import pytest

import vmass
from vmass.study import sample
from vmass.study.claims import Verdict, verdict_on
from vmass.study.in_plane import fly_in_plane


def rows(path):
    with path.open(encoding="utf-8", newline="") as stream:
        return list(csv.reader(stream))[1:]


def series(path, label):
    return np.array([row[1:] for row in rows(path) if row[0] == label], dtype=float)


def test_every_figure_is_on_the_page_and_in_a_file(study_folder):
    page = (study_folder / "study.html").read_text("utf-8")
    for number in 4, 5, 6, 7, *range(10, 16):
        assert f"<figcaption>Figure {number}. " in page
        table = rows(study_folder / f"figure-{number:02}.csv")
        assert np.isfinite(np.array([row[1:] for row in table], dtype=float)).all()
    assert "stand-in" in page


@pytest.mark.parametrize("figure", ["7033989.7388", "less than 2", "2369", "197299.51", "C1 = 0.5"])
def test_the_figures_of_the_report_that_the_port_reproduces(study_folder, figure):
    (verdict,) = (row[2] for row in rows(study_folder / "claims.csv") if figure in row[0])
    assert verdict == "holds"


def test_a_figure_from_another_hour_holds_only_in_part(study_folder):
    (row,) = (row for row in rows(study_folder / "claims.csv") if "44.66" in row[0])
    assert "44.66 at 70 h" in row[1]
    assert row[2] == "holds in part"


def test_a_verdict_follows_its_parts():
    verdicts = verdict_on(True, True), verdict_on(False, True), verdict_on(False, False)
    assert verdicts == (Verdict.HOLDS, Verdict.IN_PART, Verdict.FAILS)


def test_errors_grow_as_the_square_of_the_gain(study_folder):
    fine, coarse = (series(study_folder / "figure-14.csv", f"C2 = {c2}") for c2 in (0.005, 0.01))
    # Both are measured from the run at 0.001, which has an error of its own.
    expected = (0.01**2 - 0.001**2) / (0.005**2 - 0.001**2)
    np.testing.assert_allclose(coarse[:, 1] / fine[:, 1], expected, rtol=0.15)


def test_a_print_that_was_stepped_over_is_no_error(study_folder):
    coarsest = series(study_folder / "figure-14.csv", "C2 = 0.02")
    assert 40 not in coarsest[:, 0]
    assert coarsest[:, 1].max() < 1e-4


def test_the_stand_in_behaves_as_the_report_describes():
    flight = fly_in_plane()
    (x, y), (moon_x, moon_y) = flight.mass_positions.T, flight.moon.T
    assert np.abs(x * moon_y - y * moon_x).max() < 1e-9 * sample.DISTANCE**2
    shares = flight.magnitudes / sample.TOTAL_GM
    distances = np.linalg.norm(flight.spacecraft - flight.moon, axis=1)
    assert shares[0] == pytest.approx(1 - sample.MASS_RATIO, rel=1e-4)
    # Behind the Moon, the Earth adds 3 (m1 / m2) (r / D)**2 to the magnitude, by (II-2).
    excess = 3 * (1 / sample.MASS_RATIO - 1) * (distances.min() / sample.DISTANCE) ** 2
    assert shares[distances.argmin()] == pytest.approx(sample.MASS_RATIO * (1 + excess), rel=1e-3)
    assert distances.min() > 938
    assert flight.kepler.min() < 0 < flight.kepler.max()


def test_a_file_in_place_of_the_folder_is_refused_and_kept(command, tmp_path):
    (taken := tmp_path / "notes").write_text("mine")
    outcome = command("study", "-o", taken)
    assert (outcome.status, taken.read_text()) == (2, "mine")
    assert "needs a folder" in outcome.err


def test_python_has_the_claims_with_their_places_in_the_report(study_folder, tmp_path):
    study = vmass.Study({path.name: path.read_text("utf-8") for path in study_folder.iterdir()})
    sources = {row["claim"]: row["source"] for row in study.claims}
    assert sources["C1 = 0.5 is best."] == "Section IV-B, Figure 11"
    assert all(sources.values())
    assert [row["source"] for row in study.answers] == [f"Chapter VII, item {n}" for n in "12345"]
    assert repr(study).startswith("<Study: 12 claims (holds: ")
    assert "<td>Section IV-B, Figure 11</td>" in study._repr_html_()
    with pytest.raises(vmass.FileError):
        study.write(study_folder / "study.html" / "below")
    with pytest.raises(vmass.InputError, match="progress"):
        vmass.run_study(progress=True)
