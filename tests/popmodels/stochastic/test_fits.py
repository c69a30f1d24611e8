import warnings

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special, stats

from popmodels.stochastic.distributions import Beta, Gumbel, LogNormal, Normal
from popmodels.stochastic.fits import fit, ranked

FAMILIES = [Gumbel, Beta, Normal, LogNormal]


def as_scipy(fitted):
    first, second = fitted
    if isinstance(fitted, LogNormal):
        return stats.lognorm(second, scale=np.exp(first))
    return {Gumbel: stats.gumbel_r, Beta: stats.beta, Normal: stats.norm}[type(fitted)](*fitted)


@pytest.mark.parametrize("size", [3, 8, 70])
@pytest.mark.parametrize("scale", [1e-6, 0.002, 50])
def test_gumbel_is_at_least_as_likely_as_scipys(size, scale):
    rng = np.random.default_rng(size)
    for samples in rng.gumbel(0.07, scale, (10, size)):
        theirs = stats.gumbel_r(*stats.gumbel_r.fit(samples)).logpdf(samples).sum()
        assert as_scipy(fit(samples, Gumbel).distribution).logpdf(samples).sum() >= theirs - 1e-8


@pytest.mark.parametrize("size", [3, 8, 70])
@pytest.mark.parametrize("shapes", [(0.4, 0.7), (2, 5), (29_000, 800), (600_000, 40), (9e5, 3e5)])
def test_beta_is_at_least_as_likely_as_scipys(size, shapes):
    compared = 0
    for samples in np.random.default_rng(size).beta(*shapes, (10, size)):
        ours = as_scipy(fit(samples, Beta).distribution).logpdf(samples).sum()
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            try:
                theirs = stats.beta.fit(samples, floc=0, fscale=1)
            except stats.FitError:
                continue
        compared += 1
        assert ours >= stats.beta(*theirs).logpdf(samples).sum() - 1e-6
    assert compared


@pytest.mark.parametrize("shapes", [(600_000, 40), (9e5, 3e5), (4e7, 900)])
def test_beta_converges_for_huge_parameters(shapes):
    samples = np.random.default_rng(1).beta(*shapes, 4000)
    alpha, beta = fit(samples, Beta).distribution
    assert (alpha, beta) == pytest.approx(shapes, rel=0.07)
    whole = special.digamma(alpha + beta)
    assert special.digamma(alpha) - whole == pytest.approx(np.log(samples).mean(), abs=1e-12)
    assert special.digamma(beta) - whole == pytest.approx(np.log1p(-samples).mean(), abs=1e-12)


@pytest.mark.parametrize("family", FAMILIES)
@given(st.lists(st.floats(1e-7, 0.95), min_size=1, max_size=30))
def test_any_rates_give_a_maximum_or_a_stated_fallback(family, rates):
    fitted = fit(rates, family)
    assert np.isfinite([fitted.mean, *fitted.at_scores(np.array([-6.0, 0, 6]))]).all()
    assert (fitted.distribution is None) == bool(fitted.fallback)
    if fitted.distribution and np.ptp(rates) > 1e-3:
        for nudge in ([1.01, 1], [0.99, 1], [1, 1.01], [1, 0.99], [1.01, 1.01], [0.99, 0.99]):
            nearby = family(*np.multiply(fitted.distribution, nudge))
            assert nearby.log_density(fitted.samples).sum() <= fitted.log_likelihood + 1e-7


@pytest.mark.parametrize("family", FAMILIES)
def test_density_mean_and_quantiles_agree_with_scipy(family):
    samples = np.random.default_rng(2).gamma(12, 0.002, 40)
    fitted = fit(samples, family)
    theirs, scores = as_scipy(fitted.distribution), np.linspace(-3.3, 3.3, 12)
    assert fitted.aic == pytest.approx(4 - 2 * theirs.logpdf(samples).sum())
    assert fitted.mean == pytest.approx(theirs.mean())
    assert fitted.at_scores(scores) == pytest.approx(theirs.ppf(special.ndtr(scores)), rel=1e-3)


def test_quantiles_of_a_very_narrow_beta():
    narrow, scores = Beta(np.float64(2e4), np.float64(7e5)), np.linspace(-3, 3, 7)
    error = narrow.at_scores(scores) - as_scipy(narrow).ppf(special.ndtr(scores))
    assert np.abs(error).max() < 0.02 * as_scipy(narrow).std()


@pytest.mark.parametrize(
    ("samples", "family", "reason"),
    [
        ([0.2, 0.2, 0.2], Gumbel, "the same in every year"),
        ([0, 0, 0, 0], Beta, "always zero"),
        ([0.1, 0.3], Gumbel, "fewer than 3 years"),
        ([0, 0.1, 0.2], LogNormal, "holds zero"),
        ([0, 0.1, 0.2], Beta, "holds zero"),
        ([0.5, 0.7, 1.2], Beta, "holds a value"),
    ],
)
def test_fallbacks_hold_the_mean_and_say_why(samples, family, reason):
    fitted = fit(samples, family)
    assert fitted.fallback.startswith(reason)
    assert fitted.aic is None
    assert fitted.at_scores(np.array([-2.0, 2])) == pytest.approx([np.mean(samples)] * 2)


@pytest.mark.parametrize("samples", [[], [[1, 2, 3]], [1, np.nan, 2]])
def test_what_is_not_a_series_is_refused(samples):
    with pytest.raises(ValueError, match=r"series|finite"):
        fit(samples, Gumbel)


@pytest.mark.parametrize("truth", [Gumbel(0.05, 0.01), Normal(0.05, 0.01), LogNormal(-3, 0.8)])
def test_aic_finds_the_family_that_made_the_data(truth):
    samples = as_scipy(truth).rvs(2000, random_state=3)
    fits = ranked(samples, [Gumbel, Normal, LogNormal])
    assert type(fits[0].distribution) is type(truth)
    assert [one.aic for one in fits] == sorted(one.aic for one in fits)


@pytest.mark.parametrize("family", FAMILIES)
def test_resamples_are_refitted_as_single_series_are(family):
    fitted = fit([0.02, 0.05, 0.03, 0.09], family)
    picks = np.array([[0, 0, 0, 0], [0, 1, 1, 3], [3, 2, 2, 2]])
    one_by_one = [fit(fitted.samples[pick], family).mean for pick in picks]
    assert fitted.refitted_means(picks) == pytest.approx(one_by_one)
    assert fitted.refitted_means(picks[:1]) == pytest.approx([0.02])
