"""`popdash data`: bring in the UN's full data set, and see which data are in use."""

import argparse
import contextlib
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

from popdata.catalogue import active_source
from popdata.un.download import Patience, download
from popdata.un.files import BASE_URL, FILES, BulkError
from popdata.un.importer import import_folder
from popdata.un.store import Store, StoreError, store_path


def add_parser(subparsers: "argparse._SubParsersAction[argparse.ArgumentParser]") -> None:
    parser = subparsers.add_parser(
        "data",
        help="download or import the UN's full data set",
        description="Build a store of the UN's World Population Prospects 2024, which the app then "
        "prefers. It goes in the folder that POPMODELS_DATA names, or else in your data folder.",
    )
    actions = parser.add_subparsers(required=True, metavar="ACTION")

    fetch = actions.add_parser("download", help="fetch the UN's bulk files and import them")
    fetch.add_argument(
        "--base-url", default=BASE_URL, metavar="URL", help="a mirror to use in place of the UN"
    )
    fetch.set_defaults(run=partial(_report_errors, _download))

    read = actions.add_parser("import", help="import bulk files that are already on disk")
    read.add_argument("folder", type=Path, metavar="FOLDER")
    read.set_defaults(run=partial(_report_errors, lambda arguments: _import(arguments.folder)))

    status = actions.add_parser("status", help="name the data in use, and check the store")
    status.set_defaults(run=partial(_report_errors, _status))


def _report_errors(
    action: Callable[[argparse.Namespace], None], arguments: argparse.Namespace
) -> int:
    try:
        action(arguments)
    except (BulkError, OSError) as error:
        print(f"popdash data: {error}. The data in use have not changed.", file=sys.stderr)
        return 1
    except StoreError as error:
        print(f"popdash data: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("popdash data: stopped.", file=sys.stderr)
        return 130
    return 0


def _download(arguments: argparse.Namespace) -> None:
    folder = store_path().parent / "downloads"
    download(arguments.base_url, folder, Patience(), progress=True)
    try:
        _import(folder)
    except BulkError as error:
        # Otherwise every later run would find the same bad file, and never fetch it again.
        _delete(folder, error.suspects)
        raise
    _delete(folder, tuple(FILES))


def _delete(folder: Path, names: tuple[str, ...]) -> None:
    for name in names:
        (folder / name).unlink(missing_ok=True)
    with contextlib.suppress(OSError):
        folder.rmdir()


def _import(folder: Path) -> None:
    imported = import_folder(folder, store_path(), progress=True)
    for reason in imported.left_out:
        print(f"Left out: {reason}.", file=sys.stderr)
    print(f"Store: {imported.store.path}\n{active_source().description}")


def _status(_: argparse.Namespace) -> None:
    path = store_path()
    print(f"Store: {path}{'' if path.exists() else ' (not built)'}")
    if path.exists():
        Store(path).check()
    print(active_source().description)
