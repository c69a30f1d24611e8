"""The figures behind Olsen (2024), *Discrete Stochastic Approach to Modeling Population
Age-Structure Change in South Korea*: the matrix he prints, and the rates he describes."""

import numpy as np

from popmodels.arrays import Array
from popmodels.stochastic.distributions import Gumbel
from popmodels.stochastic.grouped import STEP, Matrices, Record
from popmodels.stochastic.vital_fits import VitalFits

# fmt: off
PRINTED = Matrices(
    births=np.array([0, 0, 0, 0, 0, 0.0125, 0.0645, 0.18, 0.0216, 0.108, 0, 0, 0, 0, 0, 0, 0, 0]),
    survival=np.array([
        0.9822, 0.9991, 0.9995, 0.9991, 0.9987, 0.9976, 0.9971, 0.9969, 0.9950,
        0.9940, 0.9917, 0.9886, 0.9826, 0.9732, 0.9297, 0.8648, 0.7422, 0,
    ]),
)
"""His Figure 1. Its classes are labelled 0, 1–4, 5–9, …, 80–84, but each takes a whole step."""

PRINTED_FERTILITY = 2 * float(PRINTED.births.sum())
"""The children per woman that it implies, half of the people being women."""

_BIRTHS_FROM_15 = [
    [0.7, 6.2, 30.6, 78.9, 42.3, 7.1, 0.2],
    [0.4, 5.0, 27.5, 76.1, 43.5, 7.6, 0.2],
    [0.4, 4.1, 24.0, 73.5, 44.1, 8.0, 0.2],
]
_DEATHS = [
    [2.435, 0.128, 0.064, 0.088, 0.215, 0.338, 0.453, 0.558, 0.784,
     1.071, 1.679, 2.504, 3.662, 5.251, 8.180, 13.534, 26.371, 102.094],
    [2.385, 0.113, 0.062, 0.098, 0.221, 0.358, 0.455, 0.558, 0.760,
     1.073, 1.636, 2.425, 3.553, 5.242, 8.243, 13.514, 25.658, 101.137],
    [2.254, 0.170, 0.084, 0.102, 0.237, 0.348, 0.474, 0.564, 0.758,
     1.143, 1.688, 2.494, 3.690, 5.501, 8.664, 14.918, 27.892, 109.645],
]
# fmt: on

TABLE_1 = Gumbel(
    location=np.array([0.0023, 0.0123, 0.0353, 0.0214, 0.0035]),
    scale=np.array([0.0003, 0.0010, 0.0012, 0.0004, 0.0002]),
)
"""His fits of yearly births per person, for ages 20–24 to 40–44."""

KOREA = Record(
    birth_years=np.arange(2020, 2023),
    birth_rates=np.pad(_BIRTHS_FROM_15, [(0, 0), (3, 7)]) / 1000,
    death_years=np.arange(2020, 2023),
    death_rates=np.array(_DEATHS) / 1000,
)
"""Statistics Korea's rates for 2020 to 2022. The death rates are derived from its life tables."""


def corrections() -> dict[str, Matrices]:
    """From his matrix to his method done correctly, one change at a time."""
    from_table = PRINTED._replace(births=np.pad(STEP * TABLE_1.mean, (5, 8)))
    first_two = from_table.survival[:2].prod()
    even = Matrices(from_table.births[1:], np.append(first_two, from_table.survival[2:]))
    return {
        "As printed": PRINTED,
        "Births from its Table 1, which its matrix departs from at ages 35–44": from_table,
        "Ages 0 and 1–4 in one class, so that mothers are not five years too old": even,
        "Converged fits, mothers who age during a step, an open last class": VitalFits.of(
            KOREA
        ).matrix(),
    }


def mean_age(population: Array) -> Array:
    """Of a population [..., class], in years, taking the classes as five years wide in turn.

    That is how long a matrix keeps people in each, whatever their labels say.
    """
    return np.asarray(
        population @ (STEP * (np.arange(population.shape[-1]) + 0.5)) / population.sum(-1)
    )
