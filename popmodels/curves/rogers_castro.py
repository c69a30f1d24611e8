"""Net immigration by age in the form of Rogers and Castro (1981), *Model Migration Schedules*.

    i(x) = a₁ exp(−0.1 x) + a₂ exp(−α(x − μ) − exp(−λ(x − μ))) + c,  with λ = 4α

Their schedules are of gross flows; a net flow's a₁, a₂ and c may each be negative. The parameters,
on a last axis, are the heights of the three terms (children, young adults at their peak, and every
age), in migrants per person per year; then the age of the peak, and its width 1/α, in years.
"""

import numpy as np
from numpy.typing import ArrayLike

from popmodels.arrays import AGES, Array, finite, non_negative
from popmodels.curves.least_squares import solve_each

# The ratio λ/α and the children's rate of decline are those of their fundamental schedule.
_ASYMMETRY = 4.0
_CHILDHOOD_DECLINE = 0.1
_LOWER, _UPPER = (16.0, 4.0), (40.0, 25.0)


def rogers_castro_schedule(parameters: ArrayLike) -> Array:
    """Net migrants per person per year [..., age 0 to 100] from parameters [..., 5].

    >>> leaving = rogers_castro_schedule([0, -0.02, 0, 24, 10])
    >>> int(leaving.argmin()), float(leaving.min().round(9))
    (24, -0.02)
    """
    parameters = finite("the Rogers–Castro parameters", parameters)
    if parameters.shape[-1:] != (5,) or (parameters[..., 4] <= 0).any():
        raise ValueError(
            "a Rogers–Castro curve takes three heights, a peak age and a width above 0"
        )
    return np.asarray((_terms(parameters[..., 3:]) @ parameters[..., :3, None])[..., 0])


def fit_rogers_castro(immigration: ArrayLike, population: ArrayLike) -> Array:
    """Parameters [year, 5] from rates [year, age 0 to 100], by least squares.

    Ages count by their `population` [year, age], since the residual is mostly noise where few
    live. Each year has its own heights. All share one peak age and width, which a year with few
    migrants cannot tell.
    """
    immigration = finite("immigration rates", immigration)
    people = non_negative("population", population)
    if immigration.ndim != 2 or immigration.shape[1] != len(AGES):
        raise ValueError(f"immigration must be [year, {len(AGES)} ages], not {immigration.shape}")
    if people.shape != immigration.shape or not people.any(axis=1).all():
        raise ValueError("the population must have the rates' shape, and somebody in each year")
    weights = np.sqrt(people / people.sum(axis=1, keepdims=True))[..., None]
    target = weights * immigration[..., None]

    def heights(peak: Array) -> tuple[Array, Array]:
        """Given the peak [..., 2], the heights are linear: they, and what they miss."""
        design = weights * _terms(peak)[..., None, :, :]
        normal = design.swapaxes(-1, -2) @ design + 1e-12 * np.eye(3)
        best = np.linalg.solve(normal, design.swapaxes(-1, -2) @ target)
        return best[..., 0], (design @ best - target).reshape(*peak.shape[:-1], -1)

    starts = np.array([[age, width] for age in range(18, 40, 4) for width in (6.0, 15.0)])
    start = starts[[(heights(starts)[1] ** 2).sum(axis=-1).argmin()]]
    (peak,) = solve_each(lambda trial: heights(trial)[1], start, _LOWER, _UPPER)
    return np.column_stack([heights(peak)[0], np.tile(peak, (len(immigration), 1))])


def _terms(peak: Array) -> Array:
    """The three terms at unit height, [..., age, term], from the peak's age and width [..., 2]."""
    past = (AGES - peak[..., :1]) / peak[..., 1:]
    adults = np.exp(-past - np.expm1(np.minimum(-_ASYMMETRY * past, 50)) / _ASYMMETRY)
    children = np.exp(-_CHILDHOOD_DECLINE * AGES)
    return np.stack(np.broadcast_arrays(children, adults, 1.0), axis=-1)
