"""An xlsx workbook to cells."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from popdata.reader import limits
from popdata.reader.dialogue import ReadError
from popdata.reader.grid import Grid

_CHUNK = 2**20
_LONGEST_REFERENCE = 14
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
        limits.check_time()
        with _as_read_error():
            sheet = self._book.get_sheet_by_name(name)
        limits.check_time()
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
        rows = cells = tags = 0
        for member in members:
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise ReadError(_DAMAGED)
            height = width = 0
            for xml in _pieces(archive, member):
                prefix = re.search(rb"</(\w{1,20}:|)(?:c|row)>", xml[:100_000])
                if prefix:
                    rows += xml.count(b"</" + prefix[1] + b"row>")
                    cells += xml.count(b"</" + prefix[1] + b"c>")
                    limits.at_most(rows, limits.MAX_ROWS, "rows")
                tags += xml.count(b"<")
                if cells <= limits.MAX_WORKBOOK_CELLS and tags <= limits.MAX_XML_TAGS:
                    height, width = map(max, (height, width), _reach(xml))
            limits.at_most(height, limits.MAX_ROWS, "rows")
            limits.at_most(width, limits.MAX_COLUMNS, "columns")
            limits.at_most(height * width, limits.MAX_CELLS, "cells")
        limits.at_most(cells, limits.MAX_WORKBOOK_CELLS, "cells in a workbook")
        limits.at_most(tags, limits.MAX_XML_TAGS, "XML tags in a workbook")


def _pieces(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> Iterator[bytes]:
    """A part, cut between tags. At its end the checksum shows that its stated size was true."""
    with archive.open(member) as part:
        rest = b""
        while chunk := part.read(_CHUNK):
            limits.check_time()
            cut = chunk.rfind(b">") + 1 or len(chunk)
            yield rest + chunk[:cut]
            rest = chunk[cut:]


def _reach(xml: bytes) -> tuple[int, int]:
    """The last row and column named by cells such as <c r="B7">. Empty ones, <c/>, do not count."""
    data = np.frombuffer(xml + b">" * _LONGEST_REFERENCE, dtype=np.uint8)
    equals = np.flatnonzero(data == ord("="))
    starts = equals[(data[equals - 1] == ord("r")) & (data[equals - 2] <= ord(" "))] + 2
    starts = starts[data[starts] >= ord("A")]
    if b"/>" in xml:
        ends = np.flatnonzero(data == ord(">"))
        starts = starts[data[ends[np.searchsorted(ends, starts)] - 1] != ord("/")]
    rows, columns = np.zeros((2, len(starts)), dtype=np.int64)
    going = np.ones(len(starts), dtype=bool)
    for offset in range(_LONGEST_REFERENCE - 2):
        char = data[starts + offset]
        digit, letter = char - np.uint8(ord("0")), (char | 32) - np.uint8(ord("a"))
        going &= (digit < 10) | (letter < 26)
        if not going.any():
            break
        rows = np.where(going & (digit < 10), rows * 10 + digit, rows)
        columns = np.where(going & (letter < 26), columns * 26 + letter + 1, columns)
    return int(rows.max(initial=0)), int(columns[rows > 0].max(initial=0))
