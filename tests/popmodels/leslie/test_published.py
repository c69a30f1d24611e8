"""Figures from Evans's own program, from Olsen's paper, and from R's popbio."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from popmodels.leslie import Leslie, evans, residual_immigration, settle, transition


@pytest.fixture(scope="module")
def census(reference):
    table = pd.read_csv(reference / "evans" / "us_population_2010-2013.csv", thousands=",")
    return table.to_numpy(float)[:100, 1:].T


@pytest.fixture(scope="module")
def united_states(reference, census):
    table = pd.read_csv(reference / "evans" / "us_life_table_2011.csv", thousands=",").to_numpy()
    mortality = evans.mortality_of_both_sexes(table[:, [1, 4]].T, table[:, [2, 5]].T)
    closed = evans.closed_model(evans.fertility_spline(), mortality)
    return closed.with_immigration(residual_immigration(closed, census))


@pytest.fixture(scope="module")
def in_2015(united_states, census):
    return united_states.project(census[-1], 2)[-1]


def test_evans_steady_state(united_states):
    assert united_states.growth_factor - 1 == approx(0.00129078, abs=1e-6)
    assert abs(united_states.eigenvalues[1]) == approx(0.971562, abs=1e-5)
    assert united_states.obstacle is None


def test_evans_immigration(united_states):
    assert united_states.immigration[:3] == approx([0.014935, 0.009627, 0.003625], abs=1e-6)
    assert (united_states.immigration < 0).sum() == 2


def test_the_dips_in_his_spline_move_immigration_at_age_0(united_states, census):
    dips = (evans.fertility_spline(clip=False) - evans.fertility_spline()) / 2
    assert dips.min() < 0
    missing_births = (1 - evans.INFANT_MORTALITY) * census[:-1] @ dips
    unclipped = united_states.immigration[0] - (missing_births / census[:-1, 0]).mean()
    assert unclipped == approx(0.015052, abs=1e-5)


def test_evans_period_160(united_states, in_2015):
    shares = transition(united_states, in_2015, 161).distribution
    gap = np.abs(shares[160] - united_states.stable_distribution).max()
    assert gap == approx(1.3852e-5, rel=0.02)
    assert np.abs(shares[161] - shares[160]).max() == approx(2.8e-6, rel=0.02)


def test_evans_adjustment(united_states, in_2015):
    settling = settle(united_states, in_2015, period=120, steps=160)
    assert settling.largest_adjustment == approx(0.00153, rel=0.02)


@pytest.fixture
def olsen():
    survival = [0.9822, 0.9991, 0.9995, 0.9991, 0.9987, 0.9976, 0.9971, 0.9969, 0.9950]
    survival += [0.9940, 0.9917, 0.9886, 0.9826, 0.9732, 0.9297, 0.8648, 0.7422]
    matrix = np.diag(survival, -1)
    matrix[0, 5:10] = [0.0125, 0.0645, 0.18, 0.0216, 0.108]
    return matrix


def test_olsen_growth_and_table_2(olsen):
    percent = [2.02, 2.23, 2.50, 2.80, 3.14, 3.53, 3.95, 4.42, 4.95]
    percent += [5.53, 6.17, 6.87, 7.62, 8.41, 9.19, 9.59, 9.32, 7.76]
    model = Leslie(olsen, step=5)
    assert model.growth_factor == approx(0.890665, abs=1e-6)
    assert model.growth_rate == approx(np.log(0.890665) / 5, abs=1e-6)
    assert 100 * model.stable_distribution == approx(percent, abs=0.005)


@pytest.mark.parametrize("classes", [10, 18], ids=["irreducible block", "singular whole"])
def test_popbio(olsen, classes):
    model = Leslie(olsen[:classes, :classes])
    values = [1, 0.90680597, 0.80838773, 0.72036270, 0.64217968, 0.57271138]
    values += [0.49879098, 0.38086007, 0.15971378, 0.12125774]
    elasticities = [0.00287192, 0.01659834, 0.05185634, 0.00696499, 0.03890444]
    # popbio's damping ratio is that of the two moduli rounded to five decimals.
    first, second = np.abs(model.eigenvalues[:2]).round(5)
    assert first / second == approx(1.0465917, abs=1e-7)
    assert model.damping_ratio == approx(1.0465917, abs=1e-5)
    assert model.reproductive_values[:10] == approx(values, abs=1e-8)
    assert not model.reproductive_values[10:].any()
    assert model.elasticities[0, 5:10] == approx(elasticities, abs=1e-8)
    assert model.net_reproduction_rate == approx(0.37568289, abs=1e-8)
    assert model.generation_time == approx(8.4552586, abs=1e-7)
