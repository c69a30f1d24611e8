"""Each awkward matrix gives the right value, or names what is undefined."""

import numpy as np
import pytest
from pytest import approx

from popmodels.leslie import (
    Leslie,
    UndefinedError,
    residual_immigration,
    steady_immigration,
    transition,
)

FERTILITY, MORTALITY = [0, 0.7, 0.8, 0, 0], [0.1, 0.1, 0.1, 0.5, 1]


@pytest.mark.parametrize(
    ("descriptor", "named"),
    [
        ("growth_rate", "growth rate"),
        ("stable_distribution", "stable distribution"),
        ("reproductive_values", "reproductive value"),
        ("elasticities", "sensitivity"),
        ("damping_ratio", "damping ratio"),
        ("wave_period", "period of the waves"),
        ("generation_time", "generation time"),
        ("zero_growth_multiple", "zero growth"),
    ],
)
def test_zero_fertility_names_what_is_undefined(descriptor, named):
    model = Leslie.from_schedules(np.zeros(5), MORTALITY)
    assert (model.growth_factor, model.net_reproduction_rate) == (0, 0)
    with pytest.raises(UndefinedError, match=f"{named} is undefined"):
        getattr(model, descriptor)


def test_zero_fertility_leaves_only_the_open_class():
    model = Leslie.from_schedules(np.zeros(3), [0.1, 0.1, 0.4])
    assert model.growth_factor == approx(0.6)
    assert model.stable_distribution == approx([0, 0, 1])
    assert "nobody has children" in model.obstacle
    with pytest.raises(UndefinedError, match="momentum"):
        model.momentum([1, 1, 1])


def test_a_single_fertile_age_cycles_for_ever():
    model = Leslie.from_schedules([0, 0, 0, 4, 0], [0.5, 0, 0, 0, 1], step=5)
    assert model.growth_factor == approx(2**0.25)
    assert model.eigenvalues[:4] == approx(2**0.25 * np.array([1, 1j, -1j, -1]))
    assert model.damping_ratio == 1
    assert (model.wave_period, model.generation_time) == approx((20, 20))
    assert model.elasticities.sum() == approx(1)


def test_generation_time_at_replacement_is_the_mean_age_of_parents():
    assert Leslie([[0, 0.5, 0.5], [1, 0, 0], [0, 1, 0]]).generation_time == approx(2.5)


def test_a_dominant_diagonal_entry_is_the_growth_factor_and_an_obstacle():
    model = Leslie.from_schedules(FERTILITY, MORTALITY, immigration=[0, 0, 0, 1.5, 0], step=10)
    assert model.growth_factor == 1.5
    assert model.stable_distribution == approx([0, 0, 0, 0.75, 0.25])
    assert model.renewal_factor == approx(model.closed.growth_factor)
    assert "age 30" in model.obstacle
    with pytest.raises(UndefinedError, match="zero growth"):
        model.zero_growth_multiple  # noqa: B018


def test_dominant_emigration_is_named_with_its_age():
    model = Leslie.from_schedules(FERTILITY, MORTALITY, immigration=[0, 0, 0, 0, -3])
    assert "emigration, strongest at age 4" in model.obstacle
    assert model.eigenvalues[0] == -3
    assert model.project([0, 0, 0, 1, 1], 1)[1, 4] == 0


def test_migration_leaves_the_measures_of_births_and_deaths_alone():
    closed = Leslie.from_schedules(FERTILITY, MORTALITY)
    moving = closed.with_immigration(0.05)
    assert moving.growth_factor == approx(closed.growth_factor + 0.05)
    assert moving.net_reproduction_rate == approx(0.7 * 0.9 + 0.8 * 0.81)
    assert moving.generation_time == closed.generation_time


def test_a_matrix_with_emigration_can_be_read_back():
    model = Leslie.from_schedules(FERTILITY, MORTALITY, immigration=-0.02)
    again = Leslie(model.matrix)
    assert again.immigration == approx(model.immigration)
    assert again.growth_factor == model.growth_factor


