"""Forecast schedules through the Leslie model: Evans's Exercise 4."""

from typing import NamedTuple

from popdash.rates.fits import Fits
from popmodels.arrays import Array
from popmodels.leslie import Leslie, Transition, transition


class Path(NamedTuple):
    transition: Transition
    last_model: Leslie
    """Equation 8 in the year that the rates level off, which holds from then on."""


def leslie_path(fits: Fits, total_fertility: Array, steps: int) -> Path:
    """The population for `steps` years, with `total_fertility` in each of `fits.years`."""
    # Between two 1 Julys a woman spends half of the year at the next age.
    births = fits.birth_shares.copy()
    births[:, :-1] = (births[:, :-1] + births[:, 1:]) / 2
    births *= total_fertility[:, None] * fits.women
    table = fits.life_table
    dying, lost_infants = 1 - table.survival_ratios, 1 - table.person_years[:, 0]
    models = [
        Leslie.from_schedules(born, dead, infant_mortality=infants, immigration=moving)
        for born, dead, infants, moving in zip(
            births, dying, lost_infants, fits.immigration_rates, strict=True
        )
    ]
    return Path(transition(models, fits.population, steps), models[-1])
