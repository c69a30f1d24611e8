"""All the eigenvalues: how fast a population forgets its past, and in what waves."""

import numpy as np
from numpy.typing import NDArray

from popmodels.arrays import Array
from popmodels.leslie.dominant import TIE, UndefinedError

Spectrum = NDArray[np.complex128]


def eigenvalues(matrix: Array, coupled: int) -> Spectrum:
    """Largest first; among equals the slowest to turn, with the upper of a pair first.

    Only the first `coupled` classes are decomposed. The rest must be triangular and feed nothing
    back, as the ages past childbearing do, so that their eigenvalues are their diagonal entries.
    """
    head = np.linalg.eigvals(matrix[:coupled, :coupled])
    values = np.concatenate([head, matrix.diagonal()[coupled:]]).astype(np.complex128)
    values = values[np.argsort(-np.abs(values))]
    sizes = np.abs(values)
    rank = np.cumsum(-np.diff(sizes, prepend=sizes[0]) > TIE * sizes[0])
    return values[np.lexsort((-values.imag, np.abs(np.angle(values)), rank))]


def damping_ratio(values: Spectrum) -> float:
    """The largest modulus over the next; infinite if there is no other but zero."""
    first, second = np.abs(np.append(values, 0)[:2])
    if first == 0:
        raise UndefinedError("the damping ratio is undefined: every eigenvalue is zero")
    if second >= first * (1 - TIE):
        return 1.0
    return float(first / second) if second else np.inf


def leading_wave(values: Spectrum) -> complex:
    """The largest eigenvalue that oscillates: the upper of a complex pair, or a negative one."""
    waves = values[(np.abs(np.angle(values)) > TIE) & (np.abs(values) > TIE * abs(values[0]))]
    if not waves.size:
        raise UndefinedError("the period of the waves is undefined: no eigenvalue oscillates")
    return complex(waves[0])
