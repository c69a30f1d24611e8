"""Measure the built-in data and the projection against the UN: `python -m tools.accuracy`."""

import argparse
from pathlib import Path

import numpy as np
import pandas as pd

from popdata import builtin
from popdata.catalogue import load_from
from popmodels import Rates, project
from popmodels.arrays import group_sums
from popmodels.graduation import between_years, split_death_rates
from tools.reference import DEFAULT_FOLDER, Reference


def data_errors(un: Reference) -> pd.DataFrame:
    """For each country, how far the built-in data are from the UN's full tables."""
    rows = {}
    for code, truth in un.population.items():
        place, indicators = load_from(builtin.BUILT_IN, code), un.indicators[code]
        totals = place.population.sum(axis=(1, 2)) / truth.sum(axis=(1, 2))
        ours, theirs = (group_sums(p[place.index(2026)], 5) for p in (place.population, truth))
        decades = place.yearly_rates[builtin.DECADES - 1950].life_table.life_expectancy
        expected = indicators.loc[builtin.DECADES, ["LExMale", "LExFemale"]].to_numpy()
        rows[code] = {
            "total %": 100 * np.median(np.abs(totals - 1)),
            "misplaced %": 50 * np.abs(ours / ours.sum() - theirs / theirs.sum()).sum(),
            "life expectancy": np.abs(decades - expected).max(),
            "total fertility": abs(place.rates(2026).total_fertility - indicators["TFR"][2026]),
        }
    return pd.DataFrame.from_dict(rows, orient="index")


def projection_errors(un: Reference) -> pd.DataFrame:
    """Each country's 2100 total, projected from mid-2024 on the UN's own rates."""
    years = np.arange(2024, 2101)
    rows = {}
    for code, truth in un.population.items():
        indicators = un.indicators[code].loc[years]
        fertility = un.fertility[code][years - 1950]
        # The file stops at ages 15 and 49; the published total includes the rest.
        fertility = fertility * (indicators["TFR"].to_numpy() / fertility.sum(axis=1))[:, None]
        logs = np.log(split_death_rates(un.mortality[code], builtin.MORTALITY_AGES))
        # From one 1 July to the next come half of each calendar year's migrants.
        calendar = un.migration[code][years - 2023]
        migration = (calendar + np.concatenate([calendar[1:], calendar[-1:]])) / 2
        mortality = np.exp(between_years(builtin.DECADES, logs, years))
        rates = Rates(fertility, mortality, migration, indicators["SRB"].to_numpy() / 100)
        ours, theirs = project(truth[2024 - 1950], rates).total[-1], truth[-1].sum()
        rows[code] = {
            "ours, millions": ours / 1e6,
            "UN, millions": theirs / 1e6,
            "error %": 100 * (ours / theirs - 1),
        }
    return pd.DataFrame.from_dict(rows, orient="index")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=DEFAULT_FOLDER)
    reference = Reference(parser.parse_args().folder)
    for errors in (data_errors(reference), projection_errors(reference)):
        summary = errors.abs().agg(["median", "max"])
        print(pd.concat([errors, summary]).round(3).to_string(), end="\n\n")
