"""Fetching the bulk files over a connection that may stall or drop."""

import re
import time
from dataclasses import dataclass
from http import HTTPStatus
from pathlib import Path

import requests
import urllib3
from tqdm import tqdm

from popdata.un.files import FILES, BulkError

_BLOCK = 1 << 16
_WORTH_RETRYING = {408, 429, 500, 502, 503, 504}


@dataclass(frozen=True)
class Patience:
    timeout: float = 30.0
    """Seconds to wait for a connection, or for the next bytes."""
    attempts: int = 6
    """In a row that get no further. An attempt that does starts the count again."""
    pause: float = 1.0
    """Seconds before the second attempt; each later pause is twice as long."""


class _TryAgainError(Exception):
    pass


def download(base_url: str, folder: Path, patience: Patience, *, progress: bool = False) -> None:
    """Fetch each file that `folder` lacks. A file gets its name only once it is all there."""
    folder.mkdir(parents=True, exist_ok=True)
    with requests.Session() as session:
        for name in FILES:
            if not (folder / name).exists():
                url = f"{base_url.rstrip('/')}/{name}"
                _Transfer(session, url, folder / name, patience, progress).run()


@dataclass
class _Transfer:
    session: requests.Session
    url: str
    target: Path
    patience: Patience
    progress: bool

    def __post_init__(self) -> None:
        self.part = self.target.with_name(self.target.name + ".part")
        # The server's ETag or date for the bytes in `part`, so that two editions are never joined.
        self.edition = self.target.with_name(self.target.name + ".edition")

    def run(self) -> None:
        furthest, failures = self._received(), 0
        label = self.target.name.removeprefix("WPP2024_").removesuffix(".csv.gz")
        with tqdm(desc=label, unit="B", unit_scale=True, disable=not self.progress) as self.bar:
            while (trouble := self._attempt()) is not None:
                failures = 0 if self._received() > furthest else failures + 1
                furthest = max(furthest, self._received())
                if failures >= self.patience.attempts:
                    raise BulkError(
                        f"{self.url} failed {failures} times in a row: {trouble}. "
                        "What has arrived is kept, so the same command will resume"
                    )
                time.sleep(self.patience.pause * 2 ** (failures - 1))
        self.part.replace(self.target)
        self.edition.unlink(missing_ok=True)

    def _received(self) -> int:
        return self.part.stat().st_size if self.part.exists() else 0

    def _attempt(self) -> str | None:
        """What went wrong, if another attempt might mend it."""
        headers = {"Accept-Encoding": "identity"}
        if self._received():
            headers["Range"] = f"bytes={self._received()}-"
            if self.edition.exists() and (edition := self.edition.read_text("latin-1")):
                headers["If-Range"] = edition
        try:
            with self.session.get(
                self.url, headers=headers, stream=True, timeout=self.patience.timeout
            ) as response:
                self._receive(response)
        except _TryAgainError as error:
            return str(error)
        except (requests.Timeout, urllib3.exceptions.TimeoutError):
            return f"nothing came for {self.patience.timeout:g} seconds"
        except requests.exceptions.SSLError as error:
            return f"no secure connection could be made ({error})"
        except (requests.ConnectionError, urllib3.exceptions.HTTPError):
            return "the connection could not be made, or was dropped"
        except requests.RequestException as error:
            raise BulkError(f"{self.url} cannot be fetched: {error}") from error
        return None

    def _receive(self, response: requests.Response) -> None:
        start, size = self._span(response)
        self.bar.total, self.bar.n = size, start
        self.bar.refresh()
        with self.part.open("ab" if start else "wb") as file:
            if not start:
                tag = response.headers.get("ETag", "W/")
                # If-Range takes no weak tag.
                edition = response.headers.get("Last-Modified", "") if tag[:2] == "W/" else tag
                self.edition.write_text(edition, "latin-1")
            # Undecoded, since a server may call a .gz file's own packing a content encoding.
            while block := response.raw.read1(_BLOCK, decode_content=False):
                file.write(block)
                self.bar.update(len(block))
        if size is not None and self._received() < size:
            raise _TryAgainError("the connection was dropped")

    def _span(self, response: requests.Response) -> tuple[int, int | None]:
        """Where in the file this response starts, and the size of the whole file if it says."""
        status = response.status_code
        if status == HTTPStatus.OK:
            length = response.headers.get("Content-Length", "")
            return 0, int(length) if length.isdecimal() else None
        if status in (HTTPStatus.PARTIAL_CONTENT, HTTPStatus.REQUESTED_RANGE_NOT_SATISFIABLE):
            span = re.fullmatch(r"bytes (\d+)-\d+/(\d+)", response.headers.get("Content-Range", ""))
            if span and int(span[1]) == self._received():
                return int(span[1]), int(span[2])
            self.part.unlink(missing_ok=True)
            raise _TryAgainError("the server would not resume")
        answer = f"the server answered {status} {response.reason}"
        if status in _WORTH_RETRYING:
            raise _TryAgainError(answer)
        raise BulkError(f"{self.url} cannot be fetched: {answer}")
