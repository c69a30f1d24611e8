"""Uncertain net migration: a fading share of the recent rate, and waves around it."""

from dataclasses import dataclass

import numpy as np

from popmodels.arrays import Array, ratio
from popmodels.migration import age_profile, model_age_profile
from popmodels.stochastic.ensemble import BATCH, normal_scores

# Rounded from the 24 reference countries, 1950 to 2020.
_RECENT_YEARS = 20
_KEPT, _FADING = 0.9, 0.97
"""The share of the recent rate that is expected at first, and of that from year to year."""
_PERSISTENCE = 0.92
_USUAL_SD, _SIZE_EXPONENT, _MOST_USUAL_SD = 0.005, -0.3, 0.015
"""How much a decade's rate varies among ten million people, and how that falls with size."""
_USUAL_WEIGHT = 3
"""What is usual counts for as much as this many decades of a place's own record."""
_MOST = 0.1


@dataclass(frozen=True, eq=False)
class MigrationTrend:
    recent: float
    """Net migrants per person per year."""
    sd: float
    """The standard deviation of the waves, as far as it is known."""
    degrees_of_freedom: int
    """How well `sd` is known. Few give heavy tails: a quiet past does not rule out an exodus."""
    profile: Array
    """Shares of migrants, [sex, age]."""

    @classmethod
    def fit(cls, population: Array, migration: Array) -> "MigrationTrend":
        """From pyramids [year, sex, age] and the net migrants between them, a row fewer.

        With one pyramid, the rate is centred on zero and varies as is usual for the place's size.
        """
        totals = population.sum(axis=(1, 2))
        usual = min(_USUAL_SD * (max(totals[-1], 1) / 1e7) ** _SIZE_EXPONENT, _MOST_USUAL_SD)
        if not len(migration):
            return cls(0.0, usual, _USUAL_WEIGHT, model_age_profile())
        rates = np.clip(ratio(migration.sum(axis=(1, 2)), totals[:-1]), -_MOST, _MOST)
        # By decade, so that yearly and ten-yearly pyramids give the same answer.
        decades = rates[len(rates) % 10 :].reshape(-1, 10).mean(axis=1)
        squares = len(decades) * decades.var() if len(decades) else 0.0
        freedom = _USUAL_WEIGHT + max(len(decades) - 1, 0)
        sd = float(np.sqrt((_USUAL_WEIGHT * usual**2 + squares) / freedom))
        profile = age_profile(migration[-_RECENT_YEARS:], totals[-1])
        return cls(float(rates[-_RECENT_YEARS:].mean()), sd, freedom, profile)

    def draw(self, years: int, runs: int, rng: np.random.Generator, *, spread: float) -> Array:
        """Net migrants per person in each year ahead, [year, run]."""
        freedom = self.degrees_of_freedom
        sd = self.sd * np.sqrt(freedom / rng.spawn(1)[0].chisquare(freedom, BATCH)[:runs])
        waves = normal_scores(rng, years, runs).copy()
        for t in range(1, years):
            waves[t] = _PERSISTENCE * waves[t - 1] + np.sqrt(1 - _PERSISTENCE**2) * waves[t]
        expected = _KEPT * self.recent * _FADING ** np.arange(years)
        return np.asarray(np.clip(expected[:, None] + spread * sd * waves, -_MOST, _MOST))
