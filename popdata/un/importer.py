"""From the bulk files to the store, a chunk of rows at a time. Rows may come in any order."""

import gzip
import re
import zlib
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from tqdm import tqdm

from popdata.builtin import BUILT_IN
from popdata.source import WORLD, Entry
from popdata.un.files import FILES, BulkError, Column
from popdata.un.store import RECORD, YEARS, Records, Store, write_store

_CHUNK_ROWS = 100_000
_WORLD_ID = 900
_TEXT_COLUMNS = ("ISO3_code", "ISO2_code", "LocTypeName", "Location", "Variant")


@dataclass(frozen=True)
class Imported:
    store: Store
    left_out: tuple[str, ...]
    """A sentence for each region or small country whose figures are not all in the files."""


@dataclass
class _Location:
    code: str
    name: str
    iso2: str
    kind: str
    is_country: bool
    records: Records = field(default_factory=lambda: np.full(len(YEARS), np.nan, RECORD))


def import_folder(folder: Path, path: Path, *, progress: bool = False) -> Imported:
    """Build the store at `path` from the files in `folder`, gzipped or unpacked.

    Raises `BulkError`, and writes nothing, unless every file is whole.
    """
    files = _find_files(folder)
    locations: dict[int, _Location] = {}
    size = sum(file.stat().st_size for file in files.values())
    with tqdm(desc="Importing", total=size, unit="B", unit_scale=True, disable=not progress) as bar:
        for name, file in files.items():
            try:
                for rows in _chunks(file, FILES[name], bar):
                    _take(rows, FILES[name], locations)
            except (EOFError, gzip.BadGzipFile, zlib.error, ValueError, OverflowError) as error:
                raise BulkError(f"{file.name} cannot be read: {error}", suspects=(name,)) from error
    whole, left_out = _whole(list(locations.values()))
    return Imported(write_store(path, _named(whole)), left_out)


def _find_files(folder: Path) -> dict[str, Path]:
    if not folder.is_dir():
        raise BulkError(f"{folder} is not a folder")
    found = {
        name: file
        for name in FILES
        for file in (folder / name.removesuffix(".gz"), folder / name)
        if file.is_file()
    }
    if missing := [name for name in FILES if name not in found]:
        raise BulkError(f"{folder} lacks {', '.join(missing)}")
    return found


def _chunks(file: Path, columns: tuple[Column, ...], bar: "tqdm[Any]") -> Iterator[pd.DataFrame]:
    types = dict.fromkeys(_TEXT_COLUMNS, "category") | {"LocID": "int64", "Time": "int64"}
    for column in columns:
        types[column.name] = "float64"
        if column.ages is not None:
            types["AgeGrpStart"] = "int64"
        if column.sex_id is not None:
            types["SexID"] = "int64"
    start = bar.n
    with file.open("rb") as raw:
        # Browsers sometimes unpack a download and keep its name.
        packed = raw.read(2) == b"\x1f\x8b"
        raw.seek(max(file.stat().st_size - 1, 0))
        if not packed and raw.read(1) != b"\n":
            raise ValueError("it stops in the middle of a line, or is not a table")
        raw.seek(0)
        with pd.read_csv(
            gzip.GzipFile(fileobj=raw) if packed else raw,
            usecols=list(types),
            dtype=types,
            encoding="utf-8-sig",
            # Namibia's code, NA, is not a missing value.
            keep_default_na=False,
            na_values={column.name: [""] for column in columns},
            chunksize=_CHUNK_ROWS,
        ) as chunks:
            for rows in chunks:
                yield rows
                bar.update(start + raw.tell() - bar.n)


def _take(rows: pd.DataFrame, columns: tuple[Column, ...], found: dict[int, _Location]) -> None:
    # Groupings with no type, such as trade blocs and other agencies' regions, are not kept.
    wanted = (rows["ISO3_code"] != "") | (rows["LocTypeName"] != "") | (rows["LocID"] == _WORLD_ID)
    rows = rows[wanted & (rows["Variant"] == "Medium") & rows["Time"].between(YEARS[0], YEARS[-1])]
    for _, own in rows.groupby("LocID", sort=False):
        number = int(own["LocID"].iloc[0])
        if number not in found:
            found[number] = _location(number, *(str(own[c].iloc[0]) for c in _TEXT_COLUMNS[:4]))
        for column in columns:
            _fill(found[number], column, own)


