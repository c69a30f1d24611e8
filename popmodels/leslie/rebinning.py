"""Fewer, longer periods of life, with the same growth rate."""

import numpy as np
from scipy.interpolate import PchipInterpolator

from popmodels.arrays import Array, ratio
from popmodels.leslie.matrices import assemble
from popmodels.leslie.model import Leslie


def regroup(counts: Array, classes: int) -> Array:
    """Counts by age [age] in `classes` classes of equal width, which need not be whole ages.

    >>> regroup(np.ones(10), 4)
    array([2.5, 2.5, 2.5, 2.5])
    """
    ages = len(counts)
    if not 1 <= classes <= ages:
        raise ValueError(f"{ages} ages make between 1 and {ages} classes, not {classes}")
    if ages % classes == 0:
        return np.asarray(counts.reshape(classes, -1).sum(axis=1))
    # Summed from the oldest age, where the counts are smallest, so as not to lose them.
    older = np.append(counts[::-1].cumsum()[::-1], 0)
    curve = PchipInterpolator(np.arange(ages + 1), older)(np.linspace(0, ages, classes + 1))
    return np.maximum(curve[:-1] - curve[1:], 0, dtype=np.float64)


def truncate(model: Leslie, ages: int) -> Leslie:
    """The model's first `ages` classes: everyone dies at the end of the last, as in Evans."""
    if not 1 <= ages <= len(model.matrix):
        raise ValueError(f"cannot keep {ages} of {len(model.matrix)} classes")
    vital = model.closed.matrix[:ages, :ages].copy()
    vital[1:][-1:, -1] = 0
    return Leslie(vital, step=model.step, immigration=model.immigration[:ages])


def rebin(model: Leslie, classes: int) -> Leslie:
    """A model of age classes in `classes` equal ones, and its open class if it has one.

    The yearly growth rate stays exactly as it was, with migration and without.

    >>> model = Leslie.from_schedules([0, 0, 0.6, 0.9, 0, 0], [0.1, 0.1, 0.1, 0.1, 0.1, 1])
    >>> longer = rebin(model, 3)
    >>> longer.step, round(longer.growth_rate, 6) == round(model.growth_rate, 6)
    (2.0, True)
    """
    vital, survival = model.closed.matrix, _survival(model)
    if len(vital) < 2 or not np.array_equal(vital, assemble(vital[0], survival)):
        raise ValueError("only a matrix of age classes can be rebinned: births, then survival")
    if survival[-1] >= 1:
        raise ValueError("an open class in which nobody dies cannot be rebinned")
    ages = len(vital) - bool(survival[-1])
    if not 2 <= classes <= ages:
        raise ValueError(f"{ages} ages can be rebinned to 2 to {ages} classes, not {classes}")
    if classes == ages:
        return model
    closed = _births_and_deaths(model.closed, ages, classes)
    if model is model.closed:
        return closed
    return closed.with_immigration(_immigration(model, closed, ages, classes))


def _births_and_deaths(model: Leslie, ages: int, classes: int) -> Leslie:
    """Survival is the ratio of person-years in neighbouring classes, as in a life table."""
    width, first_row = ages / classes, model.matrix[0]
    lived = _per_birth(_survival(model), 1.0)
    in_class = _grouped(lived, ages, classes)
    survival = np.append(np.minimum(ratio(in_class[1:], in_class[:-1]), 1), 0)
    if len(in_class) > classes:
        survival[-2:] = ratio(in_class[-1], in_class[-2:].sum())

    # Births in column x come at exact age x + 1 on average, to parents who were anything up to
    # one step younger when the step began.
    birthdays = np.arange(len(lived)) + 1.0
    class_ends = np.arange(1, len(in_class) + 1)[:, None] * width
    share = np.maximum(1 - np.abs(birthdays - class_ends) / width, 0)
    births = ratio(share @ (first_row * lived), in_class)

    # Wider classes blur the age of childbearing. This small scaling takes out the effect on growth.
    factor = _growth_of_births(model)
    before = first_row @ _per_birth(_survival(model), factor)
    births *= ratio(before, births @ _per_birth(survival, factor**width))
    return Leslie(assemble(births, survival), step=model.step * width)


def _immigration(model: Leslie, rebinned: Leslie, ages: int, classes: int) -> Array:
    """The rates that multiply each class of the stable population by as much as before."""
    width, factor = ages / classes, _growth_of_births(model)
    survival, new_survival = _survival(model), _survival(rebinned)
    new_factor = factor**width
    diagonal = model.matrix.diagonal().copy()
    diagonal[0] = model.immigration[0]
    outgrowing = diagonal >= factor

    settled = _per_birth(survival, factor, np.where(outgrowing, 0, model.immigration))
    unmoved = _per_birth(survival, factor)
    gain = ratio(_grouped(settled, ages, classes), _grouped(unmoved, ages, classes), otherwise=1.0)
    kept = np.append(np.zeros(len(gain) - 1), new_survival[-1])
    rates = (new_factor - kept) * (1 - ratio(np.append(1, gain[:-1]), gain, otherwise=1.0))

    # Children born to a step's migrants within that step count as migrants of the first class.
    births = rebinned.matrix[0] @ _per_birth(new_survival, new_factor, rates)
    excess = ratio(births, model.closed.matrix[0] @ settled, otherwise=1.0)
    rates[0] = new_factor - (new_factor - rates[0]) * excess

    # An age that outgrows births has no stable population to match; it keeps its own growth.
    for age in sorted(np.flatnonzero(outgrowing), key=diagonal.__getitem__):
        holder = age * classes // ages
        rates[holder] = diagonal[age] ** width - kept[holder]
    return np.asarray(rates)


def _survival(model: Leslie) -> Array:
    vital = model.closed.matrix
    return np.append(vital.diagonal(-1), vital[-1, -1])


def _grouped(values: Array, ages: int, classes: int) -> Array:
    return np.append(regroup(values[:ages], classes), values[ages:])


def _per_birth(survival: Array, factor: float, immigration: Array | float = 0.0) -> Array:
    """The people in each class per birth a step from now, when births grow by `factor` a step."""
    gaps = np.full(len(survival), factor) - immigration
    gaps[-1] -= survival[-1]
    return np.cumprod(np.append(1, survival[:-1]) / gaps)


def _growth_of_births(model: Leslie) -> float:
    """The factor per step; 1 stands in if there are none, or the open class outlasts them."""
    factor = model.renewal_factor
    lasting = max(model.closed.matrix[-1, -1], model.immigration[0])
    return factor if factor > lasting else 1.0
