"""Many small least-squares problems of one form, solved together.

SciPy's solver takes one problem a call, and its overhead on forty years of three parameters is
most of a second. Here a step is taken for all the years at once.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from popmodels.arrays import Array

_STEP = 1e-6
_MOST_STEPS = 100


def solve_each(
    residuals: Callable[[Array], Array], start: Array, lower: ArrayLike, upper: ArrayLike
) -> Array:
    """The parameters within bounds that minimise each problem's sum of squared residuals.

    `start` is [problem, parameter], and `residuals` takes [..., problem, parameter] to
    [..., problem, point]. The method is Levenberg and Marquardt's, with differenced slopes.

    >>> solve_each(lambda p: p**2 - [[4.0], [81.0]], np.ones((2, 1)), 0, 5).round(6)
    array([[2.],
           [5.]])
    """
    lower, upper = np.asarray(lower), np.asarray(upper)
    best: Array = np.clip(start, lower, upper)
    identity = np.eye(best.shape[-1])
    misses = residuals(best)
    damping = np.full(len(best), 1e-3)
    for _ in range(_MOST_STEPS):
        slopes = (residuals(best + _STEP * identity[:, None]) - misses).swapaxes(0, 1) / _STEP
        downhill = -(slopes @ misses[..., None])[..., 0]
        # A parameter that presses on its bound sits this step out.
        free = ~(((best <= lower) & (downhill < 0)) | ((best >= upper) & (downhill > 0)))
        slopes = slopes * free[..., None]
        normal = slopes @ slopes.swapaxes(1, 2)
        normal += identity * (damping[:, None, None] * normal + 1e-30)
        step = np.linalg.solve(normal, (downhill * free)[..., None])[..., 0]
        trial = np.clip(best + step, lower, upper)
        if np.abs(trial - best).max() < _STEP:
            break
        trial_misses = residuals(trial)
        better = (trial_misses**2).sum(axis=-1) < (misses**2).sum(axis=-1)
        best = np.where(better[:, None], trial, best)
        misses = np.where(better[:, None], trial_misses, misses)
        damping = np.clip(np.where(better, damping / 5, damping * 10), 1e-9, 1e12)
    return best
