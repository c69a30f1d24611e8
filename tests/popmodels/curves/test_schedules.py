"""The three parametric schedules: known parameters come back from their own curves."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

from popmodels import LifeTable
from popmodels.arrays import AGES
from popmodels.curves import exponential, gamma, rogers_castro

MIDDLES = AGES + 0.5
gammas = st.tuples(st.floats(0.5, 8), st.floats(23, 35), st.floats(3.5, 9), st.floats(0.15, 1.6))


@given(gammas)
def test_gamma_is_his_equation_16_and_its_parameters_are_its_moments(parameters):
    total, alpha, beta, power = gamma.evans_parameters(parameters)
    density = stats.gengamma(alpha / power, power, scale=beta)
    assert (total, density.mean(), density.std()) == pytest.approx(parameters[:3], rel=1e-6)
    expected = density.pdf(MIDDLES[10:55])
    np.testing.assert_allclose(
        gamma.gamma_schedule(parameters)[10:55], total * expected / expected.sum(), atol=1e-9
    )


@given(st.lists(gammas, min_size=1, max_size=4))
def test_gamma_is_recovered(parameters):
    fitted = gamma.fit_gamma(gamma.gamma_schedule(parameters))
    np.testing.assert_allclose(fitted, parameters, atol=1e-3)


def test_gamma_fits_noisy_rates_as_well_as_scipy_does():
    truth = np.array([[2.0, 30, 5.5, 0.7], [6.0, 28, 7.5, 0.12], [1.1, 32, 4.5, 1.0]])
    data = gamma.gamma_schedule(truth) * np.random.default_rng(0).lognormal(0, 0.05, (3, 101))
    fitted = gamma.fit_gamma(data)
    np.testing.assert_allclose(fitted, truth, atol=0.25)
    for ours, rates, start in zip(fitted, data, truth, strict=True):

        def misses(form, rates=rates):
            return gamma.gamma_schedule([rates.sum(), *form]) - rates

        theirs = optimize.least_squares(misses, start[1:], bounds=(gamma.LOWER, gamma.UPPER))
        assert (misses(ours[1:]) ** 2).sum() <= 2 * theirs.cost * (1 + 1e-6)


def test_halfway_between_two_gammas_has_the_halfway_mean_age_only_in_our_parameters():
    ends = np.array([[2.0, 27, 6, 0.15], [2.0, 31, 5.5, 0.9]])
    assert gamma.gamma_schedule(ends.mean(axis=0)) @ MIDDLES / 2 == pytest.approx(29, abs=0.05)
    _, alpha, beta, power = gamma.evans_parameters(ends).mean(axis=0)
    assert abs(stats.gengamma(alpha / power, power, scale=beta).mean() - 29) > 1.5


@pytest.mark.parametrize("age", [10, 25, 54])
def test_one_fertile_age_gives_a_finite_curve(age):
    fertility = 2.0 * (age == AGES)[None]
    assert gamma.gamma_schedule(gamma.fit_gamma(fertility)).sum() == pytest.approx(2)


@given(st.floats(-6.5, -2), st.floats(-10, -5), st.floats(-7, -4.5), st.floats(-3, -1.6))
def test_exponential_is_recovered(infant, child, adult, old):
    parameters = [[infant, child, adult, old]]
    fitted = exponential.fit_exponential(exponential.exponential_schedule(parameters))
    np.testing.assert_allclose(fitted, parameters, atol=1e-3)


def test_exponential_is_his_equation_17_with_infants_apart():
    parameters = np.log([0.03, 4e-4, 3e-3, 0.1])
    a, b, c = exponential.evans_coefficients(parameters)
    rates = exponential.exponential_schedule(parameters)
    np.testing.assert_allclose(rates[1:], np.exp(a * AGES**2 + b * AGES + c)[1:])
    assert rates[0] == pytest.approx(0.03)


def test_exponential_keeps_life_expectancy_where_it_cannot_keep_the_shape():
    hump = 0.004 * np.exp(-(((AGES - 25) / 6) ** 2))
    rates = (0.05 * np.exp(-AGES) + hump + 4e-5 * np.exp(0.093 * AGES))[None]
    curve = exponential.exponential_schedule(exponential.fit_exponential(rates))
    assert LifeTable(curve).life_expectancy == pytest.approx(LifeTable(rates).life_expectancy)
    assert curve[0, 0] == pytest.approx(rates[0, 0])


@given(st.floats(18, 36), st.floats(5, 20))
def test_rogers_castro_is_recovered_whatever_the_signs(peak, width):
    heights = [[0.01, 0.03, 0.001], [-0.005, -0.02, 0.002], [0, 0, 0]]
    parameters = [[*each, peak, width] for each in heights]
    people = np.tile(np.exp(-AGES / 40), (3, 1))
    fitted = rogers_castro.fit_rogers_castro(
        rogers_castro.rogers_castro_schedule(parameters), people
    )
    np.testing.assert_allclose(fitted, parameters, rtol=1e-4, atol=1e-6)


def test_rogers_castro_is_their_double_exponential():
    alpha, lam, mu = 0.1, 0.4, 20
    theirs = 0.06 * np.exp(-alpha * (AGES - mu) - np.exp(-lam * (AGES - mu)))
    peak = mu + np.log(lam / alpha) / lam
    height = 0.06 * np.exp(-alpha * (peak - mu) - alpha / lam)
    ours = rogers_castro.rogers_castro_schedule([0.02, height, 0.003, peak, 1 / alpha])
    np.testing.assert_allclose(ours, 0.02 * np.exp(-0.1 * AGES) + theirs + 0.003)


def test_no_migration_at_all_is_fitted_as_none():
    fitted = rogers_castro.fit_rogers_castro(np.zeros((2, 101)), np.ones((2, 101)))
    assert not rogers_castro.rogers_castro_schedule(fitted).any()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: gamma.fit_gamma(np.zeros((1, 101))), "zero at every age"),
        (lambda: gamma.fit_gamma(np.ones(101)), r"\[year, 101 ages\]"),
        (lambda: gamma.gamma_schedule([2, 30, 0, 1]), "above zero"),
        (lambda: exponential.fit_exponential(np.full((1, 101), np.nan)), "finite"),
        (lambda: exponential.exponential_schedule([1, 2, 3]), "infants"),
        (
            lambda: rogers_castro.fit_rogers_castro(np.ones((1, 101)), np.zeros((1, 101))),
            "somebody",
        ),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
