"""Memory and time to import the UN's bulk files, on a copy of the sample enlarged to their size.

The copy has 237 countries and 318 regions, life tables for every year and three sexes, the extra
columns, and fertility in 18 more variants. Peak memory is read from /proc, so this needs Linux.
"""

import gzip
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pandas as pd

from popdata.place import complete
from popdata.un.files import FILES
from popdata.un.store import FILE_NAME, Store
from tools.benchmarks import Measure, milliseconds
from tools.reference import DEFAULT_FOLDER

COUNTRIES, REGIONS, OTHER_VARIANTS = 237, 318, 18

_EXTRA_COLUMNS = {"Indicators": 45, "Life_Table": 9, "Fertility": 2}
_IDENTITY = ["LocID", "ISO3_code", "ISO2_code", "LocTypeName", "Location"]
_IMPORT = """
import pathlib, re, sys
from popdash.cli import main
if main(["data", "import", sys.argv[1]]):
    sys.exit(1)
print(re.search(r"VmHWM:\\s*(\\d+)", pathlib.Path("/proc/self/status").read_text())[1])
"""


def enlarge(sample: Path, folder: Path) -> int:
    """Write the six files, with Japan's rows under every location. Returns the number of rows."""
    identities = [f"{1000 + n},{n:03},,Country/Area,Country {n}," for n in range(COUNTRIES)]
    identities += [f"{2000 + n},,,Subregion,Region {n}," for n in range(REGIONS)]
    total = 0
    for name in FILES:
        rows = _at_full_size(name, pd.read_csv(sample / name, dtype=str, keep_default_na=False))
        header = ",".join([*_IDENTITY, *rows.columns])
        lines = rows.to_csv(index=False, header=False).splitlines(keepends=True)
        with (folder / name).open("wb") as file:
            file.write(gzip.compress(f"{header}\n".encode("utf-8-sig")))
            for identity in identities:
                file.write(gzip.compress((identity + identity.join(lines)).encode(), 1))
            total += len(identities) * len(lines)
            if "Fertility" in name:
                # These rows are only ever skipped, so one location's will do for all.
                future = rows[rows["Time"] > "2023"].assign(Variant="Constant fertility")
                lines = future.to_csv(index=False, header=False).splitlines(keepends=True)
                member = gzip.compress((identities[0] + identities[0].join(lines)).encode(), 1)
                file.write(member * len(identities) * OTHER_VARIANTS)
                total += len(identities) * OTHER_VARIANTS * len(lines)
    return total


def _at_full_size(name: str, sample: pd.DataFrame) -> pd.DataFrame:
    rows = sample[sample["ISO3_code"] == "JPN"].drop(columns=_IDENTITY)
    if "Life_Table" in name:
        rows = pd.concat([rows, rows[rows["SexID"] == "1"].assign(SexID="3", Sex="Total")])
        first, last = map(int, name.removesuffix(".csv.gz")[-9:].split("-"))
        rows = pd.concat(
            rows[rows["Time"] == str(max(year // 10, -(-first // 10)) * 10)].assign(Time=str(year))
            for year in range(first, last + 1)
        )
    extra = sum(count for word, count in _EXTRA_COLUMNS.items() if word in name)
    return rows.assign(**{f"Extra{n}": rows.iloc[:, -1] for n in range(extra)})


def measure() -> list[Measure]:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        rows = enlarge(DEFAULT_FOLDER / "un-bulk", folder)
        start = time.perf_counter()
        output = subprocess.run(
            [sys.executable, "-c", _IMPORT, scratch],
            env=os.environ | {"POPMODELS_DATA": scratch},
            capture_output=True,
            text=True,
            check=True,
        ).stdout
        seconds = time.perf_counter() - start
        store = Store(folder / FILE_NAME)
        loading = milliseconds(lambda: complete(store.observations("100")), repeats=7)
        return [
            Measure("UN import: rows in the enlarged files", rows / 1e6, "million"),
            Measure("UN import: places", len(store.entries), "", at_least=COUNTRIES + REGIONS),
            Measure("UN import: peak memory", int(output.split()[-1]) * 1024 / 1e6, "MB", 500),
            Measure("UN import: time", seconds, "s"),
            Measure("UN import: size of the store", store.path.stat().st_size / 1e6, "MB"),
            Measure("First load of a country from the UN store", loading, "ms", at_most=150),
        ]
