"""Demographic models on NumPy arrays.

What this package and its subpackages `leslie` and `stochastic` list in `__all__` is public; the
modules behind them may move.
"""

from popmodels.leslie import Leslie, UndefinedError
from popmodels.life_table import LifeTable
from popmodels.patm import PATM
from popmodels.projection import Projection, project, project_upwind
from popmodels.rates import Rates
from popmodels.schedules import adjust

__all__ = [
    "PATM",
    "Leslie",
    "LifeTable",
    "Projection",
    "Rates",
    "UndefinedError",
    "adjust",
    "project",
    "project_upwind",
]
