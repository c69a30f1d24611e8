"""From rates by age to the matrix of births and survival, for both sexes together."""

import numpy as np
from numpy.typing import ArrayLike

from popmodels.arrays import FEMALE, Array, non_negative, ratio
from popmodels.rates import Rates


def assemble(first_row: Array, survival: Array) -> Array:
    """Births in the first row and survival below the diagonal; the last class keeps its own."""
    matrix = np.diag(survival[:-1], -1)
    matrix[-1, -1] = survival[-1]
    matrix[0] += first_row
    return matrix


def from_life_table(rates: Rates) -> Array:
    """One year of the cohort-component method, with the sexes added together.

    Each age has the life table's share of women. So does every stable population, whatever its
    growth rate, which makes the growth rate that of Lotka's equation for women alone.
    """
    if rates.fertility.ndim != 1:
        raise ValueError("a Leslie matrix takes one year's rates: pick one with rates[index]")
    table = rates.life_table
    lived = table.person_years * rates.birth_shares[:, None]
    sexes = ratio(lived, lived.sum(axis=0), otherwise=0.5)
    survival = (sexes * table.survival_ratios).sum(axis=0)
    # The last class stays recognisably open, even if its survival underflows.
    survival[-1] = max(survival[-1], 1e-12)
    # A woman spends half of the year at her age and, if she lives, half at the next.
    next_age = np.append(rates.fertility[1:], rates.fertility[-1])
    births = sexes[FEMALE] * (rates.fertility + table.survival_ratios[FEMALE] * next_age) / 2
    # Girls born within the step have children in it only where the first age is fertile.
    own_births = rates.fertility[0] * lived[FEMALE, 0] / 2
    if own_births >= 1:
        raise ValueError("fertility at the first age is too high for a step of one age")
    return assemble(births * lived[:, 0].sum() / (1 - own_births), survival)


def from_probabilities(fertility: ArrayLike, mortality: ArrayLike, infant: float) -> Array:
    """Evans's equation 8 without its immigration."""
    births, dying = non_negative("fertility", fertility), non_negative("mortality", mortality)
    if births.ndim != 1 or births.shape != dying.shape or not births.size:
        raise ValueError(
            f"fertility and mortality need one value for each age, but have shapes "
            f"{births.shape} and {dying.shape}"
        )
    if dying.max() > 1 or not 0 <= infant <= 1:
        raise ValueError("mortality here is a probability of dying, so it lies between 0 and 1")
    return assemble((1 - infant) * births, 1 - dying)
