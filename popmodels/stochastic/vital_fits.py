"""Olsen's method: a distribution for each age group's rate, and a matrix of their means."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from popmodels.arrays import Array, non_negative, ratio
from popmodels.stochastic.distributions import Beta, Family, Gumbel, LogNormal, Normal
from popmodels.stochastic.fits import Fit, fit, ranked
from popmodels.stochastic.grouped import CLASS_AGES, DEATH_AGES, STEP, Matrices, Record

BIRTH_FAMILIES: tuple[Family, ...] = (Gumbel, Normal, LogNormal)
DEATH_FAMILIES: tuple[Family, ...] = (Beta, Normal, LogNormal)
"""The paper's choice comes first. A Beta of the death rate m is a Beta of survival, 1 − m."""

Choice = Literal["paper", "normal", "lognormal", "best"]
SCORES = len(CLASS_AGES) + len(DEATH_AGES)
"""How many normal scores one draw of every rate takes."""


@dataclass(frozen=True, eq=False)
class VitalFits:
    """A fit for each group of a record.

    >>> from popmodels.stochastic.olsen import KOREA
    >>> round(VitalFits.of(KOREA).matrix().leslie().growth_factor, 3)
    0.868
    """

    record: Record
    births: tuple[Fit, ...]
    deaths: tuple[Fit, ...]

    @classmethod
    def of(cls, record: Record, family: Choice = "paper") -> "VitalFits":
        """`family="best"` takes the lowest AIC in each group."""
        births = tuple(_chosen(rates, BIRTH_FAMILIES, family) for rates in record.birth_rates.T)
        deaths = tuple(_chosen(rates, DEATH_FAMILIES, family) for rates in record.death_rates.T)
        return cls(record, births, deaths)

    @property
    def total_fertility(self) -> float:
        """Children per woman at the fitted means."""
        return STEP * float(self._means[0].sum())

    def matrix(self, total_fertility: float | None = None) -> Matrices:
        """The matrix of the fitted means, with births scaled to `total_fertility` if given."""
        births, deaths = self._means
        return self.matrices(births * self._scale(total_fertility), deaths)

    def matrices(self, birth_rates: Array, death_rates: Array) -> Matrices:
        return Matrices.from_groups(birth_rates, death_rates, self.record.sex_ratio_at_birth)

    def draw(
        self,
        scores: Array,
        *,
        correlated: bool = False,
        spread: float = 1.0,
        total_fertility: float | None = None,
    ) -> tuple[Array, Array, np.ndarray]:
        """Birth rates and death rates [..., group] from standard normal scores [..., `SCORES`].

        `correlated` joins the groups of each by a Gaussian copula with the record's correlations.
        `spread` stretches each distribution about its mean. Rates below zero are raised to it; the
        third result counts such birth rates, [...].
        """
        parts = np.split(scores, [len(self.births)], axis=-1)
        if correlated:
            parts = [part @ root for part, root in zip(parts, self._roots, strict=True)]
        drawn = []
        for fits, part, means in zip((self.births, self.deaths), parts, self._means, strict=True):
            rates = np.stack([one.at_scores(part[..., i]) for i, one in enumerate(fits)], axis=-1)
            drawn.append(means + non_negative("spread", spread) * (rates - means))
        births = drawn[0] * self._scale(total_fertility)
        return np.maximum(births, 0), np.maximum(drawn[1], 0), (births < 0).sum(axis=-1)

    def bootstrap(
        self,
        resamples: int,
        *,
        rng: int | np.random.Generator | None = None,
        total_fertility: float | None = None,
    ) -> Matrices:
        """Matrices of means, refitted to whole years drawn with replacement."""
        generator = np.random.default_rng(rng)
        means = []
        for fits in (self.births, self.deaths):
            count = len(fits[0].samples)
            picks = generator.integers(count, size=(resamples, count))
            # A few years have few distinct resamples, and each need be fitted only once.
            distinct, which = np.unique(np.sort(picks), axis=0, return_inverse=True)
            means.append(np.stack([one.refitted_means(distinct) for one in fits], axis=-1)[which])
        return self.matrices(means[0] * self._scale(total_fertility), means[1])

    def _scale(self, total_fertility: float | None) -> float:
        if total_fertility is None:
            return 1.0
        if total_fertility > 0 and self.total_fertility == 0:
            raise ValueError("fertility is zero at every age, so it has no age pattern to scale")
        return float(ratio(non_negative("total fertility", total_fertility), self.total_fertility))

    @cached_property
    def _means(self) -> list[Array]:
        return [np.array([one.mean for one in fits]) for fits in (self.births, self.deaths)]

    @cached_property
    def _roots(self) -> list[Array]:
        return [_correlation_root(fits) for fits in (self.births, self.deaths)]


def _chosen(rates: Array, families: tuple[Family, ...], choice: Choice) -> Fit:
    if choice == "best":
        return next(iter(ranked(rates, families)), None) or fit(rates, families[0])
    named: dict[str, Family] = {"paper": families[0], "normal": Normal, "lognormal": LogNormal}
    if choice not in named:
        raise ValueError(f"family must be paper, normal, lognormal or best, not {choice!r}")
    return fit(rates, named[choice])


def _correlation_root(fits: tuple[Fit, ...]) -> Array:
    """The symmetric square root. Unlike Cholesky's, it exists with fewer years than groups."""
    samples = np.stack([one.samples for one in fits], axis=-1)
    varies = np.array([one.distribution is not None for one in fits])
    standard = ratio(samples - samples.mean(axis=0), samples.std(axis=0) * varies)
    _, sizes, directions = np.linalg.svd(standard / np.sqrt(len(samples)), full_matrices=False)
    return np.asarray(directions.T * sizes @ directions)
