"""Grouped rates to every age by cubic spline, with tails (Evans's Exercises 1a and 2a)."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import CubicSpline

from popmodels.arrays import Array, finite, non_negative

_LEAST_RATE = 1e-12


def spline_with_tails(
    knots: ArrayLike,
    rates: ArrayLike,
    ages: ArrayLike,
    *,
    young: tuple[float, ArrayLike],
    old: tuple[float, ArrayLike],
    log: bool = False,
) -> Array:
    """`rates` [..., knot], known at the exact ages `knots`, at each of `ages`.

    Between the knots it is a cubic spline of the rates, cut off at zero, or with `log` of their
    logarithms. Beyond them it is exp(ax² + bx + c), his equation 12, which has the spline's value
    and slope and ends at the (age, rate) of `young` or `old`. That rate holds from there on.

    A free spline can leave its last knot heading away from the end point, and the tail would then
    soar. So the slope there is set: the exponential's through the last two knots, or else none.

    >>> ends = {"young": (10, 1e-6), "old": (55, 1e-6)}
    >>> spline_with_tails([20, 30, 40], [0.05, 0.1, 0.02], [15, 30, 45, 70], **ends).round(4)
    array([0.0028, 0.1   , 0.0039, 0.    ])
    """
    knots, ages = finite("knots", knots), finite("ages", ages)
    rates = np.maximum(non_negative("rates", rates), _LEAST_RATE)
    if knots.ndim != 1 or knots.size < 2 or rates.shape[-1:] != knots.shape:
        raise ValueError("a spline needs two or more knots, and a rate for each")
    if (np.diff([young[0], *knots, old[0]]) <= 0).any():
        raise ValueError(f"knots must rise, between the tails' ends at {young[0]} and {old[0]}")
    logs = np.log(rates)
    first_slope, first_tail = _tail(knots[:2], logs[..., :2], young, ages)
    last_slope, last_tail = _tail(knots[:-3:-1], logs[..., :-3:-1], old, ages)
    if not log:
        first_slope, last_slope = first_slope * rates[..., 0], last_slope * rates[..., -1]
    spline = CubicSpline(
        knots, logs if log else rates, axis=-1, bc_type=((1, first_slope), (1, last_slope))
    )
    inside = spline(np.clip(ages, knots[0], knots[-1]))
    inside = np.exp(inside) if log else np.maximum(inside, 0)
    return np.where(ages < knots[0], first_tail, np.where(ages > knots[-1], last_tail, inside))


def _tail(
    knots: Array, logs: Array, end: tuple[float, ArrayLike], ages: Array
) -> tuple[Array, Array]:
    """The log rate's slope at the outer of two knots, which comes first, and the tail from it."""
    length = end[0] - knots[0]
    change = np.log(np.maximum(non_negative("a tail's last rate", end[1]), _LEAST_RATE))
    change = change - logs[..., 0]
    straight = length * (logs[..., 0] - logs[..., 1]) / (knots[0] - knots[1])
    # Between none and twice the whole change, the parabola cannot turn back before its end.
    straight = np.clip(straight, np.minimum(2 * change, 0), np.maximum(2 * change, 0))
    along = np.clip((ages - knots[0]) / length, 0, 1)
    curve = straight[..., None] * along + (change - straight)[..., None] * along**2
    return straight / length, np.exp(logs[..., :1] + curve)
