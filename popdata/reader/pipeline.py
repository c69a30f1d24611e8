"""The steps of a reading, in order."""

import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from popdata.reader.dialogue import Dialogue, ReadError, listed
from popdata.reader.figures import Figures, gather
from popdata.reader.groups import FOR_EVER, spans_of
from popdata.reader.limits import time_limit
from popdata.reader.measures import KIND_OF, choose_kind, pick_measure
from popdata.reader.parts import Part, find_parts
from popdata.reader.population import in_persons
from popdata.reader.rates import Companion, death_rates, fertility_rates
from popdata.reader.result import Reading, Table
from popdata.reader.schedules import Schedules, arrange
from popdata.reader.selection import Selection, at_place
from popdata.reader.totals import check_totals
from popmodels.arrays import Array

_MOST_WARNINGS = 20
_MOST_AGE_CODES = 25
_LAST_GROUPS = {"open": "Open: that age and over", "closed": "Closed"}


def read(content: bytes, choices: Mapping[str, str] | None = None) -> Reading:
    """The table in a file's bytes. `choices` maps a guess's key to the value the user wants."""
    given = {key: str(value).strip() for key, value in (choices or {}).items() if value is not None}
    dialogue = Dialogue({key: value for key, value in given.items() if value})
    table, error = None, None
    try:
        with time_limit():
            table = _table(find_parts(content, dialogue), dialogue)
    except ReadError as failure:
        error = str(failure)
    warnings = dialogue.warnings[:_MOST_WARNINGS]
    if len(dialogue.warnings) > _MOST_WARNINGS:
        warnings.append(f"There are {len(dialogue.warnings) - _MOST_WARNINGS} more warnings.")
    guesses = tuple(dialogue.guesses.values())
    return Reading(table, error, tuple(warnings), guesses, dialogue.preview)


def _table(parts: list[Part], dialogue: Dialogue) -> Table:
    selections = [at_place(part, dialogue) for part in parts]
    headed, title = selections[0].measures(), parts[0].title
    wanted = dialogue.choices.get("kind", "").lower() or None
    measure = pick_measure(headed, wanted)
    if wanted != "population" and dialogue.choices.get("measure") in headed:
        measure = dialogue.choices["measure"]
    said = {measure} if measure else title.measures
    of_rates = wanted != "population" and bool(said & set(KIND_OF)) and "population" not in said
    narrowed = _narrowed(selections, measure, dialogue)
    figures = gather(narrowed, dialogue, counts=not of_rates or measure == "lx")
    kind = choose_kind(measure, title, *_by_age(figures), dialogue)
    if others := {KIND_OF[each] for each in headed if each in KIND_OF} - {kind}:
        dialogue.warn_of_guess("kind", f"The file also has {listed(sorted(others))}.")
    if kind != "population" and any(selection.summed for selection in narrowed):
        raise ReadError("Rates cannot be added up. Choose one series.")

    axes = [axis for each in narrowed for axis in (each.rows, each.columns)]
    undated = not any(any(axis.facets["period"].present()) for axis in axes)
    schedules = arrange(figures, kind, undated and len(parts) == 1, dialogue)
    units = figures.units - {"persons"} or figures.units
    titled = [part.title.unit for part in parts]
    for stated in units, set(titled) - {""}:
        if len(stated) > 1:
            raise ReadError(f"The figures are in different units: {listed(sorted(stated))}.")
    unit = min([*units, *titled, _customary_unit(parts[0])], key=_vagueness)

    def companion(other: str) -> Array:
        aside = Dialogue({key: guess.value or "" for key, guess in dialogue.guesses.items()})
        try:
            found = gather(_narrowed(selections, other, aside), aside, counts=True)
        except ReadError:
            return np.full(schedules.values.shape, np.nan)
        return schedules.alongside(found)

    shares = False
    named = measure or next((x for x in ("qx", "mx", "mortality") if x in said), "")
    schedules = _with_last_group(schedules, kind, named, companion, dialogue)
    if kind == "population":
        check_totals(schedules, dialogue)
        values, shares = in_persons(schedules, unit, dialogue)
    elif kind == "fertility":
        values = fertility_rates(schedules, unit, dialogue)
    else:
        values = death_rates(schedules, named, unit, companion, dialogue)
    sexes = ("male", "female") if len(schedules.sexes) == 2 else (schedules.sexes[0] or "both",)
    stop = schedules.spans[-1][1]
    return Table(
        kind,
        selections[0].place,
        tuple(schedules.years),
        schedules.chosen,
        ("female",) if kind == "fertility" else sexes,
        np.array([start for start, _ in schedules.spans]),
        None if stop == FOR_EVER else stop - 1,
        values,
        shares,
    )


def _narrowed(selections: list[Selection], measure: str, dialogue: Dialogue) -> list[Selection]:
    found = [each for each in selections if measure in each.measures() or not measure]
    return [selection.narrowed(measure, dialogue) for selection in found]


def _by_age(figures: Figures) -> tuple[np.ndarray, Array]:
    """The first age of each figure's group, and the figure."""
    spans = spans_of(figures.ages, fertility=True)
    starts = np.array([spans.get(key, (-1,))[0] for key in figures.ages])
    known = ~np.isnan(figures.values) & (starts >= 0)
    return np.broadcast_to(starts, known.shape)[known], np.abs(figures.values[known])


def _vagueness(unit: str) -> int:
    return {"": 2, "persons": 1}.get(unit, 0)


def _customary_unit(part: Part) -> str:
    """For the formats that have decimals and never state their unit."""
    names = {re.sub(r"[\W_]", "", name.casefold()) for name in part.names}
    if names & {"agegrp", "agegrpstart"} and names & {"popmale", "poptotal"} and "locid" in names:
        return "thousands"  # The UN's World Population Prospects.
    is_hmd = re.search("population size|exposure to risk", part.title.text, re.I)
    return "persons" if is_hmd or names >= {"agefrom", "ageto"} else ""


def _with_last_group(
    schedules: Schedules, kind: str, measure: str, companion: Companion, dialogue: Dialogue
) -> Schedules:
    """A last label such as "100" usually means 100 and over, but not in every life table."""
    if kind == "fertility" or schedules.spans[-1][1] == FOR_EVER:
        return schedules
    key, (start, stop) = schedules.keys[-1], schedules.spans[-1]
    guess: str | None = "open" if key.isdecimal() else "closed"
    if kind == "population" and key.isdecimal() and stop == start + 1 < _MOST_AGE_CODES:
        guess = None
    if kind == "mortality":
        last = companion("qx") if measure == "mx" else schedules.values
        dying = last[schedules.chosen, 0, -1]
        is_life_table = not np.isnan(companion("qx" if measure == "mx" else "lx")).all()
        if measure == "lx" or dying in (1, 1000, 100_000):
            guess = "open"
        elif measure == "qx" or (is_life_table and stop == start + 1):
            guess = "closed"
    question = (
        f"The ages end at {key}. If these are codes for age groups, replace them with labels "
        "such as 0-4. If they are ages, is the last one open?"
    )
    label = f"The last age, {key}, is"
    if dialogue.choose("last_group", label, _LAST_GROUPS, guess, question=question) == "open":
        dialogue.warn_of_guess("last_group", f"The last age, {key}, was read as {start} and over.")
        return replace(schedules, spans=[*schedules.spans[:-1], (start, FOR_EVER)])
    if kind == "population" or stop < 80:
        dialogue.warn_of_guess("last_group", f"The table has nobody older than {stop - 1}.")
    return schedules
