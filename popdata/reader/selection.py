"""Narrowing a table to one place and one series, with one figure for each age, sex and year."""

import difflib
from dataclasses import dataclass

import numpy as np
import pandas as pd

from popdata.reader.axis import Axis, Category
from popdata.reader.dialogue import Dialogue, ReadError, listed, quoted
from popdata.reader.grid import Factor
from popdata.reader.limits import check_time
from popdata.reader.numbers import is_number
from popdata.reader.parts import Part
from popdata.reader.vocabulary import HEADINGS, TOTALS, USUAL_CHOICES, plain
from popmodels.arrays import IntArray

_SUM, _BLANK = "(sum)", "(blank)"
_MOST_OPTIONS = 5000


@dataclass(frozen=True, eq=False)
class Selection:
    part: Part
    rows: Axis
    columns: Axis
    place: str
    summed: bool = False
    """Figures with the same age, sex and year are parts, to be added."""

    def measures(self) -> list[str]:
        return self._measured().facets["measure"].present()

    def _measured(self) -> Axis:
        """The axis that says what is measured."""
        return max(
            (self.columns, self.rows),
            key=lambda axis: len(set(axis.facets["measure"].present()) - {""}),
        )

    def narrowed(self, measure: str, dialogue: Dialogue) -> "Selection":
        """To one measure, and then by each category that still leaves figures in competition."""
        axes, summed = [], False
        for axis in self.rows, self.columns:
            if axis is self._measured():
                # "Male", "Female" and "Total population" are one measure.
                names = ("", measure) if measure == "population" else (measure,)
                axis = axis.take(axis.facets["measure"].among(*names))
            axis = _in_one_unit(axis)
            axis, added = _resolve(axis, dialogue, can_add=measure in ("", "population"))
            axes.append(axis)
            summed |= added
        return Selection(self.part, axes[0], axes[1], self.place, summed)


def at_place(part: Part, dialogue: Dialogue) -> Selection:
    """The rows or columns of the place that was asked for, or of the only one."""
    wanted = dialogue.choices.get("place")
    rows, columns = part.rows, part.columns
    places = next((each for each in rows.categories if each.key == "place"), None)
    if wanted == _SUM or not (wanted or places):
        return Selection(part, rows, columns, "")
    if places and not wanted:
        names = places.labels.present()
        name = names[0] if len(names) == 1 else _choose(places, rows, dialogue, can_add=True)
        return Selection(part, rows.take(places.labels.among(name)), columns, name)
    wanted = wanted or ""
    if found := _named(rows, wanted, places, dialogue):
        return Selection(part, found[0], columns, found[1])
    if found := _named(columns, wanted, None, dialogue):
        return Selection(part, rows, found[0], found[1])
    if places:
        _refuse_place(places.labels.present(), wanted, dialogue)
    if plain(wanted) not in plain(part.title.text):
        dialogue.warn(f"The file does not name {quoted(wanted)}; it was read as it is.")
    return Selection(part, rows, columns, wanted)


def _named(
    axis: Axis, wanted: str, places: Category | None, dialogue: Dialogue
) -> tuple[Axis, str] | None:
    """The part of `axis` that has this label in any category, such as a code, and its name."""
    for category in sorted(axis.categories, key=lambda each: each is not places):
        if not (found := _matches(category.labels, wanted)):
            continue
        labels, keep = category.labels, category.labels.among(*found)
        if places and np.array_equal(keep, places.labels.among(places.labels[int(keep.argmax())])):
            labels = places.labels
        name = labels[int(keep.argmax())]
        options = {each: each for each in [*labels.present()[:_MOST_OPTIONS], name] if each}
        dialogue.decide("place", "Place", options, name)
        return axis.take(keep), name
    return None


def _matches(labels: Factor, wanted: str) -> list[str]:
    """The same name whatever its case and accents, or with a code before it."""
    names = labels.present()
    if wanted in names:
        return [wanted]
    folded, key = wanted.casefold(), plain(wanted)
    found = [name for name in names if name.casefold() == folded]
    if found or len(names) > 4 * _MOST_OPTIONS:
        return found
    found = [name for name in names if key in (bare := plain(name), bare.lstrip("0123456789 .:-"))]
    return found if len(found) == 1 else []


def _refuse_place(names: list[str], wanted: str, dialogue: Dialogue) -> None:
    names = names[:_MOST_OPTIONS]
    near = [name for name in names if plain(wanted) in plain(name)]
    near = near or difflib.get_close_matches(wanted[:60], [name[:60] for name in names])
    hint = f"Did you mean {listed(near)}?" if near else f"It has {listed(names)}."
    question = f"The file has no place called {quoted(wanted)}. {hint}"
    dialogue.decide("place", "Place", {name: name for name in names}, None, question=question)


