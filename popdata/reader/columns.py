"""What each column holds."""

from collections.abc import Sequence

import numpy as np

from popdata.reader.axis import Axis, Category
from popdata.reader.dialogue import Dialogue, ReadError, quoted
from popdata.reader.grid import Factor, Grid, text
from popdata.reader.labels import (
    Label,
    age_key,
    as_year,
    doubt_about_sexes,
    is_period,
    parse_label,
    sexes_of,
)
from popdata.reader.layout import Layout
from popdata.reader.numbers import is_missing, is_number, signed
from popdata.reader.orientation import SEARCHED_COLUMNS, sample
from popdata.reader.vocabulary import FILLERS, HEADINGS, plain
from popmodels.arrays import IntArray

ROLES = {
    "age": "Age",
    "age-end": "Last age of the group",
    "sex": "Sex",
    "year": "Year",
    "place": "Place",
    "description": "What is measured, or its unit",
    "category": "Another category",
    "values": "Figures, as headed",
    "male": "Figures for males",
    "female": "Figures for females",
    "both": "Figures for both sexes",
    "ignore": "Leave out",
}
VALUE_ROLES = ("values", "male", "female", "both")


def heading_labels(layout: Layout) -> list[Label]:
    """Each column's headings as one label. A lower row wins over a higher."""
    merged = [Label()] * len(layout.names)
    for row in layout.headings:
        labels = [parse_label(cell, with_age=not layout.ages.down) for cell in row]
        for column, (label, sex) in enumerate(zip(labels, sexes_of(labels), strict=True)):
            upper = merged[column]
            rest = "" if sex != label.sex else label.rest
            merged[column] = Label(
                label.age or upper.age,
                sex or upper.sex,
                label.period or upper.period,
                label.measure or upper.measure,
                label.unit or upper.unit,
                label.total or upper.total,
                f"{upper.rest} {rest}".strip(),
                label.is_value or upper.is_value,
            )
    return _with_rates_named(merged, layout.names)


def _with_rates_named(labels: list[Label], names: list[str]) -> list[Label]:
    """A column headed only "Rate" is the rate of the births or the deaths beside it."""
    events = {label.measure for label in labels} & {"births", "deaths"}
    if len(events) != 1:
        return labels
    measure = "fertility" if "births" in events else "mortality"
    return [
        label._replace(measure=measure)
        if not label.measure and not label.rest and "rate" in FILLERS.find(plain(name))
        else label
        for label, name in zip(labels, names, strict=True)
    ]


