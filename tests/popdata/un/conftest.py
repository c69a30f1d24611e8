import argparse
import gzip

import pandas as pd
import pytest

from popdash.commands import data
from popdata.un.files import FILES
from popdata.un.store import store_path


@pytest.fixture
def store(tmp_path, monkeypatch):
    """Where the store goes, in a data folder of this test's own."""
    monkeypatch.setenv("POPMODELS_DATA", str(tmp_path / "data"))
    return store_path()


@pytest.fixture
def command(store):
    """Runs `popdash data ...` and returns its exit code."""

    def run(*words):
        parser = argparse.ArgumentParser()
        data.add_parser(parser.add_subparsers())
        arguments = parser.parse_args(["data", *map(str, words)])
        return arguments.run(arguments)

    return run


@pytest.fixture(scope="session")
def two_countries(reference):
    """Each bulk file's rows for Namibia and South Korea, as text."""
    tables = {}
    for name in FILES:
        rows = pd.read_csv(reference / "un-bulk" / name, dtype=str, keep_default_na=False)
        tables[name] = rows[rows["ISO3_code"].isin(["NAM", "KOR"])]
    return tables


@pytest.fixture
def bulk(two_countries, tmp_path):
    """Writes those files, each passed through `change(name, rows)`, and returns their folder."""

    def write(change=lambda name, rows: rows):
        folder = tmp_path / "bulk"
        folder.mkdir(exist_ok=True)
        for name, rows in two_countries.items():
            text = change(name, rows).to_csv(index=False).encode("utf-8-sig")
            # Two gzip members, parted in the middle of a line.
            members = [gzip.compress(part, 1) for part in (text[:5001], text[5001:])]
            (folder / name).write_bytes(b"".join(members))
        return folder

    return write