def _in_one_unit(axis: Axis) -> Axis:
    """Counts before percentages, unless only those are by sex; persons before thousands."""
    units, sexes = axis.facets["unit"], axis.facets["sex"]
    shares = units.among("percent")
    counted = set(sexes.take(~shares).present())
    if counted and counted >= set(sexes.present()) - {"", "both"}:
        if {"persons", "thousands"} <= set(units.present()):
            return axis.take(units.among("persons"))
        return axis.take(~shares)
    return axis.take(shares) if {"male", "female"} <= set(sexes.take(shares).present()) else axis


def _warn_of_mixtures(axis: Axis, dialogue: Dialogue) -> None:
    """Years or sexes that never compete may still be of different places."""
    for category in axis.categories:
        if not category.key.startswith("category:") or HEADINGS.find(plain(category.name)):
            continue
        names = list(filter(None, category.labels.present()))
        if not 1 < len(names) <= len(axis.positions) / 3:
            continue
        by_age = _joined(axis.facets["age"].codes, category.labels).max() + 1 < 3 * len(names)
        if not by_age and not any(map(is_number, names[:20])):
            dialogue.warn(f"{category.name}: the table joins rows of {listed(names)}.")


def _resolve(axis: Axis, dialogue: Dialogue, *, can_add: bool) -> tuple[Axis, bool]:
    added: list[int] = []
    keys = _keys(axis, added)
    for i in range(len(axis.categories)):
        category, count = axis.categories[i], keys.max(initial=-1) + 1
        if count == len(keys):
            break
        levels = len(pd.unique(category.labels.codes))
        # A row number tells every row apart, but is no category.
        is_serial = any(axis.facets["age"].levels) and levels > max(len(keys) / 2, 25)
        if not is_serial and _joined(keys, category.labels).max() + 1 > count:
            chosen = _choose(category, axis, dialogue, can_add=can_add)
            if chosen == _SUM:
                added.append(i)
            else:
                axis = axis.take(category.labels.among(chosen))
            keys = _keys(axis, added)
    if added and keys.max() + 1 < len(keys):
        raise ReadError("The figures cannot be added up, because some rows come twice.")
    if not added:
        _warn_of_mixtures(axis, dialogue)
    return axis, bool(added)


def _keys(axis: Axis, added: list[int]) -> IntArray:
    """A number for each combination of age, sex, year and the categories to be added up."""
    factors = [axis.facets[name] for name in ("age", "sex", "period")]
    factors += [axis.categories[i].labels for i in added]
    keys = np.zeros(len(axis.positions), dtype=np.int64)
    for factor in factors:
        keys = _joined(keys, factor)
    return keys


def _joined(keys: IntArray, factor: Factor) -> IntArray:
    check_time()
    if len(factor.levels) == 1:
        return keys
    return np.asarray(pd.factorize(keys * len(factor.levels) + factor.codes)[0], dtype=np.int64)


def _choose(category: Category, axis: Axis, dialogue: Dialogue, *, can_add: bool) -> str:
    names = category.labels.present()
    options = {name or _BLANK: name or "(no label)" for name in names[:_MOST_OPTIONS]}
    totals = [name for name in names[:_MOST_OPTIONS] if _is_total(name)]
    guess = totals[0] if len(totals) == 1 else _usual(category, axis, names)
    if can_add and not totals and not category.of_dates:
        options[_SUM] = "All of them added up"
    question = f"The file has {len(names):,} of {quoted(category.name)}: {listed(names)}. Which?"
    if category.key == "place":
        question = f"The file has {len(names):,} places: {listed(names)}. Which?"
    guess = _BLANK if guess == "" else guess
    chosen = dialogue.choose(category.key, category.name, options, guess, question=question)
    chosen = "" if chosen == _BLANK else chosen
    others = listed(name for name in names if name != chosen)
    read = quoted(chosen) if chosen else "the figures with no further label"
    dialogue.warn_of_guess(category.key, f"{category.name}: read {read}, and not {others}.")
    return chosen


def _is_total(name: str) -> bool:
    text = plain(name)
    return len(text) < 40 and TOTALS.find(text) == ["total"]


def _usual(category: Category, axis: Axis, names: list[str]) -> str | None:
    """The series with no qualifier, the main variant, or the one with by far the most years."""
    if category.key == "place" or len(names) > 50:
        return None
    if "" in names and category.key != "block":
        return ""
    usual = [name for name in names if USUAL_CHOICES.find(plain(name))]
    if usual:
        return min(usual, key=len)
    periods = axis.facets["period"]
    years = {name: len(periods.take(category.labels.among(name)).present()) for name in names}
    most = sorted(years.values())
    # Any one date serves for its year, as long as every year has the same.
    settled = most[-2] == 1 < most[-1] or (category.of_dates and not {"+", "-"} & set(names))
    return max(years, key=years.__getitem__) if settled else None
