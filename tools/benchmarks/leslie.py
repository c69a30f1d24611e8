"""The characteristic equation against `numpy.linalg.eig`, on the same 101 × 101 matrices."""

from functools import partial

import numpy as np

import popdata
from popmodels.arrays import Array
from popmodels.leslie import Leslie, residual_immigration
from tools.benchmarks import Measure, milliseconds

Descriptors = tuple[float, Array, Array, Array]


def by_structure(matrix: Array) -> Descriptors:
    model = Leslie(matrix)
    elasticities = model.elasticities
    return model.growth_rate, model.stable_distribution, model.reproductive_values, elasticities


def by_decomposition(matrix: Array) -> Descriptors:
    """The matrix is defective, so the left vector takes a decomposition of its own."""
    values, rights = np.linalg.eig(matrix)
    left_values, lefts = np.linalg.eig(matrix.T)
    factor = values.real.max()
    right, left = rights[:, values.real.argmax()].real, lefts[:, left_values.real.argmax()].real
    elasticities = np.outer(left, right) * matrix / (factor * left @ right)
    return float(np.log(factor)), right / right.sum(), left / left[0], elasticities


def measure() -> list[Measure]:
    place = popdata.load("USA")
    closed = Leslie.from_rates(place.rates(2025))
    residual = residual_immigration(closed, [place.pyramid(2025), place.pyramid(2026)])
    measures = []
    for case, model in ("closed", closed), ("with immigration", closed.with_immigration(residual)):
        fast, dense = partial(by_structure, model.matrix), partial(by_decomposition, model.matrix)
        for ours, theirs in zip(fast(), dense(), strict=True):
            np.testing.assert_allclose(np.asarray(ours), np.asarray(theirs), atol=1e-9)
        measures.append(
            Measure(
                f"Leslie growth, vectors and elasticities, {case}: speed against numpy.linalg.eig",
                milliseconds(dense, 51) / milliseconds(fast, 501),
                "×",
                at_least=10,
            )
        )
    return measures
