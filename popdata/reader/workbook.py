"""An xlsx workbook to cells."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from popdata.reader import limits
from popdata.reader.dialogue import ReadError
from popdata.reader.grid import Grid

_CHUNK = 2**22
_DAMAGED = "The workbook is damaged or has a password. Save it again as xlsx or CSV."


class Workbook:
    """Sheets are parsed when they are asked for."""

    def __init__(self, content: bytes) -> None:
        try:
            _check_size(content)
        except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OSError, UnicodeError):
            raise ReadError(_DAMAGED) from None
        with _as_read_error():
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        self.names = [
            sheet.name
            for sheet in self._book.sheets_metadata
            if sheet.typ == SheetTypeEnum.WorkSheet and sheet.visible == SheetVisibleEnum.Visible
        ]
        limits.at_most(len(self.names), limits.MAX_SHEETS, "sheets")
        if not self.names:
            raise ReadError("The workbook has no visible sheet.")

    def grid(self, name: str) -> Grid:
        with _as_read_error():
            sheet = self._book.get_sheet_by_name(name)
        last_row, last_column = sheet.end or (0, 0)
        limits.at_most(last_row + 1, limits.MAX_ROWS, "rows")
        limits.at_most((last_row + 1) * (last_column + 1), limits.MAX_CELLS, "cells")
        with _as_read_error():
            rows = sheet.to_python(skip_empty_area=False) if sheet.end else []
        return Grid.of(rows, sheet="".join(filter(str.isprintable, name[:60])))


@contextmanager
def _as_read_error() -> Iterator[None]:
    try:
        yield
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # A panic in calamine's Rust is not an Exception.
        raise ReadError(_DAMAGED) from None


def _check_size(content: bytes) -> None:
    """Count before parsing, because calamine fills the whole rectangle around a sheet's cells."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = archive.infolist()
        limits.at_most(len(members), 50 * limits.MAX_SHEETS, "parts in a workbook")
        unpacked = sum(member.file_size for member in members)
        limits.megabytes_at_most(unpacked, limits.MAX_UNPACKED_BYTES, "when unpacked")
        if "xl/workbook.xml" not in archive.namelist():
            raise ReadError(
                "This is a zip archive but not an xlsx workbook. "
                "Unpack it, or save the table as xlsx or CSV."
            )
        rows = cells = 0
        for member in members:
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise ReadError(_DAMAGED)
            extent = _Extent()
            # Reading to the end also shows, by the checksum, that the stated size is true.
            with archive.open(member) as part:
                tail = b""
                while chunk := part.read(_CHUNK):
                    extent.add(tail + chunk, len(tail))
                    tail = chunk[-40:]
                    limits.at_most(rows + extent.rows, limits.MAX_ROWS, "rows")
            rows, cells = rows + extent.rows, cells + extent.cells
            extent.check()
        limits.at_most(cells, limits.MAX_WORKBOOK_CELLS, "cells in a workbook")


class _Extent:
    """How many rows and cells a part has, and how far its cells reach, to a power of ten or 26."""

    def __init__(self) -> None:
        self.rows = self.cells = 0
        self._letters, self._digits = 1, 1
        self._prefix: bytes | None = None

    def add(self, xml: bytes, seen: int) -> None:
        """`xml` repeats the last `seen` bytes, so that nothing is cut in two."""
        if self._prefix is None:
            match = re.search(rb"<(\w{1,20}:)?sheetData", xml)
            if not match:
                return
            self._prefix = match[1] or b""
        row, cell = b"</" + self._prefix + b"row>", b"</" + self._prefix + b"c>"
        self.rows += xml.count(row) - xml[:seen].count(row)
        self.cells += xml.count(cell) - xml[:seen].count(cell)
        while self._letters < 4 and self._digits < 8:
            further = rb"r=.(?:[A-Za-z]{%d}|[A-Za-z]+\d{%d})[^<>]{0,80}[^/<>]>" % (
                self._letters + 1,
                self._digits + 1,
            )
            match = re.search(further, xml)
            reference = match and re.match(rb"r=.([A-Za-z]+)(\d*)", match[0])
            if not match or not reference:
                break
            self._letters = max(self._letters, len(reference[1]) if reference[2] else 0)
            self._digits = max(self._digits, len(reference[2]))
            xml = xml[match.end() :]

    def check(self) -> None:
        limits.at_most(10 ** (self._digits - 1), limits.MAX_ROWS, "rows")
        limits.at_most(26 ** (self._letters - 1), limits.MAX_COLUMNS, "columns")