def _location(number: int, iso3: str, iso2: str, kind: str, name: str) -> _Location:
    if iso3 and not re.fullmatch("[A-Z0-9]{3}", iso3):
        raise ValueError(f"{name} has the code {iso3!r}, which is not an ISO alpha-3 code")
    code = WORLD if number == _WORLD_ID else iso3 or str(number)
    return _Location(code, name, iso2, kind, is_country=bool(iso3) and code != WORLD)


def _fill(location: _Location, column: Column, rows: pd.DataFrame) -> None:
    keep = np.ones(len(rows), dtype=bool)
    index = [rows["Time"].to_numpy() - YEARS[0]]
    if column.sex is not None:
        index.append(np.full(len(rows), column.sex))
    if column.sex_id is not None:
        keep &= rows["SexID"].to_numpy() == column.sex_id
    if column.ages is not None:
        keep &= np.isin(rows["AgeGrpStart"], column.ages)
        index.append(np.searchsorted(column.ages, rows["AgeGrpStart"]))
    values = rows[column.name].to_numpy()
    if (wrong := keep & ((values < 0) | (values > 1e9))).any():
        year = YEARS[index[0][wrong][0]]
        raise ValueError(f"{column.name} of {location.name} in {year} is {values[wrong][0]:g}")
    # Rounding takes off the binary error of thousands times 1,000, and nothing else.
    values = (values * column.scale).round(4 if column.field == "population" else 12)
    location.records[column.field][tuple(axis[keep] for axis in index)] = values[keep]


def _whole(locations: list[_Location]) -> tuple[list[_Location], tuple[str, ...]]:
    """The locations with all their figures, and why the others are left out.

    The UN tabulates every built-in country in full, so a gap in one of those is damage.
    """
    built_in = {entry.code for entry in BUILT_IN.entries if entry.is_country}
    # Life tables may skip years, but must begin and end with the rest and agree between countries.
    life_table_years = np.isin(YEARS, YEARS[[0, -1]])
    for location in locations:
        if location.is_country:
            life_table_years |= ~np.isnan(location.records["mortality"]).all(axis=(1, 2))
    whole, left_out = [], []
    for location in locations:
        gap = _first_gap(location.records, life_table_years)
        if gap is None:
            whole.append(location)
            continue
        missing, year = gap
        reason = f"{location.name} lacks {missing.replace('_', ' ')} figures for {year}"
        if location.code in built_in:
            names = tuple(n for n, cols in FILES.items() if any(c.field == missing for c in cols))
            raise BulkError(f"{reason}; check {' and '.join(names)}", suspects=names)
        left_out.append(reason)
    if not any(location.is_country for location in whole):
        raise BulkError("the files hold no country's medium variant in full", suspects=tuple(FILES))
    return whole, tuple(left_out)


def _first_gap(records: Records, life_table_years: np.ndarray) -> tuple[str, int] | None:
    for name in RECORD.names or ():
        gaps = np.isnan(records[name]).reshape(len(YEARS), -1).any(axis=1)
        if name == "mortality":
            gaps &= life_table_years
        if gaps.any():
            return name, int(YEARS[gaps][0])
    return None


def _named(locations: list[_Location]) -> dict[Entry, Records]:
    """Some regions share a name, such as the geographic and the SDG Latin America."""
    if twice := [code for code, n in Counter(place.code for place in locations).items() if n > 1]:
        raise BulkError(f"two locations have the code {twice[0]}", suspects=tuple(FILES))
    uses = Counter(location.name for location in locations)
    places = {}
    for location in locations:
        name, aliases = location.name, [location.iso2]
        if uses[name] > 1 and not location.is_country:
            name, aliases = f"{name} ({location.kind})", [name]
        entry = Entry(location.code, name, tuple(filter(None, aliases)), location.is_country)
        places[entry] = location.records
    return places
