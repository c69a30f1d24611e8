"""The Leslie matrix, with immigration on its diagonal (Evans, section 1)."""

from popmodels.leslie.dominant import UndefinedError
from popmodels.leslie.immigration import residual_immigration, steady_immigration
from popmodels.leslie.model import Leslie
from popmodels.leslie.transition import Transition, transition

__all__ = [
    "Leslie",
    "Transition",
    "UndefinedError",
    "residual_immigration",
    "steady_immigration",
    "transition",
]
