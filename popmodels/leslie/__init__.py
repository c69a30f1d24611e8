"""The Leslie matrix, with immigration on its diagonal (Evans, section 1)."""

from popmodels.leslie.dominant import UndefinedError
from popmodels.leslie.generations import Generations, overlapping_generations, settle
from popmodels.leslie.immigration import residual_immigration, steady_immigration
from popmodels.leslie.model import Leslie
from popmodels.leslie.rebinning import rebin
from popmodels.leslie.transition import Transition, transition

__all__ = [
    "Generations",
    "Leslie",
    "Transition",
    "UndefinedError",
    "overlapping_generations",
    "rebin",
    "residual_immigration",
    "settle",
    "steady_immigration",
    "transition",
]
