"""A probabilistic forecast: trends in fertility, mortality and migration, each uncertain."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from popmodels.arrays import Array, non_negative
from popmodels.rates import USUAL_SEX_RATIO
from popmodels.stochastic.ensemble import Year
from popmodels.stochastic.fertility_trend import FertilityTrend
from popmodels.stochastic.migration_trend import MigrationTrend
from popmodels.stochastic.mortality_trend import MortalityTrend

_PHASE_IN, _LONG_RUN = 10, 80


@dataclass(frozen=True, eq=False)
class TrendModel:
    """The three components are independent of one another. Pass it to `simulate`."""

    population: Array
    """Persons at the start, [sex, age]."""
    fertility: FertilityTrend
    mortality: MortalityTrend
    migration: MigrationTrend
    sex_ratio_at_birth: float = USUAL_SEX_RATIO
    total_fertility: float | None = None
    """Scales every run's fertility, over ten years, so that `long_run_fertility` becomes this."""
    spread: float = 1.0
    """Multiplies every shock: 0 gives one path, and 1 the calibrated bands."""

    def __post_init__(self) -> None:
        non_negative("population", self.population)
        non_negative("spread", self.spread)
        non_negative("total fertility", self.total_fertility or 0)

    @property
    def migrants(self) -> Array:
        return self.migration.profile

    @cached_property
    def long_run_fertility(self) -> float:
        """The mean of the model's own central path from 10 to 80 years ahead."""
        return float(self.fertility.central(_LONG_RUN)[_PHASE_IN:].mean())

    def draw(self, years: int, runs: int, rng: np.random.Generator) -> Iterator[Year]:
        children = self.fertility.draw(years, runs, rng, spread=self.spread)
        index = self.mortality.draw(years, runs, rng, spread=self.spread)
        migration = self.migration.draw(years, runs, rng, spread=self.spread)
        if self.total_fertility is not None:
            phase = np.minimum((np.arange(years) + 0.5) / _PHASE_IN, 1)[:, None]
            children *= 1 + phase * (self.total_fertility / self.long_run_fertility - 1)
        shares = np.array([self.sex_ratio_at_birth, 1]) / (1 + self.sex_ratio_at_birth)
        pattern = self.fertility.pattern[None]
        for t, (survival, newborn) in enumerate(self.mortality.survival(index)):
            fertility = np.dot(children[t, :, None], pattern)
            yield Year(survival, shares * newborn, fertility, migration[t])
