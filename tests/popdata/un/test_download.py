"""Every request here goes to a server of the test's own on 127.0.0.1."""

import random
import threading
import zlib
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

import popdata
from popdata.un.download import Patience, download
from popdata.un.files import FILES, BulkError

FIRST = next(iter(FILES))
BRISK = Patience(timeout=5, attempts=3, pause=0)


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        server = self.server
        name = self.path.removeprefix("/files/")
        server.requests.append((name, self.headers["Range"]))
        fault = server.faults.pop(0) if server.faults else server.always
        if isinstance(fault, int):
            self.send_error(fault)
            return
        content = server.files[name]
        tag = f'"{zlib.crc32(content)}"'
        start = 0
        if server.resumes and self.headers["Range"] and self.headers["If-Range"] in (None, tag):
            start = int(self.headers["Range"].removeprefix("bytes=").rstrip("-"))
        if start >= len(content):
            self.send_error(416)
            return
        self.send_response(206 if start else 200)
        if start:
            self.send_header("Content-Range", f"bytes {start}-{len(content) - 1}/{len(content)}")
        self.send_header("Content-Length", str(len(content) - start))
        self.send_header("Content-Encoding", "gzip")
        self.send_header("ETag", tag)
        self.end_headers()
        self.wfile.write(content[start : start + 3000] if fault else content[start:])
        if fault == "stall":
            server.finished.wait(5)

    def log_message(self, *args):
        pass


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.url = f"http://127.0.0.1:{server.server_port}/files"
        server.files = {name: random.Random(name).randbytes(20_000) for name in FILES}
        server.requests, server.faults, server.always, server.resumes = [], [], None, True
        server.finished = threading.Event()
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        yield server
        server.finished.set()
        server.shutdown()


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir()}


def test_it_resumes_for_as_long_as_each_attempt_gets_further(server, tmp_path):
    server.always = "drop"
    download(server.url, tmp_path, BRISK)
    assert contents(tmp_path) == server.files
    ranges = [wanted for name, wanted in server.requests if name == FIRST]
    assert ranges == [None, *(f"bytes={start}-" for start in range(3000, 20_000, 3000))]


def test_a_stall_times_out_and_a_busy_server_is_asked_again(server, tmp_path):
    server.faults = ["stall", 503, 429]
    download(server.url, tmp_path, Patience(timeout=0.5, attempts=4, pause=0))
    assert contents(tmp_path) == server.files
    assert server.requests[3] == (FIRST, "bytes=3000-")


def test_a_server_that_cannot_resume_starts_over_but_not_for_ever(server, tmp_path):
    server.resumes, server.always = False, "drop"
    with pytest.raises(BulkError, match="failed 3 times in a row"):
        download(server.url, tmp_path, BRISK)
    server.always = None
    download(server.url, tmp_path, BRISK)
    assert contents(tmp_path) == server.files


@pytest.mark.parametrize("replaced", [False, True])
def test_a_later_run_resumes_unless_the_file_was_replaced(server, tmp_path, replaced):
    server.faults = [None, "drop", 500, 500, 500]
    with pytest.raises(BulkError, match="answered 500"):
        download(server.url, tmp_path, BRISK)
    second = list(FILES)[1]
    assert (tmp_path / FIRST).exists() and not (tmp_path / second).exists()
    if replaced:
        server.files[second] = server.files[second][::-1]
    server.requests.clear()
    download(server.url, tmp_path, BRISK)
    assert server.requests[0] == (second, "bytes=3000-")
    assert contents(tmp_path) == server.files


def test_a_part_longer_than_the_file_is_thrown_away(server, tmp_path):
    (tmp_path / f"{FIRST}.part").write_bytes(bytes(30_000))
    download(server.url, tmp_path, BRISK)
    assert contents(tmp_path) == server.files


def test_a_missing_file_is_not_asked_for_twice(server, command, capsys, store):
    server.always = 404
    assert command("download", "--base-url", server.url) == 1
    assert f"{FIRST} cannot be fetched: the server answered 404" in capsys.readouterr().err
    assert len(server.requests) == 1 and not store.exists()


def test_the_command_builds_the_store_and_fetches_a_corrupt_file_again(
    server, bulk, command, store, capsys, monkeypatch
):
    monkeypatch.setattr("popdata.un.download.time.sleep", lambda seconds: None)
    whole = contents(bulk())
    server.files = whole | {FIRST: whole[FIRST][:-100]}
    server.faults = ["drop", None, "drop"]
    assert command("download", "--base-url", server.url) == 1
    assert not store.exists()

    server.files = whole
    server.requests.clear()
    assert command("download", "--base-url", server.url) == 0
    assert server.requests == [(FIRST, None)]
    assert list(store.parent.iterdir()) == [store]
    assert "100%" in capsys.readouterr().err
    assert popdata.load("NAM").status(1987) == "estimate"
