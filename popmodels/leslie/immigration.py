"""Immigration rates as whatever births and deaths leave unexplained."""

import numpy as np
from numpy.typing import ArrayLike

from popmodels.arrays import Array, non_negative, ratio
from popmodels.leslie.dominant import UndefinedError
from popmodels.leslie.model import Leslie


def residual_immigration(model: Leslie, populations: ArrayLike) -> Array:
    """Evans's equation 6: the rates [class] that take each population to the next, averaged.

    `populations` is [time, class] or [time, sex, class], a step apart. An empty class gets 0.

    >>> model = Leslie([[0, 2], [0.5, 0]])
    >>> residual_immigration(model, [[100, 50], [110, 45]])
    array([ 0.1, -0.1])
    """
    people = non_negative("populations", populations)
    if people.ndim == 3:
        people = people.sum(axis=1)
    if people.ndim != 2 or len(people) < 2 or people.shape[1] != len(model.matrix):
        raise ValueError(
            f"populations has shape {np.shape(populations)}, but needs two or more times "
            f"of {len(model.matrix)} classes"
        )
    unexplained = people[1:] - people[:-1] @ model.closed.matrix.T
    return np.asarray(ratio(unexplained, people[:-1]).mean(axis=0))


def steady_immigration(model: Leslie, distribution: ArrayLike) -> Array:
    """The rates [class] that make `distribution` the steady state, at the model's growth factor.

    The matrix is linear in them, so they are the residual between the distribution and itself
    one step larger.

    >>> model = Leslie([[0.5, 1], [0.5, 0]])
    >>> model.with_immigration(steady_immigration(model, [0.6, 0.4])).stable_distribution
    array([0.6, 0.4])
    """
    shares = non_negative("the distribution", distribution)
    rates = residual_immigration(model, [shares, model.growth_factor * shares])
    shares = np.atleast_2d(shares).sum(axis=0)
    (refilled,) = np.nonzero((shares == 0) & (model.closed.matrix @ shares > 0))
    if refilled.size:
        raise UndefinedError(
            f"the adjusted immigration is undefined: class {refilled[0]} is empty, "
            f"and no rate can keep it so"
        )
    return rates
