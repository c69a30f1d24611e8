"""Growth when the matrix is random (Caswell, *Matrix Population Models*, chapter 14)."""

from dataclasses import dataclass

import numpy as np

from popmodels.arrays import Array
from popmodels.stochastic.grouped import Matrices

_CHAINS = 50
_STEPS = 200


def growth_factors(matrices: Matrices) -> Array:
    """λ of every matrix in a stack, [...].

    Newton's method on the logarithm of the Euler–Lotka equation, which is convex in ln λ.

    >>> growth_factors(Matrices(np.array([[0, 8.0], [0, 2.0]]), np.array([[0.5, 0], [0.5, 0]])))
    array([2., 1.])
    """
    births, survival = matrices
    if (births[..., -1] * survival[..., -1]).any():
        # Mothers who stay in the open class make the equation an infinite series.
        return np.asarray(np.abs(np.linalg.eigvals(matrices.dense())).max(axis=-1))
    maternity = births.copy()
    maternity[..., 1:] *= survival[..., :-1].cumprod(axis=-1)
    fertile = maternity.any(axis=-1)
    maternity[~fertile] = 1
    steps = np.arange(1.0, births.shape[-1] + 1)
    rate = np.zeros(births.shape[:-1])
    for _ in range(100):
        terms = maternity * np.exp(np.minimum(-rate[..., None] * steps, 700))
        total = terms.sum(axis=-1)
        change = np.log(total) * total / (terms @ steps)
        rate += change
        if np.abs(change).max() < 1e-13:
            break
    return np.asarray(np.maximum(np.exp(rate) * fertile, survival[..., -1]))


@dataclass(frozen=True)
class StochasticGrowth:
    """Logarithms of growth factors, per step."""

    of_mean_matrix: float
    """ln λ: the growth of the expected population."""
    tuljapurkar: float
    """His small-noise approximation to the next, ln λ − τ² / 2λ²."""
    simulated: float
    """ln λs: the growth of almost every run in the long term."""
    standard_error: float
    """Of `simulated`, given the matrices."""


def stochastic_growth(
    matrices: Matrices, *, rng: int | np.random.Generator | None = None
) -> StochasticGrowth:
    """Growth when each step takes one of `matrices` [draw] at random, independently of the last."""
    mean = matrices.leslie()
    factor, stable, values = mean.growth_factor, mean.stable_distribution, mean.reproductive_values
    values = values / (values @ stable)
    # To first order, each matrix multiplies the stable population's reproductive value by this.
    first_order = _advance(stable, matrices) @ values / factor
    tuljapurkar = np.log(factor) - first_order.var() / 2

    count = len(first_order)
    picks = np.random.default_rng(rng).integers(count, size=(_STEPS, _CHAINS))
    people = np.tile(stable, (_CHAINS, 1))
    logs = np.zeros(_CHAINS)
    for pick in picks:
        people = _advance(people, Matrices(matrices.births[pick], matrices.survival[pick]))
        growth = np.maximum(people @ values, np.finfo(float).tiny)
        people /= growth[:, None]
        # The first-order term averages zero, and taking it away removes most of the noise.
        logs += np.log(growth) - (first_order[pick] - 1)
    logs /= len(picks)
    error = logs.std(ddof=1) / np.sqrt(_CHAINS)
    return StochasticGrowth(*map(float, (np.log(factor), tuljapurkar, logs.mean(), error)))


def _advance(people: Array, matrices: Matrices) -> Array:
    survivors = people * matrices.survival
    later = np.roll(survivors, 1, axis=-1)
    later[..., -1] += survivors[..., -1]
    later[..., 0] = np.vecdot(matrices.births, people)
    return later
