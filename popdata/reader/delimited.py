"""Text to cells: separated by a character, or aligned with spaces."""

import csv
import io
import re
from collections import Counter
from itertools import islice

from popdata.reader import limits
from popdata.reader.dialogue import Dialogue, ReadError
from popdata.reader.grid import Grid

_CHARACTERS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ","}
_SEPARATORS = {name: name.capitalize() for name in (*_CHARACTERS, "spaces")}
_QUOTED = re.compile(r'"[^"]*"')
_WIDE_GAP = re.compile(r"\s{2,}|\t")
_PHRASE = re.compile(r"\S+(?: \S+)*")
_WORD = re.compile(r"\S+")


def split(text: str, dialogue: Dialogue) -> Grid:
    limits.at_most(text.count("\n") + (not text.endswith("\n")), limits.MAX_ROWS, "rows")
    head = text[:400_000].lstrip()
    if head[:1] in ("<", "{", "[") and re.match(
        r'<[?!a-z]|[\[{\s]+"[^"]*"\s*:|\[\s*\[', head, re.I
    ):
        raise ReadError("This is HTML, XML or JSON. Save the table as CSV or xlsx.")
    lines = [line[:2000] for line in head.split("\n") if re.search(r"\d", line)][:400]
    separator = dialogue.choose("separator", "Separator", _SEPARATORS, _guess(lines), topic="file")
    if separator == "spaces":
        return Grid.of(_aligned(text, lines), separator=separator)
    character = _CHARACTERS[separator]
    limits.at_most(text.count(character), limits.MAX_CELLS, "cells")
    rows = _separated(text, character)
    if separator == "tab" and rows and rows[0] and re.fullmatch(r"\w+(,\w+)+\\\w+ *", rows[0][0]):
        # Eurostat packs every label into the first cell: "unit,sex,age,geo\time".
        limits.at_most(text.count(",") + text.count("\t"), limits.MAX_CELLS, "cells")
        rows[0][0] = rows[0][0].split("\\")[0]
        rows = [row[0].split(",") + row[1:] if row else row for row in rows]
    return Grid.of(rows, separator=separator)


def _guess(lines: list[str]) -> str:
    """The separator that most lines with figures have. A comma may be part of a number."""
    bare = [_QUOTED.sub("q", line) for line in lines]
    counts = {name: sum(mark in line for line in bare) for name, mark in _CHARACTERS.items()}
    gapped = sum(bool(re.search(r"[^\s,]\s{2,}[-\d.]", line)) for line in bare)
    spaced = sum(bool(re.fullmatch(r" *[^\s,]+( +\d+(,\d+)+| +\d+)+ *", line)) for line in bare)
    if max(gapped, spaced) > 0.8 * len(bare) and not _commas_are_regular(bare):
        counts["comma"] = 0
    enough = max(0.6 * max(counts.values()), 0.3 * len(bare), 1)
    return next((name for name, count in counts.items() if count >= enough), "spaces")


def _commas_are_regular(lines: list[str]) -> bool:
    """Whether most lines have a comma that cannot be inside a number."""
    return sum(bool(re.search(r"\D,|,\D", line)) for line in lines) > len(lines) / 2


def _separated(text: str, character: str) -> list[list[str]]:
    reader = csv.reader(io.StringIO(text), delimiter=character, skipinitialspace=True)
    try:
        rows = list(reader)
    except csv.Error:
        raise ReadError(
            f"A cell near row {reader.line_num} is too long. Is a quotation mark left open?"
        ) from None
    if rows and rows[-1] and rows[-1][-1].count("\n") > 1 and text.count('"') % 2:
        raise ReadError(f"A quotation mark in row {len(rows)} is never closed.")
    return rows


def _aligned(text: str, sample: list[str]) -> list[list[str]]:
    """Cells end at two spaces, so that "85 and over" is one, or else at any space."""
    wide = Counter(len(_WIDE_GAP.split(line.strip())) for line in sample)
    # Where the widest figures leave a single space, only every space parts them.
    words = Counter(len(line.split()) for line in sample)
    regular = max(words.values(), default=0) > max(wide.values(), default=0)
    width = max(wide, key=wide.__getitem__, default=1)
    cell = _PHRASE
    if width == 1 or regular:
        cell, width = _WORD, max(words, key=words.__getitem__, default=1)
    limits.at_most(width * text.count("\n"), limits.MAX_CELLS // 2, "cells in aligned text")
    lines = text.expandtabs().split("\n") if text.count("\t") < 10**6 else text.split("\n")
    limits.at_most(max(map(len, lines)), 20 * limits.MAX_COLUMNS, "characters in a line")
    rows: list[list[str]] = []
    cells = 0
    for line in lines:
        rows.append(line.split() if cell is _WORD else cell.findall(line))
        cells += len(rows[-1])
        limits.at_most(cells, limits.MAX_CELLS // 2, "cells in aligned text")
    full = (i for i, row in enumerate(rows) if len(row) == width and row[-1][-1].isdigit())
    models = list(islice(full, 5))
    if models:
        spans = [match.span() for match in cell.finditer(lines[models[-1]])]
        short = [i for i, row in enumerate(rows) if 0 < len(row) < width]
        limits.at_most(len(short) * width * width, limits.MAX_CELLS, "gaps in aligned text")
        for i in short:
            rows[i] = _placed(list(cell.finditer(lines[i])), spans)
    return rows


def _placed(cells: list[re.Match[str]], spans: list[tuple[int, int]]) -> list[str]:
    """A row with gaps: each cell goes to the column that it stands under."""
    row = [""] * len(spans)
    for cell in cells:
        start, end = cell.span()
        distances = [min(abs(start - left), abs(end - right)) for left, right in spans]
        column = distances.index(min(distances)) if start else 0
        row[column] = f"{row[column]} {cell[0]}".strip()
    return row
