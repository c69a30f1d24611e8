import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from popmodels.curves.spline import spline_with_tails

KNOTS = np.array([17.5, 22.5, 27.5, 32.5, 37.5, 42.5])
RATES = np.array([0.03, 0.08, 0.105, 0.098, 0.049, 0.01])
ENDS = {"young": (10, 1e-6), "old": (55, 1e-6)}


@pytest.mark.parametrize("log", [False, True])
def test_it_passes_through_the_rates_and_ends_where_told(log):
    curve = spline_with_tails(KNOTS, RATES, [0, 10, *KNOTS, 55, 99], log=log, **ENDS)
    np.testing.assert_allclose(curve, [1e-6, 1e-6, *RATES, 1e-6, 1e-6])


@pytest.mark.parametrize("log", [False, True])
@pytest.mark.parametrize("knot", KNOTS[[0, -1]])
def test_tails_match_in_value_and_slope(knot, log):
    h = 1e-6
    before, at, after = spline_with_tails(KNOTS, RATES, [knot - h, knot, knot + h], log=log, **ENDS)
    assert abs(at - before) / h > 1e-3
    assert (at - before) / h == pytest.approx((after - at) / h, rel=1e-4)


def test_gompertz_mortality_is_reproduced_between_and_beyond_the_knots():
    def law(age):
        return np.exp(0.09 * (age - 110))

    knots, ages = np.arange(32.5, 80, 5), np.arange(20, 111)
    curve = spline_with_tails(knots, law(knots), ages, young=(20, law(20)), old=(110, 1), log=True)
    np.testing.assert_allclose(curve, law(ages))


@given(st.lists(st.floats(0, 0.4), min_size=6, max_size=6))
def test_tails_never_turn_back_and_nothing_is_negative(rates):
    ages = np.arange(0, 70, 0.5)
    curve = spline_with_tails(KNOTS, rates, ages, **ENDS)
    assert (curve >= 0).all()
    for tail in (curve[ages <= KNOTS[0]], curve[ages >= KNOTS[-1]]):
        assert (np.diff(tail) <= 1e-15).all() or (np.diff(tail) >= -1e-15).all()


def test_bad_knots_are_named():
    with pytest.raises(ValueError, match="two or more knots"):
        spline_with_tails([20], [0.1], [20], **ENDS)
    with pytest.raises(ValueError, match="must rise"):
        spline_with_tails([20, 60], [0.1, 0.1], [20], **ENDS)
