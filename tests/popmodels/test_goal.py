import pytest

from popmodels.goal import seek


def test_the_root_nearest_to_the_present_value_wins():
    assert seek(lambda x: x * x - 2, -3, 3, near=-1).value == pytest.approx(-(2**0.5))


def test_two_roots_between_points_of_the_scan():
    goal = seek(lambda x: (x - 2.4) ** 2 - 0.01, 0, 6, near=6)
    assert (goal.reached, goal.value) == (True, pytest.approx(2.5))


def test_the_nearest_miss_may_lie_inside_the_range():
    goal = seek(lambda x: (x - 2.4) ** 2 + 0.5, 0, 6, near=0)
    assert not goal.reached
    assert (goal.value, goal.gap) == pytest.approx((2.4, 0.5), abs=1e-3)
