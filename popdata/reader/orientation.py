"""Finding the ages: the column or the row that everything else is placed from."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from popdata.reader.dialogue import Dialogue, ReadError
from popdata.reader.grid import Factor, Grid
from popdata.reader.labels import parse_label
from popdata.reader.numbers import is_number
from popdata.reader.vocabulary import HEADINGS, plain
from popmodels.arrays import IntArray

SEARCHED_ROWS, SEARCHED_COLUMNS = 80, 60
_SMALL_WHOLE = re.compile(r"\d{1,3}(?:[.,]0+)? ?\*?|\d(?:[.,]\d+)?[eE]\+?0?[012]")
_ORIENTATIONS = {"down": "Down the rows", "across": "Across the columns"}


@dataclass(frozen=True)
class AgeLine:
    down: bool
    index: int
    """The column of the ages if they run down, else their row."""


def sample(rows: IntArray) -> IntArray:
    """Enough rows to judge a column by, however the file is sorted."""
    if len(rows) <= 3000:
        return rows
    scattered = np.random.default_rng(0).choice(rows, 2000)
    return np.union1d(rows[:1000], scattered)


def find_ages(grid: Grid, dialogue: Dialogue) -> AgeLine:
    """The column or row that looks most like ages, unless the user has said."""
    rows = sample(np.arange(grid.height))
    columns = range(min(grid.width, SEARCHED_COLUMNS))
    down = [_score(Factor.of(grid.cells[rows, column]).levels) for column in columns]
    across = [
        _score(Factor.of(grid.cells[row, :1000]).levels) if grid.width > 2 else 0.0
        for row in range(min(grid.height, SEARCHED_ROWS))
    ]
    for column in columns:
        role = dialogue.choices.get(f"column:{grid.letter(column)}")
        if role is not None:
            down[column] = down[column] + 1e6 if role == "age" else 0.0
    guess = "down" if max(down) >= max(across) else "across"
    chosen = dialogue.choose("orientation", "Ages run", _ORIENTATIONS, guess, topic="file")
    scores = down if chosen == "down" else across
    if not max(scores):
        raise ReadError(
            "No ages were found. A column or a row needs three or more labels "
            "such as 0, 1, 2 or 0-4, 5-9, 85+."
        )
    return AgeLine(chosen == "down", scores.index(max(scores)))


def panels(grid: Grid, line: AgeLine) -> list[tuple[Grid, AgeLine]]:
    """A table printed in strips side by side, each with its own ages, as one grid a strip."""
    if not line.down or grid.width < 4 or grid.height > 3000:
        return [(grid, line)]
    starts: list[int] = []
    name = _age_heading(Factor.of(grid.cells[:, line.index]).levels)
    for column in range(min(grid.width, SEARCHED_COLUMNS)):
        levels = Factor.of(grid.cells[:, column]).levels
        apart = not starts or column > starts[-1] + 1
        if apart and name and _age_heading(levels) == name:
            starts += [column] if any(parse_label(text).age for text in levels[:200]) else []
    if len(starts) < 2:
        return [(grid, line)]
    edges = [start - starts[0] for start in starts] + [grid.width]
    strips = [grid.columns(left, right) for left, right in pairwise(edges)]
    return [(strip, AgeLine(True, starts[0])) for strip in strips]


def _age_heading(texts: Sequence[str]) -> str:
    """The last cell that says "age" before the ages begin."""
    found = ""
    for text in texts[:SEARCHED_ROWS]:
        if len(text) < 40 and not is_number(text):
            if found and parse_label(text).age and not parse_label(text).rest:
                break
            if "age" in HEADINGS.find(plain(text)) and not parse_label(text).age:
                found = plain(text)
    return found


def _score(texts: Sequence[str]) -> float:
    """How much a line's distinct cells look like ages; 0 if they do not."""
    numbers: set[int] = set()
    others: set[int] = set()
    named = figures = strangers = 0
    for text in texts[:1500]:
        if is_number(text) and not _SMALL_WHOLE.fullmatch(text):
            figures += 1
        elif len(text) < 120 and (age := parse_label(text).age):
            (numbers if age.form == "number" else others).add(age.start)
            named += age.form != "number" or not is_number(text)
        else:
            strangers += 1
        if figures > 20 + len(numbers) or strangers > 150 + 2 * (len(numbers) + len(others)):
            break
    starts = sorted(numbers | others)
    if len(starts) < 3 or figures > min(3 + len(starts) / 2, 20 + len(numbers)):
        return 0.0
    headed = bool(_age_heading(texts))
    steps = np.diff(starts)
    regular = max(np.mean(steps == step) for step in (1, 5, 10)) >= 0.75
    if named < 3 and not headed and not (regular and len(starts) >= 5):
        return 0.0
    if starts[0] > 0 and starts[-1] < 10:
        return float(len(starts))  # More likely numbered headings, such as orders of birth.
    # A row number is as regular as an age, but has no heading or unit, and starts from 1.
    return 1000.0 * (2 * (named >= 3) + 2 * headed + (starts[0] != 1)) + len(starts)
