import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from popmodels.curves.trend import Form, fit_trend

YEARS = np.arange(1980, 2022)
FUTURE = np.arange(2021, 2151)


@given(st.floats(1990, 2012), st.floats(3, 15), st.sampled_from([-1.5, 0.8]))
def test_an_arctangent_is_recovered(midpoint, width, amplitude):
    def truth(years):
        return 4 + amplitude * np.arctan((np.minimum(years, 2100) - midpoint) / width)

    trend = fit_trend(YEARS, truth(YEARS))
    assert trend.form is Form.ARCTANGENT
    assert (trend.midpoint, trend.scale) == pytest.approx((midpoint, width), abs=0.2)
    np.testing.assert_allclose(trend.forecast(FUTURE), truth(FUTURE), atol=0.03)


@given(st.floats(6, 45), st.sampled_from([1, 10]))
def test_an_exponential_is_recovered_from_yearly_or_ten_yearly_points(scale, every):
    def truth(years):
        return 1.7 + 4 * np.exp(-(np.minimum(years, 2100) - 1980) / scale)

    trend = fit_trend(YEARS[::every], truth(YEARS[::every]))
    assert trend.form is Form.EXPONENTIAL
    assert trend.scale == pytest.approx(scale, rel=0.02)
    np.testing.assert_allclose(trend.forecast(FUTURE), truth(FUTURE), atol=0.04)


@given(st.integers(0, 10_000), st.integers(1, 42))
def test_any_forecast_starts_at_the_last_value_and_levels_off_within_bounds(seed, count):
    values = 3 + np.random.default_rng(seed).normal(0, 0.3, count).cumsum()
    trend = fit_trend(YEARS[-count:], values, bounds=(2, 4))
    path = trend.forecast(FUTURE)
    assert path[0] == pytest.approx(values[-1])
    assert 2 <= trend.limit <= 4
    np.testing.assert_allclose(path[FUTURE >= 2100], trend.limit)
    assert abs(path[79] - path[78]) < 0.02


def test_a_straight_fall_stops_at_its_bound_and_says_so():
    falling = np.linspace(7, 3, len(YEARS))
    trend = fit_trend(YEARS, falling, bounds=(1.5, 8))
    assert (trend.limit, trend.bounded) == (1.5, True)
    assert not fit_trend(YEARS, falling).bounded


def test_a_short_history_is_held():
    trend = fit_trend([2010, 2020], [3, 2])
    assert trend.form is Form.CONSTANT
    assert (trend.forecast(FUTURE) == 2).all()


def test_bad_histories_are_named():
    with pytest.raises(ValueError, match="a value for each"):
        fit_trend([2000, 2001], [1])
    with pytest.raises(ValueError, match="levels off in 2100"):
        fit_trend([2099, 2100], [1, 2])


def test_an_unusual_year_starts_the_forecast_but_does_not_bend_the_trend():
    years, values = [1980, 1990, 2000, 2010, 2020], [5, 4, 3.4, 3, 4.5]
    trend = fit_trend(years, values, unusual_years=[2020])
    assert trend.limit == fit_trend(years[:-1], values[:-1]).limit
    assert trend.forecast([2020]) == pytest.approx([4.5])
