"""A newborn's lifetime of births. The first row of the matrix is taken as fertility."""

import numpy as np

from popmodels.arrays import Array
from popmodels.leslie.dominant import UndefinedError, rightmost


def require_decay(staying: Array, what: str) -> None:
    """Raise for `what` unless the matrix without its births, `staying`, empties every class."""
    triangular = not np.triu(staying, 1).any()
    if (staying.diagonal().max() if triangular else rightmost(staying)) >= 1:
        raise UndefinedError(f"{what} is undefined: some classes never shrink, even without births")


def lifetime_births(fertility: Array, staying: Array, what: str) -> tuple[float, float]:
    """The children that a newborn can expect, and their number weighted by the step of birth.

    `staying` is the matrix without its births, over the classes that lead back to class 0.
    `what` names the quantity wanted, for the error.
    """
    require_decay(staying, what)
    visits = np.linalg.inv(np.eye(len(staying)) - staying)
    to_come = fertility @ visits
    return float(to_come[0]), float(to_come @ visits[:, 0])


def generation_time(children: float, weighted: float, growth_factor: float) -> float:
    """ln R₀ / ln λ, in steps. At R₀ = 1 that is 0/0, with the mean age of parents as its limit."""
    if children == 0:
        raise UndefinedError("the generation time is undefined: nobody has children")
    if abs(children - 1) < 1e-7:
        return weighted / children
    return float(np.log(children) / np.log(growth_factor))
