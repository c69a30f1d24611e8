"""Mortality by age as exp(ax² + bx + c), with infants apart (Evans's equations 12 and 17).

As a, b and c offset one another, the parabola is named by its height at three ages. On a last axis,
the parameters are the natural logarithms of the death rates of infants and at each of `PIVOTS`.
"""

import numpy as np
from numpy.typing import ArrayLike

from popmodels.arrays import AGES, Array, finite, non_negative
from popmodels.curves.least_squares import solve_each
from popmodels.life_table import LifeTable

PIVOTS = (5, 45, 85)

_TO_COEFFICIENTS = np.linalg.inv(np.vander(np.array(PIVOTS, dtype=np.float64))).T
_BASIS = _TO_COEFFICIENTS @ np.vander(AGES[1:], 3).T
_LEAST_LOG = -16.0


def exponential_schedule(parameters: ArrayLike) -> Array:
    """Deaths per person-year [..., age 0 to 100], at most 1, from parameters [..., 4].

    >>> exponential_schedule(np.log([0.005, 0.0001, 0.002, 0.1]))[[0, *PIVOTS]].round(6)
    array([0.005 , 0.0001, 0.002 , 0.1   ])
    """
    parameters = _checked(parameters)
    logs = np.concatenate([parameters[..., :1], parameters[..., 1:] @ _BASIS], axis=-1)
    return np.asarray(np.exp(np.minimum(logs, 0)))


def fit_exponential(mortality: ArrayLike, life_expectancy: ArrayLike | None = None) -> Array:
    """Parameters [year, 4] from death rates [year, age 0 to 100].

    Least squares on the rates would heed only the very old, and on their logarithms mostly the
    young, few of whom die. This fits the square roots of the life table's deaths, which evens out
    their noise. Then the curve is moved up or down until it gives `life_expectancy` [year], by
    default the data's own.
    """
    mortality = non_negative("death rates", mortality)
    if mortality.ndim != 2 or mortality.shape[1] != len(AGES):
        raise ValueError(f"death rates must be [year, {len(AGES)} ages], not {mortality.shape}")
    table = LifeTable(mortality)
    wanted = table.life_expectancy
    if life_expectancy is not None:
        wanted = non_negative("life expectancy", life_expectancy)
    logs = np.log(np.clip(mortality, np.exp(_LEAST_LOG), 1))
    weights = np.sqrt(table.person_years[:, 1:])

    def deaths_missed(heights: Array) -> Array:
        roots = np.exp(np.minimum(heights @ _BASIS, 0) / 2)
        return np.asarray(weights * (roots - np.exp(logs[:, 1:] / 2)))

    heights = solve_each(deaths_missed, logs[:, 1:] @ np.linalg.pinv(_BASIS), _LEAST_LOG, 1)
    fitted = np.column_stack([logs[:, 0], heights])
    past_infancy = np.array([0, 1, 1, 1])

    def years_missed(shift: Array) -> Array:
        moved = LifeTable(exponential_schedule(fitted + shift * past_infancy))
        return (moved.life_expectancy - wanted)[..., None]

    shift = solve_each(years_missed, np.zeros((len(fitted), 1)), -1, 1)
    return np.asarray(fitted + shift * past_infancy)


def evans_coefficients(parameters: ArrayLike) -> Array:
    """The same curves as the a, b and c of his equation 17, [..., 3]."""
    return np.asarray(_checked(parameters)[..., 1:] @ _TO_COEFFICIENTS)


def _checked(values: ArrayLike) -> Array:
    parameters = finite("the exponential's parameters", values)
    if parameters.shape[-1:] != (4,):
        raise ValueError(f"the exponential takes the log death rates of infants and at {PIVOTS}")
    return parameters
