"""A forecast of death rates: Lee–Carter, steadied by what is usual in other countries."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from popmodels.arrays import Array, IntArray
from popmodels.life_table import LifeTable
from popmodels.stochastic.ensemble import normal_scores
from popmodels.stochastic.lee_carter import LeeCarter

# Rounded from the 24 reference countries, 1950 to 2020.
_USUAL_DRIFT, _USUAL_DRIFT_SD = -0.018, 0.008
_USUAL_VOLATILITY = 0.04
_USUAL_RESPONSE = ([0, 10, 20, 50, 80, 100], [2.1, 2.0, 1.3, 0.8, 0.6, 0.1])
_USUAL_WEIGHT = 20
"""What is usual counts for as much as this many years of a place's own record."""

_INDEX_STEP = 0.01
_INDEX_GRID: Array = _INDEX_STEP * np.arange(-450.0, 151.0)


@dataclass(frozen=True, eq=False)
class MortalityTrend:
    """Death rates are `latest` × exp(`response` × k), where k starts at 0 and drifts."""

    latest: Array
    """[sex, age]. Starting from these, not from fitted rates, avoids a jump in the first year."""
    response: Array
    drift: float
    drift_sd: float
    volatility: float

    @classmethod
    def fit(cls, years: IntArray, death_rates: Array) -> "MortalityTrend":
        """From `death_rates` [year, sex, age]. One year is enough: the rest is then the usual.

        Left alone, Lee–Carter carries a war or an epidemic at either end of a short record on for
        ever, so its estimates are averaged with the usual ones and no rate may trend upward.
        """
        latest = death_rates[-1]
        response = np.interp(np.arange(latest.shape[-1]), *_USUAL_RESPONSE) * np.ones_like(latest)
        response /= response.mean()
        if len(years) < 2:
            return cls(latest, response, _USUAL_DRIFT, _USUAL_DRIFT_SD, _USUAL_VOLATILITY)
        own = LeeCarter.fit(years, death_rates)
        rising_together = np.maximum(own.response, 0)
        response = _USUAL_WEIGHT * response + own.span * rising_together / rising_together.mean()
        shown = own.span * (len(years) - 2) / (len(years) - 1)
        variance = np.average(
            [_USUAL_VOLATILITY**2, own.volatility**2], weights=[_USUAL_WEIGHT, shown]
        )
        precisions = np.array([_USUAL_DRIFT_SD**-2, own.span / variance])
        drift = min(float(np.average([_USUAL_DRIFT, own.drift], weights=precisions)), 0.0)
        drift_sd = float(precisions.sum() ** -0.5)
        return cls(latest, response / response.mean(), drift, drift_sd, float(np.sqrt(variance)))

    def after(self, years: int) -> "MortalityTrend":
        """The same trend, starting where its drift has taken the rates `years` later."""
        return replace(self, latest=self.rates(np.array(self.drift * years)))

    def draw(self, years: int, runs: int, rng: np.random.Generator, *, spread: float) -> Array:
        """k in the middle of each year ahead, [year, run]. Each run has its own drift."""
        scores = spread * normal_scores(rng, years + 1, runs)
        changes = self.drift + self.drift_sd * scores[0] + self.volatility * scores[1:]
        return np.asarray(changes.cumsum(axis=0) - changes / 2)

    def rates(self, index: Array) -> Array:
        """Death rates [..., sex, age] at each value of k."""
        return np.asarray(self.latest * np.exp(self.response * index[..., None, None]))

    def survival(self, index: Array) -> Iterator[tuple[Array, Array]]:
        """For each year of k [year, run]: survival ratios [run, sex, age], and L(0) [run, sex].

        A life table for every run and year would take most of a simulation's time. So tables are
        made once, for values of k that are 1% apart in the death rates, and the nearest is used.
        """
        ratios, first_year = self._tables
        position = np.clip((index - _INDEX_GRID[0]) / _INDEX_STEP, 0, len(_INDEX_GRID) - 1)
        for rows in np.rint(position).astype(np.intp):
            yield ratios.take(rows, axis=0), first_year.take(rows, axis=0)

    @cached_property
    def _tables(self) -> tuple[Array, Array]:
        table = LifeTable(self.rates(_INDEX_GRID))
        return table.survival_ratios, table.person_years[..., 0].copy()
