"""One series of rates and its fitted distribution, or the constant that stands in for one."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from popmodels.arrays import Array, finite
from popmodels.stochastic.distributions import Distribution, Family

LEAST_POINTS = 3
"""Two parameters can pass through any two points."""


@dataclass(frozen=True, eq=False)
class Fit:
    samples: Array
    distribution: Distribution | None
    """None where the series is held at its mean."""
    fallback: str | None = None
    """Why it is."""

    @property
    def mean(self) -> float:
        return float(self.distribution.mean if self.distribution else self.samples.mean())

    @property
    def log_likelihood(self) -> float | None:
        """None for a constant, whose likelihood has no maximum."""
        if self.distribution is None:
            return None
        return float(self.distribution.log_density(self.samples).sum())

    @property
    def aic(self) -> float | None:
        """Akaike's criterion: lower is better, and a gap under 2 says little."""
        likelihood = self.log_likelihood
        return None if likelihood is None else 2 * 2 - 2 * likelihood

    def at_scores(self, scores: Array) -> Array:
        """The draws that have the same ranks as these standard normal ones."""
        if self.distribution is None:
            return np.full(scores.shape, self.mean)
        return self.distribution.at_scores(scores)

    def refitted_means(self, picks: np.ndarray) -> Array:
        """The mean of the same family, fitted to each resample `samples[picks[i]]`."""
        resamples = self.samples[picks]
        means = np.asarray(resamples.mean(axis=-1))
        if self.distribution is not None:
            varying = _varies(resamples)
            means[varying] = self.distribution.estimate(resamples[varying]).mean
        return means


def fit(samples: ArrayLike, family: Family) -> Fit:
    """Fit `family` by maximum likelihood. Where no maximum exists, hold the mean and say why.

    >>> from popmodels.stochastic.distributions import Gumbel
    >>> steady = fit([0.2, 0.2, 0.2], Gumbel)
    >>> round(steady.mean, 9), steady.fallback
    (0.2, 'the same in every year')
    """
    samples = finite("samples", samples)
    if samples.ndim != 1 or not samples.size:
        raise ValueError(f"a fit needs a series of one or more values, not shape {samples.shape}")
    if len(samples) < LEAST_POINTS:
        return Fit(samples, None, f"fewer than {LEAST_POINTS} years")
    if not _varies(samples):
        return Fit(samples, None, "the same in every year" if samples.any() else "always zero")
    if not family.supports(samples):
        value = "zero" if samples.min() == 0 else "a value"
        return Fit(samples, None, f"holds {value} that this distribution cannot give")
    return Fit(samples, family.estimate(samples))


def ranked(samples: ArrayLike, families: Iterable[Family]) -> list[Fit]:
    """The fits that exist, lowest AIC first."""
    fits = [fit(samples, family) for family in families]
    return sorted((one for one in fits if one.distribution), key=lambda one: one.aic or 0.0)


def _varies(samples: Array) -> np.ndarray:
    """By more than rounding does."""
    return np.asarray(np.ptp(samples, axis=-1) > 1e-9 * np.abs(samples).max(axis=-1) + 1e-100)
