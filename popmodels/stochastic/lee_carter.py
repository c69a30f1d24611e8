"""The Lee–Carter model of mortality, for years that may be unevenly spaced.

ln m(x, t) = a(x) + b(x) k(t), where k is a random walk with drift. The walk is estimated as in
Li, Lee and Tuljapurkar (2004), *Using the Lee–Carter method to forecast mortality for populations
with limited data*.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from popmodels.arrays import Array, finite, non_negative

_LEAST_RATE = 1e-7


@dataclass(frozen=True, eq=False)
class LeeCarter:
    """b averages 1 here instead of summing to 1, so k is the mean log death rate, less its mean."""

    mean_log_rates: Array
    """a(x), shaped like one year's rates."""
    response: Array
    """b(x): how strongly each rate follows the index."""
    index: Array
    """k(t), [year]."""
    drift: float
    """The change of k in a year."""
    volatility: float
    """The standard deviation of k's yearly shocks; 0 from two years, which cannot show one."""
    span: float
    """Years from the first observation to the last."""

    @classmethod
    def fit(cls, years: ArrayLike, death_rates: ArrayLike) -> "LeeCarter":
        """Fit `death_rates` [year, ...] by singular value decomposition. Sexes share one index.

        >>> years = np.array([1950, 1974, 1990, 1991])
        >>> rates = np.exp(-0.02 * np.outer(years - 1950, [1.5, 1, 0.5])) / 100
        >>> model = LeeCarter.fit(years, rates)
        >>> round(model.drift, 6), model.response.round(6)
        (-0.02, array([1.5, 1. , 0.5]))
        """
        years = finite("years", years)
        logs = np.log(np.maximum(non_negative("death rates", death_rates), _LEAST_RATE))
        if years.ndim != 1 or logs.ndim < 2 or len(logs) != len(years):
            raise ValueError("death rates need one row for each of the years")
        gaps = np.diff(years)
        if len(years) < 2 or (gaps <= 0).any():
            raise ValueError("a Lee–Carter fit needs two or more years, in rising order")
        mean = logs.mean(axis=0)
        centred = (logs - mean).reshape(len(years), -1)
        direction = np.linalg.svd(centred, full_matrices=False).Vh[0]
        # Where rises and falls cancel, or nothing changes, no b averages 1: all rates move alike.
        if abs(direction.mean()) < 0.1 * np.abs(direction).mean() or np.abs(centred).max() < 1e-9:
            direction = np.ones_like(direction)
        response = direction / direction.mean()
        index = centred @ response / (response @ response)

        span = gaps.sum()
        drift = (index[-1] - index[0]) / span
        surprises = np.diff(index) - drift * gaps
        # Dividing by the expected sum of squares per unit of variance makes this unbiased.
        variance = surprises @ surprises / (span - gaps @ gaps / span) if len(gaps) > 1 else 0.0
        shaped = response.reshape(mean.shape)
        return cls(mean, shaped, index, float(drift), float(np.sqrt(variance)), float(span))
