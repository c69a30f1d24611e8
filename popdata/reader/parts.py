"""A file as one or more tables that belong together: its sheets, or strips side by side."""

import gzip
import io
import zlib
from dataclasses import dataclass

from popdata.reader import limits
from popdata.reader.axis import Axis
from popdata.reader.columns import find_roles, heading_labels, offer_roles, value_columns
from popdata.reader.decoding import decode
from popdata.reader.delimited import split
from popdata.reader.dialogue import Dialogue, ReadError, listed, quoted
from popdata.reader.grid import Grid
from popdata.reader.labels import parse_label
from popdata.reader.layout import find_layout
from popdata.reader.measures import KIND_OF
from popdata.reader.orientation import find_ages, panels
from popdata.reader.rows import labelled_rows
from popdata.reader.title import Title, read_title
from popdata.reader.vocabulary import HEADINGS, SEXES, plain
from popdata.reader.workbook import Workbook

_TOGETHER = "*"
_EVERY_SHEET = {_TOGETHER: "Every sheet for a year or a sex"}
_MOST_SHEETS_COMPARED = 5
_NOT_TABLES = {
    b"\xd0\xcf\x11\xe0": "an old xls workbook, or has a password",
    b"%PDF": "a PDF",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
}


@dataclass(frozen=True, eq=False)
class Part:
    grid: Grid
    rows: Axis
    columns: Axis
    title: Title
    names: list[str]
    """The columns' headings."""


def find_parts(content: bytes, dialogue: Dialogue) -> list[Part]:
    limits.megabytes_at_most(len(content), limits.MAX_BYTES)
    for start, what in _NOT_TABLES.items():
        if content.startswith(start):
            raise ReadError(f"This file is {what}. Save the table as xlsx or CSV.")
    if content.startswith(b"PK\x03\x04"):
        return _sheets(Workbook(content), dialogue)
    if content.startswith(b"\x1f\x8b"):
        content = _unzipped(content)
    return _parts(split(decode(content, dialogue), dialogue), dialogue)


def _unzipped(content: bytes) -> bytes:
    try:
        with gzip.open(io.BytesIO(content)) as file:
            unpacked = file.read(limits.MAX_BYTES + 1)
    except (OSError, EOFError, zlib.error):
        raise ReadError("The gzip file is damaged.") from None
    limits.megabytes_at_most(len(unpacked), limits.MAX_BYTES, "when unpacked")
    return unpacked


def _parts(whole: Grid, dialogue: Dialogue) -> list[Part]:
    dialogue.preview = whole.preview()
    try:
        line = find_ages(whole, dialogue)
    except ReadError:
        offer_roles(whole, dialogue)
        raise
    parts: list[Part] = []
    lines: list[str] = []
    for grid, ages in panels(whole, line):
        layout = find_layout(grid, ages, dialogue)
        labels = heading_labels(layout)
        roles = find_roles(grid, layout, labels, dialogue)
        rows, notes = labelled_rows(grid, layout, roles, dialogue)
        lines = [*lines, *layout.title]
        title = read_title([*lines, grid.sheet], notes)
        parts.append(
            Part(grid, rows, value_columns(grid, layout, labels, roles), title, layout.names)
        )
    return parts


