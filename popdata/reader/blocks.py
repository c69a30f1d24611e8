"""Sorting the rows under the headings into figures, headings of blocks, and notes."""

from dataclasses import dataclass

import numpy as np

from popdata.reader import limits
from popdata.reader.axis import FACETS, Axis, Category, constant
from popdata.reader.dialogue import Dialogue, listed, quoted
from popdata.reader.grid import Factor, Grid, Mask, text
from popdata.reader.labels import Label, age_key, is_period, parse_label, sexes_of
from popdata.reader.layout import Layout
from popdata.reader.numbers import is_missing, is_number
from popdata.reader.vocabulary import HEADINGS, plain
from popmodels.arrays import IntArray


@dataclass(frozen=True)
class Blocks:
    axis: Axis
    """The rows of figures, with their ages and what the headings of their blocks say."""
    notes: list[str]


def read_blocks(grid: Grid, layout: Layout, values: list[int], dialogue: Dialogue) -> Blocks:
    """`values` are the columns of figures. Every mask here is over the rows under the headings."""
    rows, down = np.arange(layout.first_row, grid.height), layout.ages.down
    texts, has_figures = _row_labels(grid, layout, rows, values)
    labels = [parse_label(each, with_age=down) for each in _few(texts)]
    ages = texts.renamed(list(map(_age_of, texts.levels, labels)))
    is_age = ~ages.among("", "total", "unknown")
    heads = ~texts.among("") & ~is_age
    # Only rows that are not plainly figures are looked at cell by cell.
    for i in np.flatnonzero(has_figures & heads)[: limits.MAX_LABELS].tolist():
        has_figures[i] = _numeric(grid, rows[i], values)
    end = _end(grid, layout, rows, values, ages, has_figures, dialogue)
    inside = np.arange(len(rows)) < end

    if not down:
        ages, keep = constant("", len(rows)), has_figures
    elif has_figures[is_age & inside].sum() < 0.1 * (is_age & inside).sum():
        # The ages head the blocks, and the rows under them are years or sexes.
        ages = _where(is_age | (~has_figures & ~ages.among("")), ages).filled_down()
        keep = has_figures & ~ages.among("")
    else:
        heads &= _starts_a_block(ages, is_age, texts, labels, has_figures)
        unlabelled = texts.among("") & has_figures
        if unlabelled[:end].sum() >= 0.4 * end:
            # An age is written once for several rows. "?" stops it running on past a stranger.
            ages = _where(~unlabelled, ages.otherwise(constant("?", len(rows)))).filled_down()
        ages = ages.otherwise(_where(heads & has_figures, constant("total", len(rows))))
        keep = ~ages.among("", "?") & (has_figures | is_age)
        _warn_of_rows(grid, rows, texts, labels, has_figures & inside & ~keep, dialogue)
        _warn_of_dates(list(filter(_is_date, texts.present())), dialogue)

    facets = _facets(texts, labels, heads, is_age) | {"age": ages}
    rests = texts.renamed([label.rest for label in labels])
    categories = [
        Category("block", "Block", _where(heads & ~rests.among(""), texts).filled_down()),
        Category("row-series", "Series", _where(is_age, rests)),
    ]
    notes = [" ".join(grid.row(row)).strip() for row in rows[end : end + 30]]
    return Blocks(Axis(rows, facets, categories).take(keep & inside), notes)


def _row_labels(
    grid: Grid, layout: Layout, rows: IntArray, values: list[int]
) -> tuple[Factor, Mask]:
    """Each row's cell in the column of ages, or else its only cell; and whether it has figures."""
    filled, ages = grid.filled[layout.first_row :], layout.ages
    texts = Factor.of(grid.cells[rows, ages.index]) if ages.down else constant("", len(rows))
    lone = filled.sum(axis=1) == 1
    cells = np.full(len(rows), "", dtype=object)
    cells[lone] = grid.cells[rows[lone], filled[lone].argmax(axis=1)]
    only = Factor.of(cells)
    words = [each if is_period(each) or not is_number(each) else "" for each in _few(only)]
    texts = texts.otherwise(only.renamed(words))
    has_figures = filled[:, values].any(axis=1) & ~(lone & ~texts.among(""))
    # "Sex:" with "Male" in the next cell heads a block as "Male" alone would.
    keys = [each for each in _few(texts) if len(each) < 12 and _names_the_sex(each)]
    paired = texts.among(*keys) & (filled.sum(axis=1) == 2)
    if paired.any():
        cells[paired] = grid.cells[rows[paired]][filled[paired]][1::2]
        texts = _where(~paired, texts).otherwise(_where(paired, Factor.of(cells)))
    return texts, has_figures & ~paired


def _names_the_sex(cell: str) -> bool:
    return HEADINGS.find(plain(cell)) == ["sex"] and not parse_label(cell).sex


def _few(texts: Factor) -> list[str]:
    limits.at_most(len(texts.levels), limits.MAX_LABELS, "different row labels")
    return texts.levels


def _where(mask: Mask, factor: Factor) -> Factor:
    """Blank outside `mask`."""
    codes = np.where(mask, factor.codes, len(factor.levels))
    return Factor(codes, []).renamed([*factor.levels, ""])