def find_roles(grid: Grid, layout: Layout, labels: list[Label], dialogue: Dialogue) -> list[str]:
    """A key of `ROLES` for each column."""
    ages = layout.ages
    rows = sample(np.arange(layout.first_row, grid.height))
    # Headings of blocks and footnotes fill few cells, and say nothing about a column.
    counts = grid.filled[rows].sum(axis=1)
    rows = rows[counts >= min(2, counts.max())]
    if ages.down:
        texts = Factor.of(grid.cells[rows, ages.index])
        aged = texts.among(*(text for text in texts.levels if parse_label(text).age))
        rows = rows[aged] if aged.mean() > 0.3 else rows
    roles = []
    for column, label in enumerate(labels):
        if ages.down and column == ages.index:
            roles.append("age")
        elif not ages.down and label.age:
            roles.append("values")
        else:
            some = rows if column < SEARCHED_COLUMNS else rows[:: len(rows) // 12 + 1]
            cells = Factor.of(grid.cells[some, column])
            roles.append(_role(cells, layout.names[column], label, column, ages.down, ages.index))
    _settle(roles, grid, rows, layout)
    if ages.down:
        _ignore_copies(roles, grid, rows, labels)
        _figures_first(roles, grid, rows)
        if doubt := doubt_about_sexes([parse_label(name) for name in layout.names]):
            dialogue.warn(doubt)
    for column, role in enumerate(roles):
        key = f"column:{grid.letter(column)}"
        if column < SEARCHED_COLUMNS or key in dialogue.choices:
            name = f"Column {grid.letter(column)}"
            name += f", {quoted(layout.names[column])}" if layout.names[column] else ""
            roles[column] = dialogue.choose(key, name, ROLES, role, topic="columns")
    if not ages.down:
        _warn_of_neighbours(grid, layout, labels, roles, rows, dialogue)
    if not set(roles) & set(VALUE_ROLES):
        raise ReadError("No column of figures was found beside the ages.")
    return roles


def offer_roles(grid: Grid, dialogue: Dialogue) -> None:
    """When no ages were found, so that the user can point to them."""
    for letter in map(grid.letter, range(min(grid.width, SEARCHED_COLUMNS))):
        dialogue.choose(f"column:{letter}", f"Column {letter}", ROLES, "values", topic="columns")


def value_columns(grid: Grid, layout: Layout, labels: list[Label], roles: list[str]) -> Axis:
    columns = [column for column, role in enumerate(roles) if role in VALUE_ROLES]
    chosen = [
        labels[column]
        if roles[column] == "values"
        else labels[column]._replace(sex=roles[column], rest="", total="")
        for column in columns
    ]
    facets = {
        "age": ["" if layout.ages.down else age_key(label) for label in chosen],
        "sex": [
            # Where ages run across, a lone "Total" is of all ages.
            label.sex or ("both" if label.total and (layout.ages.down or label.age) else "")
            for label in chosen
        ],
        "period": [label.period for label in chosen],
        "measure": [label.measure for label in chosen],
        "unit": [label.unit for label in chosen],
    }
    # A series is offered in the file's own spelling where its heading says nothing more.
    spelling: dict[str, str] = {"": ""}
    for column, label in zip(columns, chosen, strict=True):
        name = layout.names[column]
        spelling.setdefault(label.rest, name if label == Label(rest=label.rest) else label.rest)
    if len(set(spelling.values())) < len(spelling):
        spelling = {rest: rest for rest in spelling}
    series = Factor.of([spelling[label.rest] for label in chosen])
    return Axis(
        np.array(columns),
        {name: Factor.of(values) for name, values in facets.items()},
        [Category("series", "Series", series)],
    )


def _warn_of_neighbours(
    grid: Grid,
    layout: Layout,
    labels: list[Label],
    roles: list[str],
    rows: IntArray,
    dialogue: Dialogue,
) -> None:
    """Figures next to the ages may be an age group whose heading was not understood."""
    aged = [bool(label.age) for label in labels] + [False]
    for column, role in enumerate(roles):
        name, key = layout.names[column], f"column:{grid.letter(column)}"
        beside = aged[column - 1] or aged[column + 1]
        if role != "category" or not beside or labels[column].measure or HEADINGS.find(plain(name)):
            continue
        if all(map(is_number, Factor.of(grid.cells[rows[:5], column]).levels)):
            message = f"Column {grid.letter(column)} was left out: {quoted(name)} is not an age."
            dialogue.warn_of_guess(key, message)


def _role(cells: Factor, name: str, label: Label, column: int, down: bool, age_index: int) -> str:
    counts = np.bincount(cells.codes, minlength=len(cells.levels))[:200].tolist()
    known = {text: n for text, n in zip(cells.levels, counts, strict=False) if not is_missing(text)}
    heads = HEADINGS.find(plain(name))
    telling = bool(label.sex or label.period or label.measure or label.unit or label.total)
    if not known:
        return "values" if down and (label.sex or label.period) else "ignore"
    filled = sum(known.values())
    numeric = sum(n for text, n in known.items() if is_number(signed(text))) >= 0.6 * filled
    years = map(as_year, known) if heads == ["year"] else known
    dated = (
        sum(n for text, n in zip(years, known.values(), strict=True) if is_period(text))
        >= 0.9 * filled
    )
    before_ages = not down or column < age_index
    is_aside = down and not name and column > age_index + 1 and filled < 0.5 * sum(counts)
    if "ignore" in heads or (is_aside and not telling):
        return "ignore"
    if "age-end" in heads and down:
        return "age-end"
    if dated and (not numeric or "year" in heads or (not telling and len(known) < filled / 2)):
        return "year"
    if dated and before_ages and not telling and not {"code", "place"} & set(heads):
        return "year"
    if not numeric:
        return _text_role(list(known), heads)
    if not down:
        is_total = bool(label.total) and label.measure in ("", "population")
        return "values" if is_total else "sex" if "sex" in heads else "category"
    if "sex" in heads and not label.measure and len(known) <= 4 and filled > 2 * len(known):
        return "sex"
    if plain(name) == "unit mult":
        return "description"
    if "code" in heads or ("place" in heads and not telling and len(known) < filled / 3):
        return "category"
    if telling or label.is_value:
        return "values"
    if "age" in heads or (not name and filled < 0.5 * sum(counts)):
        return "ignore"
    return "category" if before_ages else "values"


def _text_role(texts: Sequence[str], heads: list[str]) -> str:
    labels = [parse_label(text, with_age=False) for text in texts[:60]]
    sexes = sexes_of(labels)
    only_sexes = all(
        (sex or label.total or label.unit == "persons") and not label.period and len(label.rest) < 5
        for label, sex in zip(labels, sexes, strict=True)
    )
    sexed = bool({"male", "female"} & set(sexes))
    if "place" in heads and not (only_sexes and len(texts) > 1):
        return "place"
    if ("sex" in heads and len(texts) <= 12) or (only_sexes and sexed):
        return "sex"
    said = [
        bool(label.sex or ((label.measure or label.unit) and len(label.rest) < 12))
        for label in labels
    ]
    return "description" if "description" in heads or np.mean(said) > 0.6 else "category"


def _figures_first(roles: list[str], grid: Grid, rows: IntArray) -> None:
    """With none after the ages, the figures are a first column of numbers that mostly differ."""
    if "values" not in roles and roles[0] == "category":
        cells = Factor.of(grid.cells[rows, 0]).levels
        numbers = [int(cell[:15]) for cell in cells if cell.isdecimal()]
        # Row numbers differ too, but leave no gaps.
        if len(numbers) > len(rows) / 2 and max(numbers) - min(numbers) > 2 * grid.height:
            roles[0] = "values"


def _ignore_copies(roles: list[str], grid: Grid, rows: IntArray, labels: list[Label]) -> None:
    """For a chart, a sex's column is repeated under the same heading: negated, or as percent."""
    first: dict[Label, list[str]] = {}
    for column, label in enumerate(labels[:SEARCHED_COLUMNS]):
        if roles[column] != "values" or not (label.sex or label.total):
            continue
        cells = [signed(text(cell)).lstrip("-−") for cell in grid.cells[rows[:200], column]]
        original = first.setdefault(label, cells)
        shares = [sum("%" in cell for cell in each) > len(each) / 2 for each in (original, cells)]
        if original is not cells and (cells == original or shares == [False, True]):
            roles[column] = "ignore"


def _settle(roles: list[str], grid: Grid, rows: IntArray, layout: Layout) -> None:
    """Where codes and names stand side by side, the names are the sex, the year or the place."""

    def fitness(column: int) -> tuple[int, ...]:
        texts = Factor.of(grid.cells[rows, column]).levels
        role, name = roles[column], plain(layout.names[column])
        heads = HEADINGS.find(name)
        letters = sum(char.isalpha() for text in texts[:50] for char in text)
        is_name = "code" not in heads and "type" not in name
        # An "Area" of total, urban and rural is not the place.
        is_part = role == "place" and len(texts) <= 3 and any(parse_label(x).total for x in texts)
        return role in heads, is_name, not is_part, len(texts), letters

    for role, otherwise in ("sex", "ignore"), ("year", "category"), ("place", "category"):
        columns = [column for column, found in enumerate(roles) if found == role]
        best = max(columns[:20], key=fitness, default=None)
        for column in columns:
            roles[column] = role if column == best else otherwise
