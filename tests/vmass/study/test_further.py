import csv
import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

import vmass
from vmass.study import sample
from vmass.study.further import arcs, integrals, mass_motion, sensitivities, spirals
from vmass.study.further.answer import power_law, rounded
from vmass.study.further.mascon_fits import Fitter
from vmass.study.further.sample_steps import in_steps
from vmass.study.second_order.procedures import Controls

ORBIT = np.array([1.0, 0.1, -0.2, 0.1, 0.9, 0.3])


def integrated(rates, start, stop, tolerance=1e-12):
    return solve_ivp(rates, (0, stop), start, "DOP853", rtol=tolerance, atol=1e-14).y[:, -1]


def table(path):
    with path.open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))


def curve(folder, number, label, y_axis):
    rows = table(folder / f"further-{number}.csv")
    chosen = [row for row in rows if (row["series"], row["y axis"]) == (label, y_axis)]
    return np.array([(row["x"], row["y"]) for row in chosen], dtype=float).T


def test_each_study_has_a_question_a_verdict_and_one_figure_with_its_points(study_folder):
    answers = table(study_folder / "answers.csv")
    sections = (study_folder / "study.html").read_text("utf-8").split('<section class="answer')[1:]
    assert [answer["study"][0] for answer in answers] == list("12345")
    for number, (answer, section) in enumerate(zip(answers, sections, strict=True), start=1):
        assert "?" in answer["question"]
        assert not {"nan", "inf"} & set(answer["measured"].replace(".", " ").split())
        assert f">{answer['verdict'].capitalize()}<" in section
        passed = section.count("<strong>Yes.")
        assert answer["verdict"] == ("does not pay", "pays in part", "pays")[passed]
        assert section.count("<figure>") == 1
        assert f"(further-{number}.csv)" in section
        points = [[*row.values()][1:3] for row in table(study_folder / f"further-{number}.csv")]
        assert np.isfinite(np.array(points, dtype=float)).all()


def test_numbers_in_prose_have_two_figures():
    values = 0, 0.0123, 187.4, -232.0, 12345.0, 3.94e-6
    assert [*map(rounded, values)] == ["0", "0.012", "190", "-230", "12,000", "3.9e-06"]


def test_a_conics_matrix_is_the_derivative_of_keplers_problem():
    nudges = 1e-6 * np.eye(6)
    ahead, behind = (
        np.hstack(vmass.kepler(starts[:, :3], starts[:, 3:], 0.7, 2.5))
        for starts in (ORBIT + nudges, ORBIT - nudges)
    )
    matrix = sensitivities.conic_matrix(2.5, ORBIT, 0.7)
    np.testing.assert_allclose(matrix, (ahead - behind).T / 2e-6, atol=1e-7)


def test_about_one_body_the_chain_of_conics_is_exact():
    system = vmass.KeplerSystem([vmass.KeplerBody("Sun", 1.3)])
    chain = sensitivities.chain(vmass.propagate(system, ORBIT, np.arange(9.0), transitions=True))
    assert max(*chain.alone, *chain.mended) < 1e-9


def test_the_chain_tends_to_the_matrix_of_a_mass_that_ignores_the_nudge(study_folder):
    def gradient(gm, offset):
        square = offset @ offset
        return gm * (3 * np.outer(offset, offset) / square - np.eye(3)) / square**1.5

    def rates(time, y):
        bodies = sample.earth_and_moon(time)
        offsets = y[:3] - np.array([[*body.position] for body in bodies])
        gms = np.array([body.gm for body in bodies])
        weights = gms / np.linalg.norm(offsets, axis=1) ** 3
        offset = weights @ offsets / weights.sum()
        lumped = gradient(weights.sum() * np.linalg.norm(offset) ** 3, offset)
        gradients = np.array([sum(map(gradient, gms, offsets)), lumped])
        matrices = y[6:].reshape(2, 6, 6)
        changes = np.hstack([matrices[:, 3:], gradients @ matrices[:, :3]])
        return np.r_[y[3:6], -weights @ offsets, changes.ravel()]

    end = integrated(rates, np.r_[sample.START, np.eye(6).ravel(), np.eye(6).ravel()], 70, 1e-9)
    true, lumped = end[6:].reshape(2, 2, 3, 2, 3)
    blocks = np.linalg.norm(lumped - true, axis=(1, 3)) / np.linalg.norm(true, axis=(1, 3))
    _, errors = curve(study_folder, 1, "conics alone", "relative error at 70 h")
    assert errors[-1] == pytest.approx(blocks.max(), rel=1e-3)


def test_the_missing_gradient_makes_a_chain_of_second_order(study_folder):
    steps, errors = curve(study_folder, 1, "with the missing gradient", "relative error at 70 h")
    assert power_law(steps, errors) == pytest.approx(2, abs=0.1)


def test_the_fit_finds_two_masses_from_their_harmonics_and_a_rough_guess():
    # A share s at height z on the axis has C(n, 0) = s z**n / sqrt(2n + 1).
    c = [[2e-3 * 0.3**n / math.sqrt(2 * n + 1) * (n % 2 == 0)] for n in range(13)]
    guess = np.array([[0.08, 0.03, 0.15], [-0.02, 0.1, -0.45]])
    fit = next(Fitter(vmass.Harmonics(0, 1.0, c), 1.1).thinning(guess))
    np.testing.assert_allclose(fit.places, [[0, 0, 0.3], [0, 0, -0.3]], atol=1e-4)
    np.testing.assert_allclose(fit.shares, 1e-3, rtol=1e-3)