def _age_of(cell: str, label: Label) -> str:
    if cell in ("999", "-1", "_T"):
        return "total"
    if label.age is None and label.total == "total" and label.measure not in ("", "population"):
        return ""
    return age_key(label)


def _is_date(cell: str) -> bool:
    age = parse_label(cell).age
    return age is not None and age.form == "date"


def _numeric(grid: Grid, row: int, values: list[int]) -> bool:
    return any(is_number(text(grid.cells[row, column])) for column in values[:20] + values[-5:])


def _end(
    grid: Grid,
    layout: Layout,
    rows: IntArray,
    values: list[int],
    ages: Factor,
    has_figures: Mask,
    dialogue: Dialogue,
) -> int:
    """How many of `rows` belong to the table: not its footnotes, nor a second table under it."""
    end = len(rows)
    if layout.header_rows:
        heading = [cell.casefold() for cell in grid.row(layout.header_rows[-1])]
        column = layout.ages.index if layout.ages.down else values[len(values) // 2]
        cells = Factor.of(grid.cells[rows, column])
        same = [each for each in cells.levels if each and each.casefold() == heading[column]]
        if not layout.ages.down and is_number(heading[column]):
            same = []
        for i in np.flatnonzero(cells.among(*same))[:2000].tolist():
            has_figures[i] = False
            again = [text(grid.cells[rows[i], each]).casefold() for each in values[:20]]
            if any(again) and again != [heading[each] for each in values[:20]]:
                dialogue.warn(
                    f"Another table starts in row {grid.row_numbers[rows[i]]} and was left out. "
                    "To read it, choose its first row of figures."
                )
                end = i
                break
    candidates = np.flatnonzero(has_figures[:end])[::-1][: limits.MAX_LABELS].tolist()
    last = next((i for i in candidates if _numeric(grid, rows[i], values)), end - 1)
    # The oldest ages may have nothing but gaps or slips; a numbered footnote is not an older age.
    while last + 1 < end and _is_older(ages[last + 1], ages[last]):
        cells_after = [text(grid.cells[rows[last + 1], column]) for column in values[:20]]
        if any(len(cell) > 15 and not is_missing(cell) for cell in cells_after):
            break
        last += 1
    return last + 1


def _is_older(key: str, previous: str) -> bool:
    age, before = parse_label(key).age, parse_label(previous).age
    return bool(age and before and age.start > before.start)


def _starts_a_block(
    ages: Factor, is_age: Mask, texts: Factor, labels: list[Label], has_figures: Mask
) -> Mask:
    """Rows after which the ages start again."""
    positions = np.flatnonzero(is_age)
    if not positions.size:
        return is_age
    following = np.minimum(np.searchsorted(positions, np.arange(len(is_age))), len(positions) - 1)
    restarts = ages.codes[positions[following]] == ages.codes[positions[0]]
    aside = np.array([label.measure in ("other", "ex") for label in labels])[texts.codes]
    # A total with figures starts a block only between the end of one run of ages and the next.
    between = np.roll(is_age, 1) & np.roll(is_age, -1)
    bare_total = np.array([bool(x.total) and not (x.sex or x.period) for x in labels])[texts.codes]
    sexed = any(label.sex and not label.age for label in labels)
    own_total = (bare_total | ages.among("total") & texts.among("999", "-1")) & has_figures
    # One strange label with figures is more likely an age that was not understood than a place.
    strange = np.array(
        [bool(x.rest) and not (x.age or x.sex or x.period or x.total) for x in labels]
    )
    strange = strange[texts.codes] & has_figures & restarts
    if len(texts.take(strange).present()) == 1:
        restarts &= ~strange
    return np.asarray(restarts & ~(aside & has_figures) & (~own_total | (between & sexed)))


def _facets(texts: Factor, labels: list[Label], heads: Mask, is_age: Mask) -> dict[str, Factor]:
    """What an age's own label says, or else the last heading above it that says it."""
    sexes = sexes_of(labels)
    if {"male", "female"} & set(sexes):
        sexes = [
            sex or ("both" if not x.age and not x.rest and (x.total or x.unit == "persons") else "")
            for sex, x in zip(sexes, labels, strict=True)
        ]
    facets = {}
    for name in FACETS[1:]:
        said = texts.renamed(sexes if name == "sex" else [getattr(x, name) for x in labels])
        facets[name] = _where(is_age, said).otherwise(_where(heads, said).filled_down())
    return facets


def _warn_of_rows(
    grid: Grid,
    rows: IntArray,
    texts: Factor,
    labels: list[Label],
    left_out: Mask,
    dialogue: Dialogue,
) -> None:
    expected = np.array([label.measure not in ("", "population") for label in labels])
    positions = np.flatnonzero(left_out & ~expected[texts.codes])
    if positions.size:
        first = int(positions[0])
        more = f" So were {len(positions) - 1:,} more like it." if len(positions) > 1 else ""
        what = f"{quoted(texts[first])} is not an age" if texts[first] else "it has no age"
        dialogue.warn(f"Row {grid.row_numbers[rows[first]]} was left out: {what}.{more}")


def _warn_of_dates(dates: list[str], dialogue: Dialogue) -> None:
    if dates:
        groups = ", ".join(age_key(parse_label(date)) for date in dates[:6])
        dialogue.warn(f"A spreadsheet turned ages into dates: {listed(dates)} read as {groups}.")
