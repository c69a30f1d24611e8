import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from popmodels import Rates, project, project_upwind
from popmodels.migration import age_profile, bridge, model_age_profile

MU, ALPHA, YEARS = 0.03, 0.1, 20
GROWTH = ALPHA / 2 - MU


def exact_solution(step):
    """U = exp(rt − (r + μ)x) for each sex, as people in cells of `step` years up to 100+."""
    above = np.exp(-(GROWTH + MU) * np.arange(0, 100 + step / 2, step)) / (GROWTH + MU)
    cells = np.tile(above - np.append(above[1:], 0), (2, 1))
    rates = Rates(np.full(len(above), ALPHA), np.full(cells.shape, MU), sex_ratio_at_birth=1)
    return cells, rates


def error(found, start):
    return np.abs(found - start * np.exp(GROWTH * YEARS)).sum() / start.sum()


def test_the_cohort_component_scheme_is_second_order():
    errors = []
    for step in (1, 0.5, 0.25, 0.125):
        start, rates = exact_solution(step)
        path = project(start, rates.held(round(YEARS / step) + 1), step=step)
        errors.append(error(path.population[-1], start))
    assert -np.diff(np.log2(errors)) == pytest.approx(2, abs=0.15)


def test_the_papers_scheme_is_first_order():
    start, rates = exact_solution(1)
    paths = [project_upwind(start, rates, YEARS, step=h) for h in (1, 0.5, 0.25, 0.125)]
    errors = [error(path.population[-1], start) for path in paths]
    assert -np.diff(np.log2(errors)) == pytest.approx(1, abs=0.1)


def test_one_step_of_equation_14_by_hand():
    rates = Rates([0, 0.5, 1, 0], [[0.9, 0.1, 0.2, 1.5], [0.9, 0.2, 0.5, 0.5]])
    after = project_upwind([[10, 20, 30, 40]] * 2, rates, 1).population[1]
    assert after == pytest.approx(np.array([[7, 9, 16, 0], [7, 8, 10, 35]]))


def random_case(seed):
    rng = np.random.default_rng(seed)
    rates = Rates(
        rng.uniform(0, 0.2, (12, 30)),
        rng.uniform(0, 1, (12, 2, 30)) ** 4 * 3,
        rng.normal(0, 300, (12, 2, 30)),
        rng.uniform(1, 1.2, 12),
    )
    return rng.uniform(0, 1000, (2, 30)), rates


@given(st.integers(0, 2**32), st.sampled_from([None, 1, 0.25]))
def test_change_is_births_less_deaths_plus_migration(seed, paper_step):
    start, rates = random_case(seed)
    path = project(start, rates)
    if paper_step:
        path = project_upwind(start, rates[0], 11, step=paper_step)
    flows = path.births - path.deaths + path.migration.sum(axis=(1, 2))
    assert np.diff(path.total) == pytest.approx(flows, abs=1e-7)
    assert min(path.population.min(), path.births.min(), path.deaths.min()) >= 0


def test_emigration_stops_at_an_empty_cohort():
    rates = Rates(np.zeros(4), np.zeros((2, 4)), migration=-1e6).held(2)
    path = project(np.full((2, 4), 10.0), rates)
    assert path.total[1] == 0
    assert path.migration.sum() == pytest.approx(-80, rel=1e-3)


@given(st.integers(0, 2**32))
def test_a_bridge_ends_on_its_pyramid(seed):
    start, rates = random_case(seed)
    end = random_case(seed + 1)[0]
    path = bridge(start, end, rates)
    assert path.population[-1] == pytest.approx(end, abs=1e-5)
    assert path.population.min() >= 0


def test_a_bridge_finds_even_migration_again():
    start, rates = exact_solution(1)
    rates = rates.held(11)
    migration = np.zeros((11, 2, 101))
    migration[np.arange(10), 0, 21 + np.arange(10)] = 0.01
    end = project(start, Rates(rates.fertility, rates.mortality, migration, 1)).population[-1]
    assert bridge(start, end, rates).migration == pytest.approx(migration[:10], abs=1e-7)


def test_a_country_with_hardly_any_migration_gets_the_model_profile():
    flow = np.zeros((3, 2, 101))
    flow[:, 0, 40] = -100
    assert age_profile(flow, population=1e4)[0, 40] == 1
    profile = age_profile(flow, population=1e8)
    assert np.array_equal(profile, model_age_profile())
    assert profile.sum() == pytest.approx(1)
    assert 20 <= profile[0].argmax() <= 27


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda p, r: project(p, r), "rates for each year"),
        (lambda p, r: project(-p, r.held(2)), "population cannot be negative"),
        (lambda p, r: project(p[:, :9], r.held(2)), "shape"),
        (lambda p, r: project_upwind(p, r, 5, step=0.3), "whole fraction"),
        (lambda p, r: Rates(r.fertility, r.mortality[:, :9]), "mortality has shape"),
        (lambda p, r: Rates(r.fertility * np.nan, r.mortality), "fertility must be finite"),
    ],
)
def test_bad_input_is_named(call, cause):
    with pytest.raises(ValueError, match=cause):
        call(*exact_solution(1))
