"""What each row of figures is about, from its labels and from the headings of blocks above it."""

import re
import unicodedata

import numpy as np

from popdata.reader import limits
from popdata.reader.axis import FACETS, Axis, Category, constant
from popdata.reader.blocks import read_blocks
from popdata.reader.columns import VALUE_ROLES
from popdata.reader.dialogue import Dialogue, ReadError, listed, quoted
from popdata.reader.grid import Factor, Grid
from popdata.reader.labels import Label, age_key, as_year, doubt_about_sexes, parse_label, sexes_of
from popdata.reader.layout import Layout
from popdata.reader.numbers import is_number, parse_number
from popdata.reader.vocabulary import HEADINGS, plain
from popmodels.arrays import IntArray

_SEXES = {"male": "Males", "female": "Females", "both": "Both sexes", "skip": "Leave out"}
_SEX_CODES: dict[float, str] = {1: "male", 2: "female", 0: "both", 3: "both", 9: "both"}
_MULTIPLIERS = {"3": "thousands", "6": "millions"}
_MOST_LABEL_COLUMNS = 40


def labelled_rows(
    grid: Grid, layout: Layout, roles: list[str], dialogue: Dialogue
) -> tuple[Axis, list[str]]:
    """The rows that hold figures, and the notes under them."""
    values = [column for column, role in enumerate(roles) if role in VALUE_ROLES]
    blocks = read_blocks(grid, layout, values, dialogue)
    rows = blocks.axis.positions
    if not rows.size:
        raise ReadError("No row has both an age and a figure.")
    _check_lengths(grid, layout, rows)
    facets = {name: constant("", len(rows)) for name in FACETS}
    categories = []
    stubs = [column for column, role in enumerate(roles) if role not in (*VALUE_ROLES, "ignore")]
    limits.at_most(len(stubs), _MOST_LABEL_COLUMNS, "columns of labels")
    limits.at_most(len(stubs) * len(rows), limits.MAX_CELLS * 2 // 3, "labels")
    for column in stubs:
        role, name = roles[column], layout.names[column] or f"Column {grid.letter(column)}"
        if role == "age":
            continue
        cells = Factor.of(grid.cells[rows, column])
        if role == "age-end":
            facets["age"] = _with_ends(blocks.axis.facets["age"], cells)
            continue
        if role != "category" or cells[0]:
            cells = cells.filled_down() if cells.among("").mean() >= 0.4 else cells
        cells = _one_spelling(cells)
        if role == "sex":
            facets["sex"] = _sexes(cells, dialogue)
            continue
        if role in ("year", "description"):
            cells = _describe(cells, role, name, facets)
        key = "place" if role == "place" else f"category:{grid.letter(column)}"
        name = "Place" if role == "place" else name[:60]
        categories.append(Category(key, name, cells, of_dates=role == "year"))
    # The first to tell rows apart is the one asked about, and names say more than codes.
    categories.sort(key=lambda category: "code" in HEADINGS.find(plain(category.name)))
    facets = {name: facets[name].otherwise(blocks.axis.facets[name]) for name in FACETS}
    axis = Axis(rows, facets, [*categories, *blocks.axis.categories])
    return axis.take(~facets["sex"].among("skip")), blocks.notes


def _one_spelling(cells: Factor) -> Factor:
    """Labels that differ only in case, a full stop or Unicode's forms are one label."""
    if len(cells.levels) > limits.MAX_LABELS:
        return cells
    first: dict[str, str] = {}
    keys = (unicodedata.normalize("NFKC", text).casefold().rstrip(".") for text in cells.levels)
    return cells.renamed(list(map(first.setdefault, keys, cells.levels)))


def _describe(cells: Factor, role: str, name: str, facets: dict[str, Factor]) -> Factor:
    """Add what the cells say to `facets`, and return what is left to tell the rows apart."""
    limits.at_most(len(cells.levels), limits.MAX_LABELS // 4, f"different labels in {quoted(name)}")
    texts = map(as_year, cells.levels) if role == "year" else cells.levels
    labels = [parse_label(text, with_age=False) for text in texts]
    if re.fullmatch("unit.mult", name, re.I):
        labels = [Label(unit=_MULTIPLIERS.get(text, "")) for text in cells.levels]
    for facet in ("period",) if role == "year" else FACETS[1:]:
        said = cells.renamed([getattr(label, facet) for label in labels])
        if facet == "unit":
            # "Persons" in one column yields to "thousands" in another.
            facets[facet] = facets[facet].renamed(
                [
                    "" if unit == "persons" and any(said.levels) else unit
                    for unit in facets[facet].levels
                ]
            )
        facets[facet] = facets[facet].otherwise(said)
    if role == "year":
        # The Human Mortality Database has 1959- and 1959+ where a border moved.
        signs = [text[-1] if text[-1:] in ("+", "-") else "" for text in cells.levels]
        return cells.renamed([label.rest + sign for label, sign in zip(labels, signs, strict=True)])
    return cells.renamed([label.rest for label in labels])


def _sexes(cells: Factor, dialogue: Dialogue) -> Factor:
    texts = cells.levels
    limits.at_most(len(texts), 12, "different labels in the column of sexes")
    labels = [parse_label(text, with_age=False) for text in texts]
    guesses: list[str | None] = [
        sex or ("both" if label.total == "total" or label.unit == "persons" else None)
        for label, sex in zip(labels, sexes_of(labels), strict=True)
    ]
    if doubt := doubt_about_sexes(labels):
        dialogue.warn_of_guess(f"sex:{texts[0]}", doubt)
    codes = [parse_number(text.replace(",", "."), ".") for text in texts]
    coded = {1, 2} <= set(codes)
    if coded:
        guesses = [_SEX_CODES.get(code, guess) for code, guess in zip(codes, guesses, strict=True)]
        key = f"sex:{texts[codes.index(1)]}"
        dialogue.warn_of_guess(key, "The sexes are codes: 1 was read as male and 2 as female.")
    understood = {"male", "female"} <= set(guesses)
    sexes, unanswered = [], []
    for text, guess in zip(texts, guesses, strict=True):
        if not text:
            sexes.append("")
            continue
        key = f"sex:{text}"
        if guess is None and understood:
            guess = "skip"
            dialogue.warn_of_guess(key, f"Rows whose sex is {quoted(text)} were left out.")
        try:
            sexes.append(
                dialogue.choose(key, f"Sex {quoted(text)}", _SEXES, guess, topic="columns")
            )
        except ReadError:
            unanswered.append(text)
    if unanswered:
        raise ReadError(f"Which sex is meant by {listed(unanswered)}?")
    return cells.renamed(sexes)


def _with_ends(starts: Factor, ends: Factor) -> Factor:
    """Age groups from a column of first ages and a column of last ones."""
    width = len(ends.levels)
    pairs, codes = np.unique(starts.codes * width + ends.codes, return_inverse=True)
    limits.at_most(len(pairs), limits.MAX_LABELS, "different age labels")
    keys = []
    for pair in pairs.tolist():
        start, end = starts.levels[pair // width], ends.levels[pair % width]
        joined = f"{start}-{end}" if end.isdecimal() else f"{start}+"
        keys.append(age_key(parse_label(joined)) or start if start.isdecimal() else start)
    return Factor(codes, []).renamed(keys)


def _check_lengths(grid: Grid, layout: Layout, rows: IntArray) -> None:
    """An unquoted separator inside a number or a name pushes figures into the wrong columns."""
    if grid.separator in ("", "spaces") and grid.sheet:
        return
    lengths = grid.lengths[layout.header_rows or rows]
    expected = int(lengths.max() if layout.header_rows else np.median(lengths))
    beyond = int(np.searchsorted(grid.column_numbers, expected, side="right"))
    if beyond == grid.width:
        return
    for row in rows[grid.filled[rows, beyond]][:1000].tolist():
        if is_number(grid.row(row)[beyond]):
            raise ReadError(
                f"There is a figure with no heading at {grid.address(row, beyond)}. If a number "
                "or a name in that row contains the separator, put it in quotation marks."
            )
