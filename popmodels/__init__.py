"""Demographic models on NumPy arrays.

The names exported here are the public interface; the modules behind them may move.
"""

from popmodels.life_table import LifeTable
from popmodels.projection import Projection, project, project_upwind
from popmodels.rates import Rates
from popmodels.schedules import adjust

__all__ = ["LifeTable", "Projection", "Rates", "adjust", "project", "project_upwind"]
