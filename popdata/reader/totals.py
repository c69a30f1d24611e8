"""Checking a population against the totals that its file gives."""

from bisect import bisect_left
from functools import lru_cache

import numpy as np

from popdata.reader.dialogue import Dialogue
from popdata.reader.figures import SEXES
from popdata.reader.groups import FOR_EVER, Span, describe, spans_of
from popdata.reader.limits import check_time
from popdata.reader.schedules import Schedules
from popmodels.arrays import Array


def check_totals(schedules: Schedules, dialogue: Dialogue) -> None:
    """The chosen year's totals by age, by sex and for overlapping groups; then other years'."""
    figures = schedules.figures
    others = []
    for year, period in enumerate(schedules.periods):
        check_time()
        faults = _faults(schedules, year, figures.periods.index(period))
        if year == schedules.chosen:
            for fault in faults[:3]:
                dialogue.warn(fault)
        elif faults:
            others.append(f"In {period}: {faults[0]}")
    if others:
        more = f" Totals differ in {len(others) - 1} more years." if len(others) > 1 else ""
        dialogue.warn(others[0] + more)
    if "unknown" in figures.ages:
        at = figures.periods.index(schedules.periods[schedules.chosen])
        rows = [SEXES.index(sex) for sex in schedules.sexes]
        unknown = np.nansum(figures.values[at, rows, figures.ages.index("unknown")])
        if unknown:
            dialogue.warn(f"The {unknown:,.10g} of unknown age were left out.")


def _faults(schedules: Schedules, year: int, at: int) -> list[str]:
    figures, values = schedules.figures, schedules.values[year]
    stated = np.abs(figures.values[at])
    starts = np.array([start for start, _ in schedules.spans])
    edges = {*starts.tolist(), schedules.spans[-1][1], FOR_EVER}
    spans = _all_spans(tuple(figures.ages)) | dict(
        zip(schedules.keys, schedules.spans, strict=True)
    )
    sums = dict(zip(schedules.sexes, values, strict=True))
    if schedules.sexes == ["male", "female"]:
        sums["both"] = values.sum(axis=0)
    used, grain = set(schedules.keys), _grain(values)
    faults = []
    for sex, row in sums.items():
        index = SEXES.index(sex)
        running = np.append(0, row.cumsum())
        for column in np.flatnonzero(~np.isnan(stated[index])).tolist():
            key = figures.ages[column]
            if key not in spans or (key in used and sex in schedules.sexes):
                continue
            start, stop = spans[key]
            if start not in edges or stop not in edges:
                if year == schedules.chosen and sex == schedules.sexes[0]:
                    where = figures.address(int(figures.sources[at, index, column]))
                    faults.append(f"The figure for {describe(spans[key])} ({where}) was left out.")
                continue
            first, last = bisect_left(starts, start), bisect_left(starts, stop)
            found = running[last] - running[first]
            if key == "total" and "unknown" in figures.ages:
                found += np.nan_to_num(stated[index, figures.ages.index("unknown")])
            # Each figure may have been rounded by up to half of its last digit.
            parts = (last - first) * (1 + (sex not in schedules.sexes))
            if abs(found - stated[index, column]) > grain * (parts + 1) / 2 + 1e-9 * found:
                where = figures.address(int(figures.sources[at, index, column]))
                what = "all ages" if key == "total" else describe(spans[key])
                faults.append(
                    f"The file's total for {what} is {stated[index, column]:,.12g} ({where}), "
                    f"but its parts add up to {found:,.12g}."
                )
    return sorted(faults, key=lambda fault: "all ages" not in fault)


@lru_cache(maxsize=4)
def _all_spans(keys: tuple[str, ...]) -> dict[str, Span]:
    return spans_of(keys) | {"total": (0, FOR_EVER)}


def _grain(values: Array) -> float:
    """The place of the last digit that the figures were rounded to."""
    for grain in 1000, 100, 10, 5, 1, 0.1, 0.01, 0.001:
        steps = values / grain
        if np.abs(steps - steps.round()).max() < 1e-4:
            # Round figures in a small table may be exact.
            return grain if grain <= 1 or values.max() > 50 * grain else 1
    return 1e-4
