"""Matrices from two-sex rates, their rebinning, and the arrays for an economic model."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

import popdata
from popmodels import adjust, project
from popmodels.arrays import AGES, FEMALE, group_sums
from popmodels.leslie import (
    Leslie,
    UndefinedError,
    overlapping_generations,
    rebin,
    residual_immigration,
)
from popmodels.leslie.rebinning import regroup, truncate


@pytest.fixture(params=["JPN", "NER", "ARE", "MEX"])
def place(request):
    return popdata.load(request.param)


@pytest.fixture
def closed(place):
    return Leslie.from_rates(place.rates(2025))


@pytest.fixture
def model(place, closed):
    pyramids = [place.pyramid(2025), place.pyramid(2026)]
    return closed.with_immigration(residual_immigration(closed, pyramids))


def test_growth_is_that_of_lotkas_equation_for_women(place, closed):
    rates = place.rates(2025)
    daughters = rates.fertility * rates.life_table.person_years[FEMALE] * rates.birth_shares[FEMALE]
    lotka = brentq(lambda r: daughters @ np.exp(-r * (AGES + 0.5)) - 1, -0.1, 0.1)
    assert closed.growth_rate == approx(lotka, abs=1e-5)
    assert closed.net_reproduction_rate == approx(daughters.sum())
    assert closed.zero_growth_multiple * rates.total_fertility == approx(
        rates.replacement_fertility
    )


def test_a_long_two_sex_projection_ends_at_the_same_steady_state(place, closed):
    path = project(place.pyramid(2025), replace(place.rates(2025), migration=0).held(1200))
    assert path.total[-1] / path.total[-2] == approx(closed.growth_factor, rel=1e-9)
    assert closed.distance_to_stable(path.population[-1]) < 1e-5


def test_many_years_of_rates_are_refused(place):
    with pytest.raises(ValueError, match="one year's rates"):
        Leslie.from_rates(place.rates(2025, 2030))


def test_residual_immigration_gives_the_next_pyramid(place, model):
    assert model.project(place.pyramid(2025), 1)[1] == approx(place.pyramid(2026).sum(axis=0))


def test_descriptors_need_no_dense_decomposition(closed, monkeypatch):
    for name in "eig", "eigvals":
        monkeypatch.delattr(np.linalg, name)
    assert closed.elasticities.sum() == approx(1)


def test_five_year_classes_describe_the_same_population(model):
    five = rebin(model, 20)
    assert (five.matrix.shape, five.step) == ((21, 21), 5)
    assert five.growth_rate == approx(model.growth_rate)
    assert five.distance_to_stable(group_sums(model.stable_distribution, 5)) < 2e-3
    assert five.net_reproduction_rate == approx(model.net_reproduction_rate, rel=4e-3)
    assert five.generation_time == approx(model.generation_time, abs=0.15)
    assert five.closed.wave_period == approx(model.closed.wave_period, abs=1)


def test_five_year_survival_is_the_life_tables(place, closed):
    rates = place.rates(2025)
    lived = group_sums(rates.birth_shares @ rates.life_table.person_years, 5)
    assert rebin(closed, 20).matrix.diagonal(-1)[:-1] == approx(lived[1:-1] / lived[:-2])


@pytest.mark.parametrize("periods", [80, 33, 7, 4])
def test_periods_that_are_not_whole_years(model, periods):
    fine = truncate(model, 100)
    coarse = rebin(fine, periods)
    assert coarse.renewal_factor == approx(model.growth_factor**coarse.step)
    shares = regroup(fine.stable_distribution, periods)
    assert coarse.matrix @ shares == approx(coarse.renewal_factor * shares, abs=0.01)


def test_rebinning_keeps_a_dominant_diagonal_and_zero_fertility(closed):
    five = rebin(closed.with_immigration(np.where(AGES == 92, 1.2, 0)), 20)
    assert five.growth_factor == approx(1.2**5)
    assert "age 90" in five.obstacle
    assert not rebin(closed.with_fertility_scaled(0), 20).matrix[0].any()


def test_the_last_class_stays_open_when_nobody_reaches_it():
    rates = adjust(popdata.load("FRA").rates(2025), life_expectancy=20)
    assert len(rebin(Leslie.from_rates(rates), 20).matrix) == 21


def test_a_long_path_of_long_periods_does_not_overflow(place, closed):
    growing = closed.with_fertility_scaled(5)
    arrays = overlapping_generations(growing, place.pyramid(2025), youth=1, active=4, periods=5000)
    assert arrays.growth_path[-1] == approx(arrays.growth_steady)


def test_only_age_classes_are_rebinned():
    with pytest.raises(ValueError, match="age classes"):
        rebin(Leslie(np.full((4, 4), 0.2)), 2)


@pytest.mark.parametrize(
    ("youth", "active", "periods"), [(20, 80, 320), (16, 64, 50), (10, 40, 12)]
)
def test_the_economic_arrays_obey_equation_7(place, model, youth, active, periods):
    arrays = overlapping_generations(
        model, place.pyramid(2025), youth=youth, active=active, periods=periods
    )
    omega, steady = arrays.omega_path, arrays.steady_period
    assert omega.shape == arrays.immigration_path.shape == (periods, active)
    assert omega.sum(axis=1) == approx(1)
    assert arrays.mortality[-1] == 1
    following = np.vstack([omega[1:], arrays.omega_steady]) * (1 + arrays.growth_path[:, None])
    moved = (1 - arrays.mortality[:-1]) * omega[:, :-1] + (arrays.immigration_path * omega)[:, 1:]
    assert following[:, 1:] == approx(moved)
    assert omega[steady] == approx(arrays.omega_steady)
    assert arrays.growth_path[steady:] == approx(arrays.growth_steady)


def test_the_economic_arrays_need_a_steady_state_and_room_for_their_periods(place, closed):
    with pytest.raises(UndefinedError, match="nobody has children"):
        overlapping_generations(closed.with_fertility_scaled(0), place.pyramid(2025))
    with pytest.raises(ValueError, match="at most 100"):
        overlapping_generations(closed, place.pyramid(2025), youth=30)
