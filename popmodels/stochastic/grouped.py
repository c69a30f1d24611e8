"""Birth and death rates in the paper's age groups, and the five-year Leslie matrices they give."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from popmodels.arrays import Array, IntArray, group_sums, ratio
from popmodels.leslie import Leslie
from popmodels.life_table import LifeTable
from popmodels.rates import USUAL_SEX_RATIO

STEP = 5
"""Years in a step, and in each class of the matrix."""
CLASS_AGES: IntArray = np.arange(0, 81, STEP)
"""The first age of each class of the matrix, and of each group of mothers. The last is open."""
DEATH_AGES: IntArray = np.array([0, 1, *CLASS_AGES[1:]])
"""The first age of each group of death rates. The last is open."""


@dataclass(frozen=True, eq=False)
class Record:
    """The observed years of a place. Births and deaths need not share them."""

    birth_years: IntArray
    birth_rates: Array
    """Births per woman per year, [year, group of `CLASS_AGES`]."""
    death_years: IntArray
    death_rates: Array
    """Deaths per person-year of both sexes together, [year, group of `DEATH_AGES`]."""
    sex_ratio_at_birth: float = USUAL_SEX_RATIO

    def last(self, years: int) -> "Record":
        """The window of `years` calendar years that ends with each series' latest."""
        if years < 1:
            raise ValueError(f"the window must be a year or more, not {years}")
        births = self.birth_years > self.birth_years[-1] - years
        deaths = self.death_years > self.death_years[-1] - years
        return replace(
            self,
            birth_years=self.birth_years[births],
            birth_rates=self.birth_rates[births],
            death_years=self.death_years[deaths],
            death_rates=self.death_rates[deaths],
        )


def group_birth_rates(fertility: Array) -> Array:
    """Births per woman [..., age] to groups, keeping total fertility."""
    return np.add.reduceat(fertility, CLASS_AGES, axis=-1) / STEP


def group_both_sexes(mortality: Array, sex_ratio_at_birth: float) -> Array:
    """Death rates [..., sex, age] to groups: both sexes' life-table deaths over person-years."""
    exposure = LifeTable(mortality).person_years * np.array([[sex_ratio_at_birth], [1]])
    deaths, years = (
        np.add.reduceat(each.sum(axis=-2), DEATH_AGES, axis=-1)
        for each in (mortality * exposure, exposure)
    )
    return ratio(deaths, years, otherwise=1.0)


def group_of_age(starts: IntArray, ages: int) -> IntArray:
    """Which group each single age from 0 falls in."""
    return np.searchsorted(starts, np.arange(ages), side="right") - 1


class Matrices(NamedTuple):
    """A stack of Leslie matrices, kept as the entries that are not zero."""

    births: Array
    """The first row, [..., class]."""
    survival: Array
    """Into the next class, [..., class]. The survivors of the last stay in it."""

    @classmethod
    def from_groups(cls, birth_rates: Array, death_rates: Array, sex_ratio: float) -> "Matrices":
        """Even five-year classes and an open last one (Preston, Heuveline and Guillot, chapter 6).

        The hazard is constant within each group. Women are the share of everyone that girls are
        of births.
        """
        # Through 80–84 to an open 85+, to tell entering the last class from staying in it.
        single = death_rates[..., group_of_age(DEATH_AGES, CLASS_AGES[-1] + STEP + 1)]
        years = group_sums(LifeTable(single).person_years, STEP)
        survival = ratio(years[..., 1:], years[..., :-1])
        survival[..., -1] = ratio(years[..., -1], years[..., -2:].sum(axis=-1))
        at_end = survival * np.append(birth_rates[..., 1:], birth_rates[..., -1:], axis=-1)
        return cls(years[..., :1] * (birth_rates + at_end) / 2 / (1 + sex_ratio), survival)

    def dense(self) -> Array:
        """[..., to class, from class]"""
        count = self.births.shape[-1]
        matrix = np.zeros((*self.births.shape, count))
        matrix[..., np.minimum(np.arange(count) + 1, count - 1), np.arange(count)] = self.survival
        matrix[..., 0, :] += self.births
        return matrix

    def leslie(self) -> Leslie:
        """The model of the mean matrix, if there are several."""
        mean = Matrices(*(each.reshape(-1, each.shape[-1]).mean(axis=0) for each in self))
        return Leslie(mean.dense(), step=STEP)
