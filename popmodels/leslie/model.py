"""The matrix model, and its descriptors (Caswell, *Matrix Population Models*)."""

from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from popmodels.arrays import Array, finite, non_negative
from popmodels.leslie import matrices, reproduction, spectrum
from popmodels.leslie.characteristic import Characteristic
from popmodels.leslie.dominant import TIE, Dominant, UndefinedError, blocks, dominant, rightmost
from popmodels.rates import Rates


class Leslie:
    """A population that `matrix` takes forward `step` years at a time.

    Any square non-negative matrix will do; its first row is taken as births. `immigration` is net
    migrants per step per person in each class, and is added to the diagonal. A negative entry
    already there counts as emigration. The model is immutable, and descriptors are computed on
    first use. One that does not exist raises `UndefinedError`.

    >>> model = Leslie([[0, 1, 5], [0.3, 0, 0], [0, 0.5, 0]])
    >>> round(model.growth_factor, 4), model.stable_distribution.round(3)
    (1.0182, array([0.695, 0.205, 0.101]))
    """

    def __init__(
        self, matrix: ArrayLike, *, step: float = 1.0, immigration: ArrayLike = 0.0
    ) -> None:
        vital = np.array(finite("the matrix", matrix))
        if vital.ndim != 2 or vital.shape[0] != vital.shape[1] or not vital.size:
            raise ValueError(f"the matrix must be square, but has shape {vital.shape}")
        if not 0 < step < np.inf:
            raise ValueError(f"the step must be above zero, not {step}")
        moving = finite("immigration", immigration)
        if moving.shape not in ((), (len(vital),)):
            raise ValueError(f"immigration has shape {moving.shape}, for {len(vital)} classes")
        diagonal = vital.diagonal().copy()
        leaving = np.minimum(diagonal, 0)
        np.fill_diagonal(vital, diagonal - leaving)
        if vital.min() < 0:
            raise ValueError(f"only the diagonal can be negative, but {vital.min():g} is off it")
        self._step, self._vital = float(step), _frozen(vital)
        self._immigration = _frozen(moving + leaving)
        self._matrix = vital
        if np.count_nonzero(self._immigration):
            self._matrix = vital.copy()
            np.fill_diagonal(self._matrix, diagonal + moving)
            _frozen(self._matrix)

    @classmethod
    def from_rates(cls, rates: Rates, *, immigration: ArrayLike = 0.0) -> "Leslie":
        """Both sexes together by single age, the last one open, from one year's `rates`.

        `rates.migration` counts persons, not rates, and is left out: see `residual_immigration`.
        """
        return cls(matrices.from_life_table(rates), immigration=immigration)

    @classmethod
    def from_schedules(
        cls,
        fertility: ArrayLike,
        mortality: ArrayLike,
        *,
        infant_mortality: float = 0.0,
        immigration: ArrayLike = 0.0,
        step: float = 1.0,
    ) -> "Leslie":
        """Evans's equation 8, from births per person and the chance of dying in a step, by class.

        Survivors of the last class stay in it; a mortality of 1 closes it, as he does.
        """
        matrix = matrices.from_probabilities(fertility, mortality, infant_mortality)
        return cls(matrix, step=step, immigration=immigration)

    def __repr__(self) -> str:
        return f"<Leslie: {len(self._matrix)} classes, {self._step:g}-year steps>"

    @property
    def matrix(self) -> Array:
        """[to class, from class], with immigration."""
        return self._matrix

    @property
    def step(self) -> float:
        """In years."""
        return self._step

    @property
    def immigration(self) -> Array:
        """Net migrants per step per person, [class]."""
        return self._immigration

    @property
    def closed(self) -> "Leslie":
        """The model without migration."""
        return self if self._matrix is self._vital else self._without_migration

    def with_immigration(self, immigration: ArrayLike) -> "Leslie":
        """The same births and deaths, with these rates in place of its own."""
        return Leslie(self._vital, step=self._step, immigration=immigration)

    def with_fertility_scaled(self, multiple: float) -> "Leslie":
        """The model with `multiple` times the births in every class."""
        vital = self._vital.copy()
        vital[0] *= non_negative("the multiple of fertility", multiple)
        return Leslie(vital, step=self._step, immigration=self._immigration)

    def project(self, population: ArrayLike, steps: int) -> Array:
        """Persons [time 0 to `steps`, class]. Emigration stops where a class is empty."""
        if steps < 0:
            raise ValueError(f"steps cannot be negative, but is {steps}")
        path = np.empty((steps + 1, len(self._matrix)))
        path[0] = self._counts(population)
        for t in range(steps):
            np.maximum(self._matrix @ path[t], 0, out=path[t + 1])
        return path

    @cached_property
    def growth_factor(self) -> float:
        """λ, the dominant eigenvalue: in the long run, what a step multiplies the population by."""
        root, equation = self._dominant.value, self._equation
        if self._matrix is self._vital or self._matrix.diagonal().min() >= 0:
            return root
        if equation and equation.root == root and equation.surely_largest():
            return root
        if abs(self.eigenvalues[0]) > root + TIE * abs(root):
            age = self._matrix.diagonal().argmin() * self._step
            raise UndefinedError(
                f"the steady state is undefined: emigration, strongest at age {age:.0f}, makes the "
                f"largest eigenvalue negative or complex, so its eigenvector is not positive"
            )
        return root

    @property
    def growth_rate(self) -> float:
        """Lotka's r = ln λ / step, per year. Evans's g, per step, is `growth_factor - 1`."""
        if self.growth_factor == 0:
            raise UndefinedError("the growth rate is undefined: the population dies out entirely")
        return float(np.log(self.growth_factor)) / self._step

    @property
    def renewal_factor(self) -> float:
        """The growth factor of births. It is λ unless a class that has no children dominates."""
        if self._equation:
            return self._equation.root
        return rightmost(self._matrix[self._reproductive])

    @cached_property
    def obstacle(self) -> str | None:
        """Why births do not lead to a steady state, where they do not. Check it before drawing one.

        If a class without children dominates, λ and its vectors exist, but describe that class.
        """
        if not self._vital[0].any():
            return "the steady state is undefined: nobody has children"
        if self._equation and self._equation.outgrown:
            age = self._matrix.diagonal().argmax() * self._step
            return (
                f"the steady state is undefined: the diagonal entry at age {age:.0f} outgrows "
                f"births, so in the end nobody would be younger"
            )
        try:
            newborn = self.stable_distribution[0] * self.reproductive_values[0]
        except UndefinedError as error:
            return str(error)
        return None if newborn else "the steady state is undefined: other classes outgrow births"

    @cached_property
    def stable_distribution(self) -> Array:
        """The shares by class that a step leaves as they are. They sum to 1."""
        right = self._vector(self._dominant.right, "the stable distribution")
        return _frozen(right / right.sum())

    @cached_property
    def reproductive_values(self) -> Array:
        """Each class's part in the far future's population, per head; 0 past childbearing.

        The first class that has any counts as 1: in a human population, the newborn.
        """
        left = self._vector(self._dominant.left, "reproductive value")
        return _frozen(left / left[left.nonzero()[0][0]])

    @cached_property
    def sensitivities(self) -> Array:
        """∂λ/∂a for each entry a of the matrix, zero or not."""
        right, left = (self._vector(vector, "sensitivity") for vector in self._dominant[1:])
        return _frozen(np.dot(left[:, None], right[None] / left.dot(right)))

    @cached_property
    def elasticities(self) -> Array:
        """∂ln λ/∂ln a for each entry a of the matrix. They sum to 1."""
        elasticities = self.sensitivities * self._matrix
        elasticities *= 1 / self.growth_factor
        return _frozen(elasticities)

    @cached_property
    def eigenvalues(self) -> spectrum.Spectrum:
        """All of them, largest modulus first."""
        coupled = self._equation.reproductive_classes if self._equation else len(self._matrix)
        values = spectrum.eigenvalues(self._matrix, coupled)
        values.flags.writeable = False
        return values

    @property
    def damping_ratio(self) -> float:
        """|λ₁| / |λ₂|: what a step divides the slowest-fading disturbance by. 1 if it stays."""
        return spectrum.damping_ratio(self.eigenvalues)

    @property
    def wave_period(self) -> float:
        """Years from crest to crest of the largest oscillation: about a generation."""
        turn = abs(np.angle(spectrum.leading_wave(self.eigenvalues)))
        return float(2 * np.pi / turn * self._step)

    @property
    def net_reproduction_rate(self) -> float:
        """R₀: children per newborn over a lifetime, or daughters per woman. Without migration."""
        return self.closed._lifetime_births("the net reproduction rate")[0]

    @cached_property
    def generation_time(self) -> float:
        """The years in which births grow by the factor R₀. Without migration."""
        closed = self.closed
        births = closed._lifetime_births("the generation time")
        return reproduction.generation_time(*births, closed.renewal_factor) * self._step

    @cached_property
    def zero_growth_multiple(self) -> float:
        """What fertility must be multiplied by for λ = 1, with migration as it is."""
        what = "the fertility that gives zero growth"
        reproduction.require_decay(self._staying, what)
        children, _ = self._lifetime_births(what)
        if children == 0:
            raise UndefinedError(f"{what} is undefined: nobody has children")
        return 1 / children

    def momentum(self, population: ArrayLike) -> float:
        """Final size over present size, if fertility went to replacement now and nobody moved."""
        shares = self._shares(population)
        try:
            stationary = self.closed.with_fertility_scaled(self.closed.zero_growth_multiple)
            values = stationary.reproductive_values
        except UndefinedError as error:
            raise UndefinedError(f"momentum is undefined, as {error}") from None
        return float(values @ shares / (values @ stationary.stable_distribution))

    def distance_to_stable(self, population: ArrayLike) -> float:
        """Keyfitz's Δ: the share of people who would have to change class to make it stable."""
        return float(np.abs(self._shares(population) - self.stable_distribution).sum() / 2)

    @cached_property
    def _without_migration(self) -> "Leslie":
        return self.with_immigration(0.0)

    @cached_property
    def _equation(self) -> Characteristic | None:
        return Characteristic.of(self._matrix)

    @cached_property
    def _dominant(self) -> Dominant:
        return (self._equation and self._equation.dominant()) or dominant(self._matrix)

    @cached_property
    def _reproductive(self) -> tuple[slice, slice] | tuple[np.ndarray, ...]:
        """Picks the block of the classes that the newborn reach and that lead to births."""
        if self._equation:
            return np.s_[
                : self._equation.reproductive_classes, : self._equation.reproductive_classes
            ]
        block = blocks(self._matrix)[0]
        return np.ix_(block, block)

    @cached_property
    def _staying(self) -> Array:
        """The matrix without its births."""
        staying = self._matrix.copy()
        staying[0] -= self._vital[0]
        return staying

    def _lifetime_births(self, what: str) -> tuple[float, float]:
        block = self._reproductive
        return reproduction.lifetime_births(self._vital[block][0], self._staying[block], what)

    def _vector(self, vector: Array | str, what: str) -> Array:
        if self.growth_factor == 0:
            raise UndefinedError(f"{what} is undefined: the population dies out entirely")
        if isinstance(vector, str):
            raise UndefinedError(f"{what} is undefined: {vector}")
        return vector

    def _counts(self, population: ArrayLike) -> Array:
        counts = non_negative("population", population)
        if counts.shape == (2, len(self._matrix)):
            return np.asarray(counts.sum(axis=0))
        if counts.shape != (len(self._matrix),):
            raise ValueError(
                f"population has shape {counts.shape}, but the matrix has "
                f"{len(self._matrix)} classes: give [class] or [sex, class]"
            )
        return counts

    def _shares(self, population: ArrayLike) -> Array:
        counts = self._counts(population)
        if not counts.any():
            raise ValueError("the population is empty, so it has no age distribution")
        return np.asarray(counts / counts.sum())


def _frozen(array: Array) -> Array:
    array.flags.writeable = False
    return array
