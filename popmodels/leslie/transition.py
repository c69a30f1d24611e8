"""The path from today's population towards the steady state (Evans's equations 1 to 5)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from popmodels.arrays import Array, ratio
from popmodels.leslie.model import Leslie


@dataclass(frozen=True, eq=False)
class Transition:
    """A population by class through time. Shares and growth are NaN where there is nobody."""

    population: Array
    """Persons, [time, class], from the start."""

    @property
    def total(self) -> Array:
        """[time]"""
        return np.asarray(self.population.sum(axis=1))

    @property
    def distribution(self) -> Array:
        """Shares of the total, [time, class]."""
        return ratio(self.population, self.total[:, None], otherwise=np.nan)

    def growth(self, first_class: int = 0) -> Array:
        """Growth over each step of the classes from `first_class` up, [step].

        From 0 it is Evans's g; from his E it is g̃, that of the working-age population.
        """
        if not 0 <= first_class < self.population.shape[1]:
            raise ValueError(f"there is no class {first_class} among {self.population.shape[1]}")
        people = self.population[:, first_class:].sum(axis=1)
        return ratio(people[1:], people[:-1], otherwise=np.nan) - 1


def transition(
    models: Leslie | Sequence[Leslie], population: ArrayLike, steps: int | None = None
) -> Transition:
    """Take `population` through one of `models` a step; the last holds until `steps` are done.

    >>> boom, calm = Leslie([[0, 4], [0.5, 0]]), Leslie([[0, 2], [0.5, 0]])
    >>> transition([boom, calm], [20, 10], steps=3).total
    array([30., 50., 40., 50.])
    """
    models = [models] if isinstance(models, Leslie) else models
    if not models:
        raise ValueError("a transition needs at least one model")
    if len({(len(model.matrix), model.step) for model in models}) > 1:
        raise ValueError("the models of a transition must all have the same classes and step")
    steps = len(models) if steps is None else steps
    changing = models[: max(min(steps, len(models) - 1), 0)]
    rows = []
    for model in changing:
        now, population = model.project(population, 1)
        rows.append(now)
    return Transition(np.vstack([*rows, models[-1].project(population, steps - len(changing))]))
