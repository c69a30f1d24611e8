"""Many cohort-component projections at once, each with its own random rates."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from popmodels.arrays import FEMALE, MALE, Array, group_sums, ratio
from popmodels.structure import WORKING_AGES, broad_groups

MAX_RUNS = 10_000
MAX_YEARS = 150
MAX_PYRAMIDS = 1000
BATCH = 250
"""Runs are projected this many at a time, which keeps their pyramids in the processor's cache."""

PERCENTILES = (2.5, 10.0, 50.0, 90.0, 97.5)
"""The bounds of the 95% and 80% bands, and the median."""


class Year(NamedTuple):
    """What one year does to each run of a batch."""

    survival: Array
    """Survival ratios, [run, sex, age]."""
    newborn: Array
    """Children alive at the end of the year per birth during it, [run, sex]."""
    fertility: Array
    """Births per woman, [run, age]."""
    migration_rate: Array | None = None
    """Net migrants per person, [run]."""
    clipped: int = 0
    """How many birth rates were drawn below zero for this year, and raised to it."""


class Model(Protocol):
    """A starting population, and a way to draw the rates of the years after it."""

    @property
    def population(self) -> Array:
        """Persons, [sex, age]."""

    @property
    def migrants(self) -> Array:
        """Shares of net migrants by [sex, age]."""

    def draw(self, years: int, runs: int, rng: np.random.Generator) -> Iterator[Year]:
        """Neither `years` nor `runs`, at most `BATCH`, may change the numbers that a run gets."""


@dataclass(frozen=True, eq=False)
class Ensemble:
    """Summaries of every run, [time, run] unless said otherwise. Time 0 is the start."""

    young: Array
    working: Array
    retired: Array
    median_age: Array
    """In years; 0 where nobody is left."""
    total_fertility: Array
    """Children per woman in the year after each time but the last."""
    pyramids: NDArray[np.float32]
    """Persons by five-year group, [time, sex, group, run], for the runs whose pyramids are kept."""
    clipped: int
    """Birth rates drawn below zero and raised to it, over all runs."""

    @property
    def total(self) -> Array:
        return self.young + self.working + self.retired

    @property
    def old_age_dependency(self) -> Array:
        """The retired per 100 of working age; 0 where nobody is of working age."""
        return 100 * ratio(self.retired, self.working)


def bands(runs: NDArray[np.floating]) -> Array:
    """The `PERCENTILES` of `runs` [..., run], on a new first axis.

    >>> bands(np.arange(1001.0))
    array([ 25., 100., 500., 900., 975.])
    """
    # A full sort is several times quicker than np.percentile's ten partitions.
    ordered = np.moveaxis(np.sort(runs, axis=-1), -1, 0)
    position = np.array(PERCENTILES) * (len(ordered) - 1) / 100
    below, above = ordered[np.floor(position).astype(int)], ordered[np.ceil(position).astype(int)]
    weight = (position % 1).reshape(-1, *[1] * (runs.ndim - 1))
    return np.asarray(below + weight * (above - below))


def normal_scores(rng: np.random.Generator, rows: int, runs: int) -> Array:
    """Standard normal draws [row, run] that stay as they are when rows or runs are added."""
    return rng.spawn(1)[0].standard_normal((rows, BATCH))[:, :runs]


def simulate(
    model: Model,
    years: int,
    *,
    runs: int = 1000,
    rng: int | np.random.Generator | None = None,
    working_ages: tuple[float, float] = WORKING_AGES,
    keep_pyramids: bool = False,
    median_ages: bool = True,
) -> Ensemble:
    """Project `model` for `years` years, `runs` times, by single age and sex.

    With the same seed, a run gets the same random numbers whatever the number of runs, the horizon
    and the model's settings, so two ensembles differ by what was changed and not by chance.
    `keep_pyramids` keeps those of the first `MAX_PYRAMIDS` runs. Without `median_ages`, which
    take a quarter of the time, those are NaN.
    """
    if not 1 <= runs <= MAX_RUNS:
        raise ValueError(f"runs must be from 1 to the limit of {MAX_RUNS:,}, not {runs:,}")
    if not 0 <= years <= MAX_YEARS:
        raise ValueError(f"years must be from 0 to the limit of {MAX_YEARS}, not {years}")
    ages = np.eye(model.population.shape[-1])
    in_broad_group = broad_groups(ages, working_ages)
    in_group = group_sums(ages, 5).T
    younger = np.tri(len(ages) + 1, len(ages), -1)

    groups, median = np.empty((3, years + 1, runs)), np.full((years + 1, runs), np.nan)
    fertility = np.empty((years, runs))
    kept = min(runs, MAX_PYRAMIDS) if keep_pyramids else 0
    pyramids = np.empty((years + 1, 2, len(in_group), kept), dtype=np.float32)
    clipped = 0
    firsts = range(0, runs, BATCH)
    for first, stream in zip(firsts, np.random.default_rng(rng).spawn(len(firsts)), strict=True):
        size = min(BATCH, runs - first)
        batch = slice(first, first + size)
        people = np.tile(model.population, (size, 1, 1))
        drawn = model.draw(years, size, stream)
        for time in range(years + 1):
            both = people[:, MALE] + people[:, FEMALE]
            groups[:, time, batch] = in_broad_group @ both.T
            total = groups[:, time, batch].sum(axis=0)
            if median_ages:
                median[time, batch] = _median_ages(both, total / 2, younger)
            if first < kept:
                pyramids[time, ..., batch] = in_group @ people.transpose(1, 2, 0)
            if time < years:
                year = next(drawn)
                people = _advance(people, total, year, model.migrants)
                fertility[time, batch] = year.fertility.sum(axis=-1)
                clipped += year.clipped
    young, working, retired = groups
    return Ensemble(young, working, retired, median, fertility, pyramids, clipped)


def _median_ages(people: Array, half: Array, younger: Array) -> Array:
    """`structure.median_age` of `people` [run, age], summing only near where the medians lie.

    Row a of `younger` picks the ages below a. A full cumulative sum costs more than the projection.
    """
    below_half = younger[::10] @ people.T < half
    first = 10 * max(int(below_half.all(axis=1).sum()) - 1, 0)
    last = 10 * int(below_half.any(axis=1).sum())
    cumulative = younger[first : last + 1] @ people.T
    at_age = np.maximum(cumulative[1:] - cumulative[:-1], 1e-200)
    passed = np.minimum(np.maximum(half - cumulative[:-1], 0), at_age) / at_age
    return np.asarray(first + passed.sum(axis=0))


def _advance(people: Array, total: Array, year: Year, migrants: Array) -> Array:
    """One step of `popmodels.project` for each run."""
    later = np.empty_like(people)
    # Everyone moves up one cell of the flattened array. The open group spills into the next
    # age 0, which is then overwritten.
    np.multiply(people.ravel()[:-1], year.survival.ravel()[:-1], out=later.ravel()[1:])
    later[..., 0] = 0
    later[..., -1] += people[..., -1] * year.survival[..., -1]
    infants: Array | float = 0.0
    if year.migration_rate is not None:
        arrivals = year.migration_rate * total
        later += np.dot(arrivals[:, None], migrants.reshape(1, -1)).reshape(later.shape)
        infants = later[..., 0].copy()
        np.maximum(later, 0, out=later)
    women = people[:, FEMALE] + later[:, FEMALE]
    births = np.vecdot(year.fertility, women) / 2
    later[..., 0] = np.maximum(births[:, None] * year.newborn + infants, 0)
    return later
