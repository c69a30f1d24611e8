"""A parameter's history, carried on until it levels off (Evans's Exercises 1c, 2c and 3c)."""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np
from numpy.typing import ArrayLike

from popmodels.arrays import Array, finite, ratio

FADING_YEARS = 10.0
"""The half-life of the gap between the last observation and the fitted curve."""

_TIME_SCALES = np.geomspace(3, 60, 96)
_WIDTHS = np.geomspace(2, 25, 48)
_LATEST_MIDPOINT = 20
_LAST_SLOPE = 0.1


class Form(StrEnum):
    ARCTANGENT = "arctangent"
    """arctan((t − midpoint) / scale): his equation 13, given an amplitude. Takes 8 points."""
    EXPONENTIAL = "exponential"
    """exp(−(t − midpoint) / scale): his equation 12 with a = 0, given a floor. Takes 3 points."""
    CONSTANT = "constant"
    """The last value, where the history is too short for a curve or never changes."""


@dataclass(frozen=True)
class Trend:
    """limit + amplitude × (form(t) − form(level_year)), and `limit` from `level_year` on."""

    form: Form
    limit: float
    level_year: float
    last_year: float
    last_value: float
    amplitude: float = 0.0
    midpoint: float = 0.0
    scale: float = 1.0
    """In years."""
    bounded: bool = False
    """Whether the history alone would have put the limit outside its bounds."""

    def curve(self, years: ArrayLike) -> Array:
        """The fitted curve in `years`."""
        left = _still_to_go(self.form, years, self.midpoint, self.scale, self.level_year)
        return self.limit + self.amplitude * left

    def forecast(self, years: ArrayLike) -> Array:
        """The curve, starting from the last observation so that nothing jumps.

        It stays between that observation and the limit, and is the observation in earlier years.
        """
        years = np.maximum(years, self.last_year)
        gap = self.last_value - self.curve(self.last_year)
        span = self.level_year - self.last_year
        ahead = np.minimum(years - self.last_year, span)
        fading = (0.5 ** (ahead / FADING_YEARS) - 0.5 ** (span / FADING_YEARS)) / (
            1 - 0.5 ** (span / FADING_YEARS)
        )
        low, high = sorted([self.last_value, self.limit])
        return np.asarray(np.clip(self.curve(years) + gap * fading, low, high))


def fit_trend(
    years: ArrayLike,
    values: ArrayLike,
    *,
    level_year: float = 2100,
    bounds: tuple[float, float] = (-np.inf, np.inf),
    unusual_years: ArrayLike = (),
) -> Trend:
    """The arctangent or exponential that fits `values` best and has levelled off by `level_year`.

    Levelled off means at most a tenth as steep as it has been. The limit stays within `bounds`.
    Given its midpoint and scale a curve is linear in the rest, so all of a fine grid of those are
    solved exactly and no search can fail. The Bayesian information criterion picks the form.
    `unusual_years` are left out if three others remain, but the forecast can start from one.

    >>> years = np.arange(1980, 2021)
    >>> trend = fit_trend(years, 4 - 1.5 * np.arctan((years - 2000) / 8))
    >>> trend.form.value, round(trend.limit, 1)
    ('arctangent', 1.8)
    """
    years, values = finite("years", years), finite("values", values)
    if years.ndim != 1 or years.shape != values.shape or not years.size:
        raise ValueError("a trend needs one or more years, and a value for each")
    if (np.diff([*years, level_year]) <= 0).any():
        raise ValueError(f"years must rise, and end before the trend levels off in {level_year}")
    if not bounds[0] <= bounds[1]:
        raise ValueError(f"the lower bound must come first, not {bounds}")
    last = float(years[-1]), float(values[-1])
    held = float(np.clip(values[-1], *bounds))
    best, least = Trend(Form.CONSTANT, held, level_year, *last, bounded=held != last[1]), np.inf
    if (usual := ~np.isin(years, unusual_years)).sum() >= 3:
        years, values = years[usual], values[usual]
    if np.ptp(values) < 1e-12:
        return best
    for form, unknowns, midpoints, scales in _candidates(years, level_year):
        left = _still_to_go(form, years, midpoints[:, None], scales[:, None], level_year)
        centred = left - left.mean(axis=1, keepdims=True)
        free = values.mean() - left.mean(axis=1) * ratio(centred @ values, (centred**2).sum(axis=1))
        limits = np.clip(free, *bounds)
        above = values - limits[:, None]
        amplitudes = ratio((left * above).sum(axis=1), (left**2).sum(axis=1))
        squares = ((above - amplitudes[:, None] * left) ** 2).sum(axis=1)
        at = squares.argmin()
        criterion = len(years) * np.log(squares[at] + 1e-300) + unknowns * np.log(len(years))
        if criterion < least:
            limit, *shape = (float(each[at]) for each in (limits, amplitudes, midpoints, scales))
            amplitude, midpoint, scale = shape
            bounded = bool(limit != free[at])
            best = Trend(form, limit, level_year, *last, amplitude, midpoint, scale, bounded)
            least = criterion
    return best


def _candidates(years: Array, level_year: float) -> list[tuple[Form, int, Array, Array]]:
    """Each form that the years allow, its count of unknowns, and midpoints and scales to try."""
    found = []
    scales = _TIME_SCALES[np.exp((years[0] - level_year) / _TIME_SCALES) <= _LAST_SLOPE]
    if len(years) >= 3 and scales.size:
        found.append((Form.EXPONENTIAL, 3, np.full_like(scales, years[0]), scales))
    middles = np.arange(years[0], min(years[-1] + _LATEST_MIDPOINT, level_year))
    midpoints, widths = (grid.ravel() for grid in np.meshgrid(middles, _WIDTHS))
    steepest = 1 / (1 + (np.maximum(midpoints - years[-1], 0) / widths) ** 2)
    level = 1 / (1 + ((level_year - midpoints) / widths) ** 2) <= _LAST_SLOPE * steepest
    # A bend that the history has barely begun could be scaled to any size.
    level &= steepest >= 0.5
    if len(years) >= 8 and level.any():
        found.append((Form.ARCTANGENT, 4, midpoints[level], widths[level]))
    return found


def _still_to_go(
    form: Form, years: ArrayLike, midpoint: Array | float, scale: Array | float, level_year: float
) -> Array:
    now, end = (np.minimum(years, level_year) - midpoint) / scale, (level_year - midpoint) / scale
    if form is Form.ARCTANGENT:
        return np.asarray(np.arctan(now) - np.arctan(end))
    if form is Form.EXPONENTIAL:
        return np.asarray(np.exp(-now) - np.exp(-end))
    return np.zeros_like(now, dtype=np.float64)
