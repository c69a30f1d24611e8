"""What is known about each row, or each column, of figures."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from popdata.reader.grid import Factor, Mask
from popmodels.arrays import IntArray

FACETS = ("age", "sex", "period", "measure", "unit")


@dataclass(frozen=True, eq=False)
class Category:
    """Any other way in which figures differ: place, variant, marital status."""

    key: str
    name: str
    labels: Factor
    of_dates: bool = False
    """Its labels are quarters or days within a year."""


@dataclass(frozen=True, eq=False)
class Axis:
    """A figure takes each facet from its column or, where that is blank, from its row."""

    positions: IntArray
    """In the grid."""
    facets: dict[str, Factor]
    """One for each of `FACETS`."""
    categories: Sequence[Category]

    def take(self, keep: Mask) -> "Axis":
        if keep.all():
            return self
        return Axis(
            self.positions[keep],
            {name: factor.take(keep) for name, factor in self.facets.items()},
            [replace(each, labels=each.labels.take(keep)) for each in self.categories],
        )


def constant(label: str, count: int) -> Factor:
    return Factor(np.zeros(count, dtype=np.int64), [label])
