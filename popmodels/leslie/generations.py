"""The demographic arrays that an overlapping-generations model needs (Evans, section 1.4)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from popmodels.arrays import Array, non_negative
from popmodels.leslie.dominant import UndefinedError
from popmodels.leslie.immigration import steady_immigration
from popmodels.leslie.model import Leslie
from popmodels.leslie.rebinning import rebin, regroup, truncate
from popmodels.leslie.transition import Transition, transition

LIFESPAN = 100
"""The years that E + S periods span."""


@dataclass(frozen=True, eq=False)
class Settling:
    """A path on which one period's age distribution is made the steady state."""

    original: Leslie
    adjusted: Leslie
    """With the immigration rates that hold from `period` on."""
    period: int
    path: Transition

    @property
    def largest_adjustment(self) -> float:
        """The largest change to an immigration rate, per step."""
        return float(np.abs(self.adjusted.immigration - self.original.immigration).max())


def settle(model: Leslie, population: ArrayLike, *, period: int, steps: int) -> Settling:
    """Project for `steps` steps, with the distribution of `period` held from then on."""
    if not 0 <= period <= steps:
        raise ValueError(f"the steady state must start in period 0 to {steps}, not {period}")
    before = transition(model, population, period).population
    if not before[-1].any():
        raise UndefinedError(f"the steady state is undefined: nobody is left in period {period}")
    adjusted = model.with_immigration(steady_immigration(model, before[-1]))
    # Written out, as the adjusted matrix might amplify rounding errors.
    after = np.outer(model.growth_factor ** np.arange(1.0, steps - period + 1), before[-1])
    return Settling(model, adjusted, period, Transition(np.vstack([before, after])))


@dataclass(frozen=True, eq=False)
class Generations:
    """Over the S economically active ages and T periods. Rates are per period."""

    years_per_period: float
    steady_period: int
    """From this period on, the population is in its steady state."""
    omega_path: Array
    """Shares of the active population, [T, S]."""
    omega_steady: Array
    """[S]"""
    growth_path: Array
    """g̃: the growth of the active population from each period to the next, [T]."""
    growth_steady: float
    mortality: Array
    """ρ: the chance of dying before the next period, [S]. The last is 1."""
    immigration_path: Array
    """The rates that act from each period to the next, [T, S]; adjusted from `steady_period`."""


def overlapping_generations(
    model: Leslie,
    population: ArrayLike,
    *,
    youth: int = 20,
    active: int = 80,
    periods: int = 320,
    steady_year: float = 120,
) -> Generations:
    """Evans's arrays for E = `youth`, S = `active` and T = `periods`, from a single-age model.

    Life is cut off at 100 years and divided into E + S periods. The steady state is imposed
    `steady_year` years after `population` [age], or in the last period if that comes first.
    """
    if youth < 0 or active < 3 or youth + active > LIFESPAN:
        raise ValueError(
            f"E must be 0 or more, S 3 or more and E + S at most {LIFESPAN}, "
            f"not E = {youth} and S = {active}"
        )
    if periods < 1:
        raise ValueError(f"T must be 1 or more, not {periods}")
    people = np.atleast_2d(non_negative("population", population)).sum(axis=0)
    if model.step != 1 or len(model.matrix) < LIFESPAN or len(people) != len(model.matrix):
        raise ValueError(
            f"the model and the population need the same {LIFESPAN} or more single ages"
        )
    model = rebin(truncate(model, LIFESPAN), youth + active)
    if reason := model.obstacle:
        raise UndefinedError(reason)
    steady = min(round(steady_year / model.step), periods - 1)
    start = regroup(people[:LIFESPAN], youth + active)
    settling = settle(model, start, period=steady, steps=steady + 1)
    adults = Transition(settling.path.population[:, youth:])
    # Later periods repeat the steady one; their counts could overflow.
    held = np.minimum(np.arange(periods), steady)
    immigration = np.where(
        held[:, None] == steady, settling.adjusted.immigration, model.immigration
    )
    return Generations(
        years_per_period=model.step,
        steady_period=steady,
        omega_path=adults.distribution[held],
        omega_steady=adults.distribution[steady],
        growth_path=adults.growth()[held],
        growth_steady=model.growth_factor - 1,
        mortality=1 - np.append(model.matrix.diagonal(-1), 0)[youth:],
        immigration_path=immigration[:, youth:],
    )
