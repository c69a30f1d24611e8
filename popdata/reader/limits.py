"""How much the reader takes on. Each limit is checked before the work that it bounds."""

from popdata.reader.dialogue import ReadError

MAX_BYTES = 20 * 2**20
MAX_ROWS = 500_000
MAX_UNPACKED_BYTES = 200 * 2**20

# These keep oddly shaped files within the same time and memory as ordinary ones.
MAX_COLUMNS = 5_000
MAX_CELLS = 10_000_000
MAX_WORKBOOK_CELLS = 2_500_000
MAX_SHEETS = 200
MAX_LABELS = 20_000
MAX_FIGURES = 500_000


def at_most(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise ReadError(
            f"The file is over the limit of {limit:,} {what}. Keep only the part that you need."
        )


def megabytes_at_most(size: int, limit: int, when: str = "") -> None:
    at_most(-(-size // 2**20), limit // 2**20, f"MB {when}".strip())
