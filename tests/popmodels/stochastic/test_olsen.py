import numpy as np
import pytest

from popmodels.stochastic.grouped import CLASS_AGES, DEATH_AGES, Matrices
from popmodels.stochastic.olsen import KOREA, PRINTED, corrections, mean_age
from popmodels.stochastic.vital_fits import VitalFits

TABLE_2 = (
    "2.02 2.23 2.50 2.80 3.14 3.53 3.95 4.42 4.95 5.53 6.17 6.87 7.62 8.41 9.19 9.59 9.32 7.76"
)


def test_his_matrix_gives_his_growth_factor_and_table_2():
    model = PRINTED.leslie()
    assert model.growth_factor == pytest.approx(0.890665, abs=5e-7)
    printed = np.array(TABLE_2.split(), dtype=float)
    assert 100 * model.stable_distribution == pytest.approx(printed, abs=0.005)


def test_each_correction_lowers_the_growth_factor():
    steps = list(corrections().values())
    assert steps[1].births[8:10] == pytest.approx([0.108, 0.018], abs=5e-4)
    factors = [matrix.leslie().growth_factor for matrix in steps]
    assert factors[1] == pytest.approx(0.8864, abs=1e-4)
    assert factors == sorted(factors, reverse=True)


def test_his_method_on_koreas_rates():
    fits = VitalFits.of(KOREA)
    assert fits.matrix().leslie().growth_factor == pytest.approx(0.868, abs=0.001)
    births = dict(zip(CLASS_AGES, fits.births, strict=True))
    assert births[30].distribution == pytest.approx((0.075077, 0.001915), abs=5e-7)
    assert births[45].fallback == "the same in every year"
    deaths = dict(zip(DEATH_AGES, fits.deaths, strict=True))
    assert deaths[75].distribution[::-1] == pytest.approx((29328.7, 802.7), abs=0.05)
    assert len({float(one.distribution.beta) for one in fits.deaths}) == len(DEATH_AGES)


def test_one_hazard_at_every_age_gives_one_survival_ratio():
    matrix = Matrices.from_groups(np.zeros(17), np.full(18, 0.01), 1.05)
    # Infants die early in their year, which sets the first class a little apart.
    assert matrix.survival[1:] == pytest.approx(np.exp(-0.05))


def test_replacement_fertility_without_early_deaths_gives_no_growth():
    births = np.where(CLASS_AGES == 25, 2.05 / 5, 0)
    deaths = np.where(DEATH_AGES == 80, 0.1, 0)
    assert Matrices.from_groups(births, deaths, 1.05).leslie().growth_factor == pytest.approx(1)


def test_mean_age():
    assert mean_age(np.array([[1.0, 0, 1], [0, 0, 3]])) == pytest.approx([7.5, 12.5])
