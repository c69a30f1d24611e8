"""The characteristic (Euler–Lotka) equation of a matrix of age classes.

With first row F, survival P below the diagonal, and diagonal d, the eigenvalues solve

    1 = Σ F[x] P[0]…P[x−1] / ((λ − d[0])…(λ − d[x])),  summed over x ≥ 1,

or are the diagonal entries of the ages past the last fertile one. The largest root and both of
its vectors take a few passes over the ages, where a dense decomposition takes their cube.
"""

import math
from dataclasses import dataclass

import numpy as np

from popmodels.arrays import Array, IntArray
from popmodels.leslie.dominant import TIE, Dominant

# Beyond e to this power a stable population no longer fits in floating point.
_LOG_RANGE = 300


@dataclass(frozen=True, eq=False)
class Characteristic:
    """The three bands of a matrix of age classes, and the largest root of their equation."""

    fertility: Array
    """The first row from column 1 to the last fertile class."""
    survival: Array
    diagonal: Array
    root: float
    gaps: Array
    """The root less each diagonal entry, without the cancellation of that subtraction."""
    shares: Array
    """The terms of the sum at the root: the newborn by their parent's class, from class 1."""

    @classmethod
    def of(cls, matrix: Array) -> "Characteristic | None":
        """None if the matrix has other entries, or its newborn never reach a fertile class."""
        row, survival, diagonal = matrix[0, 1:], matrix.diagonal(-1), matrix.diagonal()
        (fertile,) = row.nonzero()
        banded = len(fertile) + np.count_nonzero(survival) + np.count_nonzero(diagonal)
        if not len(fertile) or np.count_nonzero(matrix != 0) != banded:
            return None
        last = fertile[-1] + 1
        if np.count_nonzero(survival[:last]) < last:
            return None
        pole = float(diagonal[: last + 1].max())
        offsets = pole - diagonal
        log_net = np.log(row[fertile]) + np.log(survival[:last]).cumsum()[fertile]
        gap, terms = _solve(log_net, fertile + 1, offsets[: last + 1], max(1 - pole, 0.1))
        shares = np.zeros(last)
        shares[fertile] = terms
        return cls(row[:last], survival, diagonal, pole + gap, gap + offsets, shares)

    @property
    def reproductive_classes(self) -> int:
        """The number of classes up to the last fertile one."""
        return len(self.fertility) + 1

    @property
    def outgrown(self) -> bool:
        """Whether the diagonal entry of a class past the fertile ones reaches the root."""
        return bool(self.gaps[self.reproductive_classes :].min(initial=np.inf) <= TIE * self.root)

    def dominant(self) -> Dominant | None:
        """None if the root is outgrown, or too close to a diagonal entry, or a vector overflows."""
        if self.gaps.min() <= TIE * abs(self.root):
            return None
        count = self.reproductive_classes
        ratios = self.survival / self.gaps[1:]
        if len(ratios) * math.log(max(ratios.max(), 1)) > 2 * _LOG_RANGE:
            return None
        right = np.empty(len(self.gaps))
        right[0] = 1
        ratios.cumprod(out=right[1:])
        if right[:count].min() < math.exp(-_LOG_RANGE):
            return None
        # v[x] w[x] (λ − d[x]) is the share of births still to come at x.
        left = np.zeros(len(right))
        left[0] = 1
        left[1:count] = self.shares[::-1].cumsum()[::-1]
        left[:count] /= right[:count] * self.gaps[:count]
        return Dominant(self.root, right, left)

    def surely_largest(self) -> bool:
        """True proves that no eigenvalue is further from zero than the root, despite emigration.

        On the circle |z| = λ each term's modulus is convex in cos(arg z). Their sum is 1 at z = λ,
        so if it is at most 1 at z = −λ too, the equation has no root outside the circle.
        """
        opposite = self.root + self.diagonal
        if opposite.min() <= 0:
            return False
        count = self.reproductive_classes
        log_gain = np.log(self.gaps[:count] / opposite[:count]).cumsum()[1:]
        return bool(log_gain.max() < _LOG_RANGE and self.shares @ np.exp(log_gain) <= 1)


def _solve(log_net: Array, classes: IntArray, offsets: Array, gap: float) -> tuple[float, Array]:
    """The root's distance above the largest diagonal entry, and the terms of the sum there.

    Newton's method on the logs of both, which are close to a straight line, with bisection to
    fall back on.
    """
    position, low, high = math.log(gap), -2.0 * _LOG_RANGE, 2.0 * _LOG_RANGE
    for _ in range(200):
        gap = math.exp(position)
        gaps = gap + offsets
        logs = log_net - np.log(gaps).cumsum()[classes]
        largest = logs[logs.argmax()]
        terms = np.exp(logs - largest)
        total = terms.sum()
        excess = largest + math.log(total)
        move = excess * total / terms.dot((gap / gaps).cumsum()[classes])
        if abs(move) < 1e-14 * max(1, abs(position)) or high - low < 1e-14:
            break
        low, high = (position, high) if excess > 0 else (low, position)
        position = position + move if low < position + move < high else (low + high) / 2
    return gap, terms / total
