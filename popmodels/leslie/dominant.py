"""The dominant eigenvalue and its vectors, for any matrix with no negative off-diagonal entry.

Classes that can all reach one another form a block. By the Perron–Frobenius theorem each block's
rightmost eigenvalue is real and simple, so reducible and singular matrices need no special care.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import breadth_first_order, connected_components

from popmodels.arrays import Array, IntArray

TIE = 1e-9
"""Eigenvalues closer than this, relatively, are taken as equal."""


class UndefinedError(ValueError):
    """A quantity does not exist for this matrix. The message names it and says why."""


class Dominant(NamedTuple):
    """An eigenvalue with its non-negative vectors, unscaled; or for each, why it has none."""

    value: float
    right: Array | str
    left: Array | str


def blocks(matrix: Array) -> list[IntArray]:
    """The classes of each block. The first block holds class 0."""
    _, labels = connected_components(matrix != 0, connection="strong")
    return [np.flatnonzero(labels == label) for label in dict.fromkeys(labels)]


def rightmost(matrix: Array) -> float:
    """The eigenvalue with the largest real part."""
    return float(matrix[0, 0] if len(matrix) == 1 else np.linalg.eigvals(matrix).real.max())


def dominant(matrix: Array) -> Dominant:
    """By dense decomposition of each block."""
    parts = blocks(matrix)
    roots = np.array([rightmost(matrix[np.ix_(part, part)]) for part in parts])
    root = float(roots.max())
    if (roots >= root - TIE * abs(root)).sum() > 1:
        tie = "separate classes share the top eigenvalue"
        return Dominant(root, tie, tie)
    leading = parts[roots.argmax()]
    return Dominant(root, _vector(matrix, leading, root), _vector(matrix.T, leading, root))


def _vector(matrix: Array, block: IntArray, root: float) -> Array | str:
    values, vectors = np.linalg.eig(matrix[np.ix_(block, block)])
    vector = np.zeros(len(matrix))
    vector[block] = np.abs(vectors[:, values.real.argmax()])
    # Only the classes that the block leads to are above zero.
    reached = breadth_first_order(matrix.T != 0, int(block[0]), return_predecessors=False)
    rest = np.setdiff1d(reached, block)
    shifted = root * np.eye(len(rest)) - matrix[np.ix_(rest, rest)]
    try:
        vector[rest] = np.maximum(np.linalg.solve(shifted, matrix[rest] @ vector), 0)
    except np.linalg.LinAlgError:
        vector[rest] = np.inf
    return vector if (vector < 1e150).all() else "its entries are too far apart for floating point"
