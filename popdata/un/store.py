"""The imported data: one zip file, so that replacing it is one atomic step.

It holds `manifest.json`, and for each place `CODE.npy` with a `RECORD` for each year. The zip's
checksums show damage.
"""

import io
import json
import os
import tempfile
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path

import numpy as np
import platformdirs
from numpy.typing import NDArray

from popdata.builtin import MORTALITY_AGES
from popdata.observations import Observations, Series
from popdata.source import Entry
from popmodels.arrays import AGES, IntArray, ratio

FORMAT_VERSION = 1
FILE_NAME = "un-wpp-2024.zip"
CREDIT = "UN World Population Prospects 2024 (CC BY 3.0 IGO)"

YEARS = np.arange(1950, 2101)
FERTILITY_AGES = np.arange(15, 50)
RECORD = np.dtype(
    [
        ("population", "<f8", (2, len(AGES))),
        ("mortality", "<f4", (2, len(MORTALITY_AGES))),
        ("fertility", "<f4", (len(FERTILITY_AGES),)),
        ("total_fertility", "<f4"),
        ("sex_ratio_at_birth", "<f4"),
    ]
)
"""One year, in the units of `Observations`. NaN stands for what was not tabulated that year."""
Records = NDArray[np.void]

_LAST_ESTIMATE = 2023
_MANIFEST = "manifest.json"
_SIGNS_OF_DAMAGE = (
    OSError,
    EOFError,
    zipfile.BadZipFile,
    zlib.error,
    RuntimeError,
    KeyError,
    TypeError,
    ValueError,
)


class StoreError(ValueError):
    """The store cannot be read. The message says what to do, and is fit to show to a visitor."""


def store_path() -> Path:
    """In the folder that POPMODELS_DATA names, or else in the user's data folder."""
    folder = os.environ.get("POPMODELS_DATA") or platformdirs.user_data_dir("popmodels", False)
    return Path(folder).expanduser() / FILE_NAME


class Store:
    """The places of one import. The file is opened for each read, so forked workers share none."""

    def __init__(self, path: Path) -> None:
        self.path = path
        with self._opened() as archive:
            manifest = json.loads(archive.read(_MANIFEST))
            if manifest["version"] != FORMAT_VERSION:
                raise StoreError(
                    f"The UN data store has format {manifest['version']}, and this version of "
                    f"popmodels reads format {FORMAT_VERSION}. Upgrade it, or import again."
                )
            self.entries = tuple(
                Entry(place["code"], place["name"], tuple(place["aliases"]), place["is_country"])
                for place in manifest["places"]
            )

    @property
    def description(self) -> str:
        countries = sum(entry.is_country for entry in self.entries)
        regions = len(self.entries) - countries
        places = f"{countries} {'country' if countries == 1 else 'countries'}"
        if regions:
            places += f" and {regions} {'region' if regions == 1 else 'regions'}"
        return (
            f"Imported data: UN World Population Prospects 2024 for {places}, "
            "every year and single age (CC BY 3.0 IGO)"
        )

    def observations(self, code: str) -> Observations:
        name = {entry.code: entry.name for entry in self.entries}[code]
        with self._opened() as archive:
            records = np.load(io.BytesIO(archive.read(f"{code}.npy")), allow_pickle=False)
            if records.dtype != RECORD or records.shape != YEARS.shape:
                raise ValueError(f"the table of {code} has the wrong shape")
        # The UN's rates by age lack the few births below 15 and from 50, but its total has them.
        by_age = records["fertility"]
        by_age *= ratio(records["total_fertility"], by_age.sum(axis=1, dtype=float))[:, None]

        def series(field: str, ages: IntArray = AGES[:0]) -> Series:
            values = records[field].astype(np.float64)
            tabulated = ~np.isnan(values).reshape(len(YEARS), -1).any(axis=1)
            return Series(YEARS[tabulated], values[tabulated], ages, _LAST_ESTIMATE)

        return Observations(
            code=code,
            name=name,
            credit=CREDIT,
            population=series("population", AGES),
            mortality=series("mortality", MORTALITY_AGES),
            fertility=series("fertility", np.append(FERTILITY_AGES, FERTILITY_AGES[-1] + 1)),
            sex_ratio_at_birth=series("sex_ratio_at_birth"),
        )

    def check(self) -> None:
        """Read every place, so that damage anywhere raises `StoreError`."""
        for entry in self.entries:
            self.observations(entry.code)

    @contextmanager
    def _opened(self) -> Iterator[zipfile.ZipFile]:
        try:
            with zipfile.ZipFile(self.path) as archive:
                yield archive
        except StoreError:
            raise
        except PermissionError as error:
            raise StoreError(f"This user may not read the UN data store, {FILE_NAME}.") from error
        except _SIGNS_OF_DAMAGE as error:
            raise StoreError(
                f"The UN data store, {FILE_NAME}, is damaged. Import the data again, or delete the "
                "file to go back to the built-in data; `popdash data status` says where it is."
            ) from error


def write_store(path: Path, places: Mapping[Entry, Records]) -> Store:
    """Put a new store at `path`. Until it is whole and on disk, an earlier one stays."""
    manifest = {"version": FORMAT_VERSION, "credit": CREDIT, "places": list(map(asdict, places))}
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=path.parent, prefix="unfinished-") as scratch:
        draft = Path(scratch) / path.name
        with draft.open("wb") as file:
            with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
                archive.writestr(_MANIFEST, json.dumps(manifest))
                for entry, records in places.items():
                    with archive.open(f"{entry.code}.npy", "w") as member:
                        np.save(member, records, allow_pickle=False)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    return Store(path)
