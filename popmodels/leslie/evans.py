"""The United States case in section 1 of Evans, *Demographic transition forecasting notes*."""

import numpy as np
from scipy.interpolate import CubicSpline

from popmodels.arrays import Array, ratio
from popmodels.leslie.generations import LIFESPAN
from popmodels.leslie.model import Leslie

FERTILITY_AGES: Array = np.array([12, 16, 18.5, 22, 27, 32, 37, 42, 47])
FERTILITY: Array = np.array([0.3, 12.3, 47.1, 80.7, 105.5, 98.0, 49.3, 10.4, 0.8]) / 1000
"""Births per woman in 2013, from Martin et al. (2015), as he quotes them."""
INFANT_MORTALITY = 0.00587

FERTILITY_YEAR, MORTALITY_YEAR, FIRST_CENSUS_YEAR, FIRST_PERIOD_YEAR = 2013, 2011, 2010, 2015


def fertility_spline(*, clip: bool = True) -> Array:
    """Births per woman at ages 0 to 99: his cubic spline, averaged over each year of age.

    It dips below zero near both ends. He leaves the dips in; `clip` removes them.

    >>> round(float(fertility_spline().sum()), 2)
    1.85
    """
    knots = np.concatenate([[9, 10], FERTILITY_AGES, [55, 56]])
    area = CubicSpline(knots, np.pad(FERTILITY, 2)).antiderivative()
    means = np.diff(area(np.clip(np.arange(LIFESPAN + 1), knots[0], knots[-1])))
    return np.asarray(np.maximum(means, 0) if clip else means, dtype=np.float64)


def mortality_of_both_sexes(probabilities: Array, survivors: Array) -> Array:
    """ρ at ages 0 to 99 from life tables [sex, age], weighted by survivors. The last is 1."""
    dying = ratio((probabilities * survivors).sum(axis=0), survivors.sum(axis=0), otherwise=1.0)
    return np.append(dying[: LIFESPAN - 1], 1.0)


def closed_model(fertility: Array, mortality: Array) -> Leslie:
    """His matrix before immigration. `fertility` is per woman, and half of each age are women."""
    return Leslie.from_schedules(
        fertility[:LIFESPAN] / 2, mortality, infant_mortality=INFANT_MORTALITY
    )