def _sheets(book: Workbook, dialogue: Dialogue) -> list[Part]:
    """The sheet that was asked for, or all that are named for years or sexes, or the first."""
    labels = {name: parse_label(name, with_age=False) for name in book.names}
    series = [name for name, label in labels.items() if label.period or label.sex]
    alike = len({(labels[name].rest, labels[name].measure) for name in series}) == 1
    options = {name: name for name in book.names}
    if len(series) > 1 and alike:
        options = _EVERY_SHEET | options
    place = plain(dialogue.choices.get("place", ""))
    guess = next((name for name in book.names if plain(name) == place), next(iter(options)))
    searching = "sheet" not in dialogue.choices and guess != _TOGETHER and plain(guess) != place
    if searching and len(options) > 1:
        # Offered first, so that the control is there if the search runs out of time.
        dialogue.choose("sheet", "Sheet", options, guess)
        guess, found, trial = _first_with_a_table(book, dialogue)
        if not isinstance(found, ReadError) and (pair := _by_sex(book, found, dialogue)):
            return _together(book, pair, options, dialogue)
        dialogue.choose("sheet", "Sheet", options, guess)
        dialogue.guesses |= trial.guesses
        dialogue.preview = trial.preview
        others = listed(name for name in book.names if name != guess)
        dialogue.warn(f"Sheet {quoted(guess)} was read, and not {others}.")
        dialogue.warnings += trial.warnings
        if isinstance(found, ReadError):
            raise found
        return found
    if dialogue.choices.get("sheet") == _TOGETHER and _TOGETHER not in options:
        found = _first_with_a_table(book, dialogue)[1]
        if not isinstance(found, ReadError) and (pair := _by_sex(book, found, dialogue)):
            return _together(book, pair, options, dialogue)
    chosen = dialogue.choose("sheet", "Sheet", options, guess)
    if chosen != _TOGETHER:
        return _parts(book.grid(chosen), dialogue)
    return _together(book, series, options, dialogue)


def _by_sex(book: Workbook, first: list[Part], dialogue: Dialogue) -> list[str]:
    """The two sheets whose titles differ only in the sex, whatever the sheets are called."""
    title = first[0].title
    if len(book.names) > _MOST_SHEETS_COMPARED or not (
        title.sex or "sex" in HEADINGS.find(plain(title.text))
    ):
        return []
    sexed: dict[str, tuple[str, str]] = {}
    for name in book.names:
        try:
            own = name == first[0].grid.sheet
            other = title if own else _parts(book.grid(name), Dialogue(dialogue.choices))[0].title
        except ReadError:
            continue
        if other.sex in ("male", "female"):
            words = SEXES.extract(plain(other.text.removesuffix(name)))[1]
            sexed[name] = other.sex, " ".join(words.split())
    pair = sorted(sexed.values())
    alike = len(pair) == 2 and pair[0][0] != pair[1][0] and pair[0][1] == pair[1][1]
    return list(sexed) if alike else []


def _together(
    book: Workbook, series: list[str], options: dict[str, str], dialogue: Dialogue
) -> list[Part]:
    dialogue.choose("sheet", "Sheet", _EVERY_SHEET | options, _TOGETHER)
    parts = _parts(book.grid(series[0]), dialogue)
    for name in series[1:]:
        aside = Dialogue(dialogue.choices)
        try:
            parts += _parts(book.grid(name), aside)
        except ReadError as error:
            dialogue.warn(f"Sheet {quoted(name)} was left out. {error}")
        for warning in aside.warnings:
            if warning not in dialogue.warnings:
                dialogue.warn(f"Sheet {quoted(name)}: {warning}")
    return parts


def _first_with_a_table(
    book: Workbook, dialogue: Dialogue
) -> tuple[str, list[Part] | ReadError, Dialogue]:
    """Of the kind asked for, if any sheet says that it has that kind."""
    kind = dialogue.choices.get("kind")
    tried: list[tuple[int, str, list[Part] | ReadError, Dialogue]] = []
    for name in book.names:
        trial = Dialogue(dialogue.choices)
        try:
            parts = _parts(book.grid(name), trial)
        except ReadError as error:
            tried.append((2 if "first_row" in trial.guesses else 3, name, error, trial))
            continue
        said = {*parts[0].columns.facets["measure"].levels, *parts[0].title.measures}
        kinds = {KIND_OF[measure] for measure in said if measure in KIND_OF}
        if kind is None or kind in kinds:
            return name, parts, trial
        tried.append((bool(kinds), name, parts, trial))
    return min(tried, key=lambda attempt: attempt[0])[1:]
