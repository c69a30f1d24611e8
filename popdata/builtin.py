"""The tables in data/: 187 countries, every tenth year. data/SOURCES.md describes them."""

import csv
from functools import cache, cached_property

import numpy as np
from numpy.typing import NDArray

from popdata.observations import Observations, Series
from popdata.paths import bundled
from popdata.source import Entry
from popmodels.arrays import Array

DECADES = np.arange(1950, 2101, 10)
YEARS = np.arange(1950, 2101)
POPULATION_AGES = np.arange(0, 101, 5)
MORTALITY_AGES = np.array([0, 1, *range(5, 101, 5)])
FERTILITY_AGES = np.arange(10, 56, 5)

_LAST_ESTIMATE = 2023
_LAST_FERTILITY_ESTIMATE = 2021


@cache
def _stored(name: str) -> NDArray[np.float32]:
    return np.asarray(np.load(bundled("data") / f"{name}.npy"))


class BuiltIn:
    """The source that needs no download."""

    description = (
        "Built-in data: UN World Population Prospects 2024 for 187 countries, every tenth year, "
        "with the ages of childbearing from its 2022 revision (CC BY 3.0 IGO)"
    )

    @cached_property
    def entries(self) -> tuple[Entry, ...]:
        with (bundled("data") / "places.csv").open(encoding="utf-8", newline="") as file:
            return tuple(
                Entry(
                    row["code"],
                    row["name"],
                    tuple(row["aliases"].split("|")),
                    row["kind"] == "country",
                )
                for row in csv.DictReader(file)
            )

    def observations(self, code: str) -> Observations:
        row = [entry.code for entry in self.entries].index(code)

        def table(name: str) -> Array:
            return np.array(_stored(name)[row], dtype=np.float64)

        return Observations(
            code=code,
            name=self.entries[row].name,
            credit="UN World Population Prospects 2024 and 2022 (CC BY 3.0 IGO)",
            population=Series(DECADES, table("population"), POPULATION_AGES, _LAST_ESTIMATE),
            mortality=Series(DECADES, table("mortality"), MORTALITY_AGES, _LAST_ESTIMATE),
            fertility=Series(YEARS, table("fertility"), FERTILITY_AGES, _LAST_FERTILITY_ESTIMATE),
            birth_rate=Series(DECADES, table("birth_rate"), last_estimate=_LAST_ESTIMATE),
        )


BUILT_IN = BuiltIn()
