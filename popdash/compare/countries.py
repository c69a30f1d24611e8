"""A few figures for every country, quickly enough to work them out on request.

Loading a country completes all of its 151 years. Here the same steps run on the two tabulated
years around each year wanted, and the groups of all countries are split into ages together.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache

import numpy as np

from popdash.places import THIS_YEAR
from popdash.view import Table
from popdata import Place, countries
from popdata.catalogue import active_source
from popdata.observations import Observations, Series
from popdata.place import complete
from popdata.source import Source
from popmodels.arrays import AGES, Array, IntArray
from popmodels.graduation import split_counts, split_death_rates, split_fertility
from popmodels.leslie import Leslie, UndefinedError
from popmodels.patm import PATM
from popmodels.structure import median_age

LATER_YEAR = 2075


OVERLAP, GROWTH, MOMENTUM = "Overlap rate", "Stable growth rate", "Momentum"
AGE_NOW, AGE_LATER = f"Median age, {THIS_YEAR}", f"Median age, {LATER_YEAR}"


def country_table() -> Table:
    """For the data in use. Each figure links to the page that explains it."""
    return _table(active_source())


@lru_cache(maxsize=1)
def _table(source: Source) -> Table:
    listed = countries()
    # One country's whole tables at a time: those of the full UN data are 60 MB together.
    wholes = (source.observations(entry.code) for entry in listed)
    windows = [(_around(whole, THIS_YEAR), _around(whole, LATER_YEAR)) for whole in wholes]
    now = np.array([_figures(place) for place in _completed([pair[0] for pair in windows])])
    later = [
        float(median_age(place.pyramid(LATER_YEAR).sum(axis=0)))
        for place in _completed([pair[1] for pair in windows])
    ]
    leslie = f"leslie?country={{}}&year={THIS_YEAR}&migration=none"
    pages = {
        "Country": "compare?country={}",
        OVERLAP: f"patm?country={{}}&year={THIS_YEAR}",
        GROWTH: leslie,
        MOMENTUM: leslie,
        AGE_NOW: f"pyramids?country={{}}&year={THIS_YEAR}",
        AGE_LATER: f"pyramids?country={{}}&year={LATER_YEAR}",
    }
    return Table(
        "All countries",
        {
            "Country": [entry.name for entry in listed],
            "Code": [entry.code for entry in listed],
            **dict(zip((OVERLAP, GROWTH, MOMENTUM, AGE_NOW), now.T, strict=True)),
            AGE_LATER: later,
        },
        f"On the rates of {THIS_YEAR}. The overlap rate is the births per young person at which "
        "PATM's young and retired end up equal. Stable growth is the yearly rate that those "
        "births and deaths would settle at without migration. Momentum is what the population "
        "would still be multiplied by if fertility went to replacement now. Median ages follow "
        "the UN's projection. Click a heading to sort, or a figure to open its page.",
        formats={OVERLAP: ".4f", GROWTH: "+.2%", MOMENTUM: ".2f", AGE_NOW: ".1f", AGE_LATER: ".1f"},
        links={name: [page.format(e.code) for e in listed] for name, page in pages.items()},
    )


def _figures(place: Place) -> Array:
    """The overlap rate, stable growth rate, momentum and median age; NaN where undefined."""
    pyramid, rates = place.pyramid(THIS_YEAR), place.rates(THIS_YEAR)
    figures = np.array([np.nan, np.nan, np.nan, median_age(pyramid.sum(axis=0))])
    # The smallest territories can have nobody in one of PATM's groups, or no births.
    with suppress(ValueError):
        figures[0] = PATM.calibrate(pyramid, rates).overlap_rate
    with suppress(UndefinedError):
        leslie = Leslie.from_rates(rates)
        figures[1:3] = leslie.growth_rate, leslie.momentum(pyramid)
    return figures


def _window(series: Series, first: int, last: int) -> Series:
    """The fewest tabulated years that reach from `first` to `last`."""
    start = max(int(np.searchsorted(series.years, first, side="right")) - 1, 0)
    keep = slice(start, int(np.searchsorted(series.years, last)) + 1)
    return replace(series, years=series.years[keep], values=series.values[keep].copy())


def _around(whole: Observations, year: int) -> Observations:
    population = _window(whole.population, year, year + 1)
    span = int(population.years[0]), int(population.years[-1])
    return replace(
        whole,
        population=population,
        mortality=_window(whole.mortality, *span),
        fertility=_window(whole.fertility, *span),
    )


def _completed(windows: Sequence[Observations]) -> Iterator[Place]:
    """Every place of a source has the same age groups, so one call splits them all."""
    first = windows[0]
    bounds = first.fertility.ages
    counts = _together(
        [window.population for window in windows],
        lambda values: split_counts(values, first.population.ages),
        AGES,
    )
    deaths = _together(
        [window.mortality for window in windows],
        lambda values: split_death_rates(values, first.mortality.ages),
        AGES,
    )
    births = _together(
        [window.fertility for window in windows],
        lambda values: split_fertility(values, bounds)[:, bounds[0] : bounds[-1]],
        np.arange(bounds[0], bounds[-1] + 1),
    )
    for window, people, dying, born in zip(windows, counts, deaths, births, strict=True):
        single = replace(window, population=people, mortality=dying, fertility=born)
        yield complete(single, last_year=int(people.years[-1]))


def _together(
    every: Sequence[Series], split: Callable[[Array], Array], ages: IntArray
) -> list[Series]:
    single = split(np.concatenate([series.values for series in every]))
    parts = np.split(single, np.cumsum([len(series.years) for series in every])[:-1])
    return [replace(s, values=part, ages=ages) for s, part in zip(every, parts, strict=True)]
