"""The server under gunicorn on loopback: one drag, a whole class, and every country."""

import json
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from http.client import HTTPConnection, HTTPException
from pathlib import Path
from urllib.parse import urlsplit

import numpy as np

import popdata
from popdash.page import Page, all_pages
from tools.benchmarks import Measure
from tools.driving import DRAGS, Server, callback_body, serving

VISITORS, STEPS_A_SECOND, SECONDS = 30, 3, 15


def _connect(url: str) -> closing[HTTPConnection]:
    """The plainest client, since it shares the cores with the server."""
    return closing(HTTPConnection(urlsplit(url).netloc, timeout=60))


def _ask(
    web: HTTPConnection, lane: str, name: str, query: dict[str, str], **more: int
) -> tuple[float, int]:
    """Milliseconds and compressed bytes of one request, as a page makes it."""
    body = json.dumps(callback_body(lane, {"page": name, "query": query, **more})).encode()
    headers = {"Content-Type": "application/json", "Accept-Encoding": "gzip, br"}
    start = time.perf_counter()
    web.request("POST", "/_dash-update-component", body, headers)
    answer = web.getresponse()
    size = len(answer.read())
    if answer.status != 200:
        raise HTTPException(f"/{name} answered {answer.status} to {query}")
    return 1000 * (time.perf_counter() - start), size


def _drag(name: str, count: int, rng: np.random.Generator) -> list[dict[str, str]]:
    """Queries with values that differ, so that no cache of results can answer them."""
    field, end = DRAGS[name]
    page = all_pages()[name]
    whole = isinstance(page, Page) and page.controls[field].step == 1
    values = end * rng.uniform(0.98 if whole else 0.6, 1, count)
    return [{field: f"{value:.0f}" if whole else f"{value:.5f}"} for value in values]


def _one_drag(url: str, name: str) -> list[Measure]:
    with _connect(url) as web:
        queries = _drag(name, 220, np.random.default_rng(0))
        times, sizes = np.array([_ask(web, "main", name, query) for query in queries][20:]).T
    limit = 60 if name == "stochastic" else 15
    return [
        Measure(f"/{name}: server time a step, p95", float(np.percentile(times, 95)), "ms", limit),
        Measure(f"/{name}: bytes a step", sizes.max() / 1000, "kB", 15),
    ]


def _class(url: str, label: str, names: list[str]) -> list[Measure]:
    """Each visitor keeps to a timetable, and a late answer counts from when it was due."""
    began = time.perf_counter() + 0.5

    def visit(number: int) -> list[float]:
        rng, name, times = np.random.default_rng(number), names[number % len(names)], []
        offset = rng.uniform()
        with _connect(url) as web:
            for step, query in enumerate(_drag(name, STEPS_A_SECOND * SECONDS, rng)):
                due = began + (step + offset) / STEPS_A_SECOND
                time.sleep(max(due - time.perf_counter(), 0))
                try:
                    _ask(web, "main", name, query)
                    times.append(1000 * (time.perf_counter() - due))
                except (OSError, HTTPException):
                    times.append(np.nan)
        return times

    with ThreadPoolExecutor(VISITORS) as pool:
        times = np.array(list(pool.map(visit, range(VISITORS))))
    return [
        Measure(f"30 visitors {label}, p95", float(np.nanpercentile(times, 95)), "ms", 150),
        Measure(f"30 visitors {label}, errors", int(np.isnan(times).sum()), "", 0),
    ]


def _heaviest(url: str) -> Measure:
    """The most work that the limits on the parameters allow."""
    many = {"country": "IND", "runs": "10000", "years": "100", "window": "72", "family": "best"}
    long = {"scheme": "paper", "h": "0.1", "start": "1950", "end": "2200", "pin": "CHN"}
    with _connect(url) as web:
        times = [
            _ask(web, "all", "stochastic", many)[0],
            _ask(web, "all", "stochastic", many | {"model": "iid", "correlated": "1"})[0],
            _ask(web, "all", "pyramids", long)[0],
            _ask(web, "task", "pyramids", long, button=0)[0],
            _ask(web, "all", "patm", {"years": "1000"})[0],
            _ask(web, "all", "compare", {"country": "IND", "start": "1950", "end": "2100"})[0],
        ]
    return Measure("Slowest of the heaviest allowed requests", max(times) / 1000, "s", 5)


def _worker_megabytes(server: Server) -> float:
    """Resident memory, from Linux's /proc."""
    master = server.process.pid
    worker = Path(f"/proc/{master}/task/{master}/children").read_text().split()[0]
    return int(Path(f"/proc/{worker}/statm").read_text().split()[1]) * 4096 / 1e6


def _memory() -> list[Measure]:
    with serving(WEB_CONCURRENCY="1") as server, _connect(server.url) as web:
        sizes = []
        for _ in range(2):
            for country in popdata.countries():
                for name in DRAGS:
                    _ask(web, "all", name, {"country": country.code})
            sizes.append(_worker_megabytes(server))
    return [
        Measure("Worker's memory after every country on every page", sizes[0], "MB", 300),
        Measure("Growth when all are visited again", sizes[1] - sizes[0], "MB"),
    ]


def measure() -> list[Measure]:
    with serving() as server:
        found = [measure for name in DRAGS for measure in _one_drag(server.url, name)]
        found += _class(server.url, "spread over the pages", list(DRAGS))
        found += _class(server.url, "all on /pyramids", ["pyramids"])
        found += _class(server.url, "all on /stochastic", ["stochastic"])
        found.append(_heaviest(server.url))
    return found + _memory()
