"""Random matrices against `numpy.linalg.eig`, finite differences and long projections."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from popmodels.leslie import Leslie, UndefinedError, rebin, steady_immigration


def age_classes(rng, migration):
    """Reducible and singular, as human matrices are, with gaps in fertility and an open class."""
    size = rng.integers(5, 30)
    last = rng.integers(3, size)
    fertility = rng.uniform(0, 1, size) * (rng.random(size) < 0.7) * (np.arange(size) < last)
    fertility[[0, last - 2, last - 1]] = 0, 0.6, 0.6
    mortality = rng.uniform(0, 0.3, size)
    mortality[-1] = rng.choice([1, 0.7])
    immigration = rng.uniform(*migration, size)
    return Leslie.from_schedules(fertility, mortality, immigration=immigration)


def stages(rng):
    size = rng.integers(2, 9)
    matrix = rng.random((size, size)) * (rng.random((size, size)) < 0.4)
    return Leslie(matrix + np.roll(np.eye(size), 1, axis=0) / 3 + np.eye(size) / 5)


generators = st.integers(0, 2**32).map(np.random.default_rng)
by_age = st.builds(age_classes, generators, st.sampled_from([(0, 0), (-0.005, 0.05)]))
models = by_age | st.builds(stages, generators)


def perron_vector(matrix):
    values, vectors = np.linalg.eig(matrix)
    vector = vectors[:, np.abs(values).argmax()].real
    return vector / vector.sum()


@given(models)
def test_agrees_with_a_dense_decomposition(model):
    moduli = np.sort(np.abs(np.linalg.eigvals(model.matrix)))[::-1]
    left = perron_vector(model.matrix.T)
    assert model.growth_factor == approx(moduli[0], rel=1e-10)
    assert model.stable_distribution == approx(perron_vector(model.matrix), abs=1e-9)
    assert model.reproductive_values == approx(left / left[0], abs=1e-8)
    assert np.abs(model.eigenvalues) == approx(moduli, abs=1e-7)
    assert model.damping_ratio == approx(moduli[0] / moduli[1])


@given(models)
def test_elasticities_sum_to_one(model):
    assert model.elasticities.sum() == approx(1)


@given(models, generators)
def test_sensitivities_are_the_slopes_of_the_growth_factor(model, rng):
    direction, size = rng.random(model.matrix.shape), 1e-7
    up, down = (np.linalg.eigvals(model.matrix + h * direction).real.max() for h in (size, -size))
    slope = (up - down) / (2 * size)
    assert (model.sensitivities * direction).sum() == approx(slope, rel=1e-4)


@given(models, generators)
def test_a_long_projection_reaches_the_stable_shape(model, rng):
    people = rng.uniform(1, 2, len(model.matrix))
    for _ in range(int(25 / np.log(model.damping_ratio) / 50) + 1):
        people = model.project(people / people.sum(), 50)[-1]
    assert model.distance_to_stable(people) < 1e-8


@given(models, generators)
def test_adjusted_immigration_holds_its_distribution(model, rng):
    shares = model.stable_distribution * rng.uniform(0.9, 1.1, len(model.matrix))
    adjusted = model.with_immigration(steady_immigration(model, shares))
    assert adjusted.matrix @ shares == approx(model.growth_factor * shares)


@given(by_age)
def test_zero_growth_fertility_gives_zero_growth(model):
    assert model.with_fertility_scaled(model.zero_growth_multiple).growth_factor == approx(1)


@given(by_age, generators)
def test_momentum_is_where_a_replacement_projection_ends(model, rng):
    people = rng.uniform(1, 2, len(model.matrix))
    stationary = model.closed.with_fertility_scaled(1 / model.net_reproduction_rate)
    end = np.linalg.matrix_power(stationary.matrix, 2**16) @ people
    assert model.momentum(people) == approx(end.sum() / people.sum(), rel=1e-6)


@given(generators, st.floats(0, 0.6))
def test_emigration_gives_the_dominant_eigenvalue_or_says_it_is_not_positive(rng, strength):
    model = age_classes(rng, (-strength, 0.1))
    values = np.linalg.eigvals(model.matrix)
    largest = values[np.abs(values).argmax()]
    if largest.imag == 0 and largest.real > 0:
        assert model.growth_factor == approx(largest.real)
    else:
        with pytest.raises(UndefinedError, match="emigration"):
            model.stable_distribution  # noqa: B018


@given(by_age, st.floats(0, 1))
def test_rebinning_keeps_the_growth_of_births(model, fraction):
    ages = len(model.matrix) - bool(model.closed.matrix[-1, -1])
    longer = rebin(model, round(ages - fraction * ages / 3))
    for before, after in (model, longer), (model.closed, longer.closed):
        assert after.renewal_factor == approx(before.renewal_factor**longer.step)