def test_enough_deep_masses_fly_as_the_harmonics_do(study_folder):
    _, misses = curve(study_folder, 2, "shell at 0.1 R", "error of the orbit (km)")
    assert misses[0] > 10
    assert misses[-1] < 1e-3


def test_fewer_masses_than_the_count_of_coefficients_allows_never_match(study_folder):
    counts, misfits = curve(study_folder, 2, "places fitted", "error of the pull")
    assert 6 <= counts[misfits <= 0.01].min() <= 10


def test_the_bodies_of_the_third_study_move_as_published():
    eight, burrau = (
        vmass.propagate_bodies(*integrals.CASES[name], tolerance=1e-15).states[-1]
        for name in ("figure-eight", "Burrau")
    )
    np.testing.assert_allclose(eight, integrals.CASES["figure-eight"].states, atol=1e-3)
    assert np.linalg.norm(burrau[0, :3]) > 20
    assert np.linalg.norm(burrau[1, :3] - burrau[2, :3]) < 1.2


def test_energy_is_blind_to_a_massless_body():
    states = np.array([np.zeros(6), ORBIT, [5, 0, 0, 0, 0.45, 0]])
    runs = integrals.errors_of(integrals.Case([1.0, 0.0, 1e-3], states, 100.0))
    assert integrals.passed_by_energy(runs) is runs[0]
    assert runs[0].position > 1e3 * runs[-1].position


@pytest.mark.parametrize("straight", [False, True])
def test_either_reference_flies_the_same_spiral(straight):
    def rates(_, y):
        pull = -y[:3] / np.linalg.norm(y[:3]) ** 3
        return np.r_[y[3:], pull + 0.01 * y[3:] / np.linalg.norm(y[3:])]

    thrust = vmass.Thrust(0.01, 0, math.inf, axes="vnb")
    run = spirals.fly(ORBIT, thrust, 15.0, 1e-13, straight=straight)
    np.testing.assert_allclose(run.position, integrated(rates, ORBIT, 15.0)[:3], atol=1e-9)


def test_without_thrust_only_the_conic_is_exact_and_needs_no_iteration():
    coast = vmass.Thrust(0.0, 0, math.inf, axes="vnb")
    line, conic = (spirals.fly(ORBIT, coast, 15.0, 1e-6, straight=each) for each in (True, False))
    exact, _ = vmass.kepler(ORBIT[:3], ORBIT[3:], 15.0, 1.0)
    assert np.abs(conic.position - exact).max() < 1e-12 < np.abs(line.position - exact).max()
    assert conic.steps <= conic.force_evaluations <= 2 * conic.steps
    assert line.force_evaluations > 4 * line.steps


def test_a_lucky_run_is_not_the_cheapest():
    truth = np.array([1.0, 0, 0])
    errors = 1e-9, 1e-3, 1e-7, 1e-8
    runs = [spirals.Run(truth * (1 + error), 1, work) for work, error in enumerate(errors)]
    assert spirals.cheapest(runs, truth, 1e-6) is runs[2]


@settings(max_examples=15)
@given(st.floats(-0.4, 2), st.floats(0.1, 1.5), st.floats(0.3, 1.2))
def test_meshcherskys_arc_solves_the_equations_of_motion(decay, duration, gm):
    def rates(time, y):
        return np.r_[y[3:], -gm / (1 + decay * time) * y[:3] / np.linalg.norm(y[:3]) ** 3]

    (end,) = arcs.meshchersky(ORBIT[None], *np.array([[duration], [gm], [decay]]))
    np.testing.assert_allclose(end, integrated(rates, ORBIT, duration), atol=1e-8)


def test_there_is_no_arc_past_an_infinite_mass():
    assert np.isnan(arcs.meshchersky(ORBIT[None], *np.array([[2.0], [1.0], [-0.5]]))).all()


def test_meshcherskys_arc_is_one_order_better(study_folder):
    steps, advantages = curve(study_folder, 5, "halo", "conic / Meshchersky")
    assert power_law(steps[:3], advantages[:3]) == pytest.approx(-1, abs=0.05)


@pytest.mark.parametrize("iterated", [True, False])
def test_the_carried_errors_of_conics_are_those_of_the_1966_step(iterated):
    flown = sample.fly_research(Controls(0.005, iterated=iterated))
    row = np.abs(flown.times - 70).argmin()
    truth = vmass.propagate(sample.SYSTEM, sample.START, flown.times[row]).states[0]
    miss = np.linalg.norm((flown.states[row] - truth)[:3])
    carried, _ = arcs.final_misses(in_steps(0.005), iterated=iterated)
    assert carried == pytest.approx(miss, rel=0.1)


def test_where_the_pulls_cancel_the_mass_is_on_the_spacecraft_and_vanishes_as_a_cube():
    route, times = mass_motion.ROUTES["pulls cancel"], np.array([1e-6, 1e-5])
    motion = mass_motion.motion_along(route, route.at(times))
    share = route.pair.mass_ratio
    from_earth = motion.places[0]
    assert (1 - share) / from_earth**2 == pytest.approx(share / (1 - from_earth) ** 2, rel=1e-4)
    assert power_law(times, motion.gms) == pytest.approx(3, abs=1e-3)


def test_the_halo_closes_and_the_transfer_is_the_sample():
    halo, transfer = mass_motion.ROUTES["halo"], mass_motion.ROUTES["transfer"]
    path = halo.evenly(2)
    np.testing.assert_allclose(
        halo.pair.to_rotating(path.states[1], halo.last), halo.state, 0, 1e-9
    )
    hour_65 = replace(transfer, last=65 * sample.RATE).evenly(2).states[1, :3]
    assert np.linalg.norm(hour_65) * sample.DISTANCE == pytest.approx(197299.51, abs=0.02)