def test_a_repeated_dominant_eigenvalue_has_no_one_stable_distribution():
    model = Leslie(np.eye(2))
    assert model.growth_rate == 0
    assert "share the top eigenvalue" in model.obstacle


def test_fertility_that_nobody_lives_to_reach_counts_for_nothing():
    model = Leslie([[0, 8, 9], [0.5, 0, 0], [0, 0, 0]])
    assert (model.growth_factor, model.net_reproduction_rate) == approx((2, 4))
    assert model.stable_distribution == approx([0.8, 0.2, 0])


def test_a_vector_that_overflows_is_named():
    model = Leslie.from_schedules(np.zeros(100), np.append(np.zeros(99), 1 - 1e-9))
    assert model.stable_distribution[-1] == 1
    with pytest.raises(UndefinedError, match="too far apart"):
        model.reproductive_values  # noqa: B018


def test_one_class():
    model = Leslie([[1.5]])
    assert (model.growth_factor, model.elasticities[0, 0]) == approx((1.5, 1))
    assert (model.generation_time, model.damping_ratio) == approx((1, np.inf))


def test_a_stage_matrix():
    model = Leslie([[0, 3], [0.2, 0.5]])
    assert model.net_reproduction_rate == approx(3 * 0.2 / 0.5)
    with pytest.raises(UndefinedError, match="never shrink"):
        Leslie([[0, 3], [0.2, 1]]).net_reproduction_rate  # noqa: B018


@pytest.mark.parametrize("level", [1e-200, 1e-12, 1e12, 1e200])
def test_extreme_fertility(level):
    model = Leslie([[0, 0, level], [1, 0, 0], [0, 1, 0]])
    assert model.growth_factor == approx(level ** (1 / 3), rel=1e-9, abs=0)


def test_the_model_cannot_be_changed():
    matrix = np.array([[0.0, 2], [0.5, 0]])
    model = Leslie(matrix)
    matrix[0, 1] = 8
    assert model.growth_factor == approx(1)
    for array in model.matrix, model.stable_distribution, model.eigenvalues:
        assert not array.flags.writeable


def test_the_last_of_changing_rates_holds():
    boom, calm = Leslie([[0, 4], [0.5, 0]]), Leslie([[0, 2], [0.5, 0]])
    path = transition([boom, calm], [20, 10], 3)
    assert path.population.tolist() == [[20, 10], [40, 10], [20, 20], [40, 10]]
    assert path.growth(1) == approx([0, 1, -0.5])
    assert len(transition([boom, calm, calm], [20, 10], 1).population) == 2


def test_growth_after_extinction_is_nan():
    assert np.isnan(transition(Leslie([[0]]), [1], 2).growth()[1])


SMALL = Leslie([[0.5, 1], [0.5, 0]])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Leslie([[1, 2]]), "square"),
        (lambda: Leslie([[1, -2], [1, 0]]), "only the diagonal"),
        (lambda: Leslie([[np.nan]]), "finite"),
        (lambda: Leslie([[1]], step=0), "step"),
        (lambda: SMALL.with_immigration([1, 2, 3]), "immigration has shape"),
        (lambda: Leslie.from_schedules([0, 1], [0.1, 2]), "probability"),
        (lambda: Leslie.from_schedules([0, 1], [0.1]), "one value for each age"),
        (lambda: SMALL.project([1, 2, 3], 1), "population has shape"),
        (lambda: SMALL.project([1, 2], -1), "steps"),
        (lambda: SMALL.momentum([0, 0]), "empty"),
        (lambda: residual_immigration(SMALL, [[1, 2]]), "two or more times"),
        (lambda: steady_immigration(SMALL, [1, 0]), "class 1 is empty"),
        (lambda: transition([], [1]), "at least one"),
        (lambda: transition([SMALL, Leslie([[1]])], [1, 1]), "same classes"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
