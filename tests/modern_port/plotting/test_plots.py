"""In a notebook, a result says what it is in a line, and draws itself."""

import pickle
from pathlib import Path

import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.figure import Figure

import vmass

RELEASE = Path(__file__).parents[2] / "releases" / "1.0.0"
# A circle of radius 1 and period 2 pi, asked for at two times only.
SUN = vmass.KeplerSystem([vmass.KeplerBody("$^$", 1.0, radius=0.1)])
CIRCLE = [1, 0, 0, 0, 1, 0]


@pytest.fixture(autouse=True)
def no_windows():
    pyplot.switch_backend("agg")
    yield
    pyplot.close("all")


@pytest.fixture
def results(short_deck):
    job = vmass.run_deck(short_deck(), "ieee")
    times = np.linspace(0, 6, 500)
    return [
        job,
        job.problems[0],
        vmass.propagate(SUN, CIRCLE, times),
        vmass.propagate_many(SUN, [CIRCLE] * 2, times),
    ]


def curve(axes, label):
    return next(line for line in axes.lines if line.get_label() == label).get_xydata()


def test_a_repr_is_one_short_line(results):
    for result in results:
        assert type(result).__name__ in repr(result)
        assert len(repr(result)) < 100


def test_plot_makes_a_figure_that_pyplot_shows(results):
    for result in results:
        axes = result.plot()
        assert axes.figure is pyplot.gcf()
        assert axes.lines
    axes.figure.draw_without_rendering()


def test_plot_keeps_to_the_axes_that_it_is_given(results):
    for result in results:
        axes = Figure(figsize=(3, 3)).add_subplot()
        assert result.plot(ax=axes) is axes
        assert (axes.figure.axes, axes.figure.get_figwidth()) == ([axes], 3)
    assert pyplot.get_fignums() == []


def test_a_trajectory_is_drawn_whole_and_smooth_from_one_time():
    points = curve(vmass.propagate(SUN, CIRCLE, [np.pi]).plot(), "spacecraft")
    assert np.hypot(*((points[1:] + points[:-1]) / 2).T) == pytest.approx(1, abs=1e-5)
    assert points[[0, -1]] == pytest.approx(np.array([[1, 0], [-1, 0]]), abs=1e-9)


def test_a_rotating_trajectory_is_drawn_in_its_frame():
    l4 = [0.49, 0.75**0.5, 0, 0, 0, 0]
    path = vmass.propagate(vmass.CircularPair(1, 1, 0.01), l4, [3], frame="rotating")
    assert np.abs(curve(path.plot(), "spacecraft") - l4[:2]).max() < 1e-9


def test_a_second_path_has_its_own_colour_and_leaves_the_first_in_view():
    axes = vmass.propagate(SUN, [4, 0, 0, 0, 0.5, 0], [60]).plot()
    vmass.propagate(SUN, CIRCLE, [7]).plot(axes)
    assert axes.get_xlim()[1] > 4
    assert len({line.get_color() for line in axes.lines if line.get_label() == "spacecraft"}) == 2


def test_a_job_is_drawn_through_its_steps_to_its_last_print(short_deck):
    job = vmass.run_deck(short_deck(PRINT="10."), "ieee")
    points, states = curve(job.plot(), "spacecraft"), job.problems[0].states
    assert len(points) > 5 * len(states)
    assert points[[0, -1]] == pytest.approx(states[[0, -1], :2])


@pytest.mark.parametrize("name", ["job", "trajectory", "ensemble"])
def test_a_pickle_of_the_first_release_is_drawn(name):
    axes = pickle.loads((RELEASE / f"{name}.pickle").read_bytes()).plot()
    start = pytest.approx([-1126.088, -5433.0951])
    assert any(line.get_xydata()[:1].ravel() == start for line in axes.lines)


def test_axes_that_are_not_flat_are_refused(results):
    for result in results:
        for projection in ("3d", "polar"):
            with pytest.raises(vmass.InputError, match=f"flat x-y axes, not {projection}"):
                result.plot(Figure().add_subplot(projection=projection))


def test_an_ensemble_is_drawn_from_its_first_member_to_its_last():
    starts = [[1 + member / 199, 0, 0, 0, 0.9, 0] for member in range(200)]
    lines = vmass.propagate_many(SUN, starts, [0.1]).plot().lines[:60]
    firsts = [line.get_xdata()[0] for line in lines]
    assert firsts == pytest.approx(np.linspace(1, 2, 60), abs=0.5 / 199)


@pytest.mark.parametrize("options", [{"ax": "left"}, {"plane": "uv"}])
def test_a_bad_option_is_refused(options):
    with pytest.raises(vmass.InputError, match=f"{next(iter(options))} must be"):
        vmass.propagate(SUN, CIRCLE, [1]).plot(**options)
