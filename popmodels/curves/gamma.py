"""Fertility by age as a scaled generalised gamma density (Evans's equations 15 and 16).

His α, β and m move together over orders of magnitude while the curve hardly changes, so trends in
them do not make a trend in the curve. The same curves are named here by four things that can each
change alone, on a last axis in this order:

- total fertility, his χ, in children per woman;
- the density's mean, in years of age;
- its standard deviation, in years;
- Prentice's shape Q = √(m/α). Near 0 the curve is log-normal, with a long tail of older mothers;
  the larger Q, the more it leans the other way.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gammaln

from popmodels.arrays import AGES, Array, finite, non_negative
from popmodels.curves.least_squares import solve_each

FERTILE = slice(10, 55)
"""The density is cut off outside these ages, and what is left adds up to total fertility."""

LOWER = np.array([15.0, 2.0, 0.1])
UPPER = np.array([45.0, 12.0, 2.5])
"""The bounds of a fit's mean, standard deviation and shape."""

_MIDDLES = AGES[FERTILE] + 0.5


def gamma_schedule(parameters: ArrayLike) -> Array:
    """Births per woman [..., age 0 to 100] from parameters [..., 4].

    >>> fertility = gamma_schedule([2.1, 30, 5, 0.5])
    >>> float(fertility.sum().round(9)), float((fertility @ (AGES + 0.5) / 2.1).round(2))
    (2.1, 30.0)
    """
    parameters = _checked(parameters)
    schedule = np.zeros((*parameters.shape[:-1], len(AGES)))
    schedule[..., FERTILE] = parameters[..., :1] * _shares(parameters[..., 1:])
    return schedule


def fit_gamma(fertility: ArrayLike) -> Array:
    """Parameters [year, 4] from births per woman [year, age 0 to 100], by least squares.

    Total fertility is the data's own: left free, it comes out too high, as the tails are too long.
    """
    fertility = non_negative("fertility", fertility)
    if fertility.ndim != 2 or fertility.shape[1] != len(AGES):
        raise ValueError(f"fertility must be [year, {len(AGES)} ages], not {fertility.shape}")
    fertile = fertility[:, FERTILE]
    if not fertile.any(axis=1).all():
        raise ValueError("fertility is zero at every age from 10 to 54, so it has no curve to fit")
    shares = fertile / fertile.sum(axis=1, keepdims=True)
    mean = shares @ _MIDDLES
    deviation = np.sqrt((shares * (_MIDDLES - mean[:, None]) ** 2).sum(axis=1))
    start = np.column_stack([mean, deviation, np.full_like(mean, 0.5)])
    form = solve_each(lambda trial: _shares(trial) - shares, start, LOWER, UPPER)
    return np.column_stack([fertility.sum(axis=1), form])


def evans_parameters(parameters: ArrayLike) -> Array:
    """The same curves as the χ, α, β and m of his equation 16, [..., 4]."""
    parameters = _checked(parameters)
    alpha, log_beta, power = _stacy(parameters[..., 1:])
    return np.concatenate([parameters[..., :1], alpha, np.exp(log_beta), power], axis=-1)


def _checked(values: ArrayLike) -> Array:
    parameters = finite("the gamma's parameters", values)
    if parameters.shape[-1:] != (4,) or (parameters[..., 0] < 0).any():
        raise ValueError("the gamma takes a total of 0 or more, a mean, a deviation and a shape")
    if (parameters[..., 1:] <= 0).any():
        raise ValueError("the gamma's mean, deviation and shape must be above zero")
    return parameters


def _shares(form: Array) -> Array:
    alpha, log_beta, power = _stacy(form)
    scaled = np.log(_MIDDLES) - log_beta
    logs = (alpha - 1) * scaled - np.exp(np.minimum(power * scaled, 300))
    density = np.exp(logs - logs.max(axis=-1, keepdims=True))
    return np.asarray(density / density.sum(axis=-1, keepdims=True))


def _stacy(form: Array) -> tuple[Array, Array, Array]:
    """α, ln β and m, each [..., 1]. With k = α/m, the nth moment is βⁿ Γ(k + n/m) / Γ(k)."""
    mean, deviation, shape = np.split(form, 3, axis=-1)
    k = shape**-2
    wanted = np.log1p((deviation / mean) ** 2)
    inverse = np.sqrt(wanted * k)
    # The log of the second moment over the first squared is nearly proportional to 1/m².
    for _ in range(12):
        reached = gammaln(k + 2 * inverse) + gammaln(k) - 2 * gammaln(k + inverse)
        inverse = inverse * np.sqrt(wanted / reached)
    return k / inverse, np.log(mean) + gammaln(k) - gammaln(k + inverse), 1 / inverse
