"""Serving the app and using it in Chromium, for the browser tests and the benchmark."""

import os
import shutil
import socket
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl, urlsplit

import requests
from playwright.sync_api import Browser, Locator, Page, Playwright

ROOT = Path(__file__).resolve().parents[1]
SERVE = (sys.executable, "-m", "gunicorn", "--config", "python:popdash.gunicorn_config")

DRAGS = {
    "patm": ("r", 0.12),
    "pyramids": ("tfr", 5.0),
    "leslie": ("tfr", 5.0),
    "stochastic": ("tfr", 4.0),
    "rates": ("tfr", 2.8),
    "compare": ("start", 2020),
}
"""For each model page, its main slider and a value to drag it to."""


def callback_body(lane: str, request: object) -> dict[str, Any]:
    """What Dash's renderer posts when a page asks in `lane`."""
    return {
        "output": f"reply-{lane}.data",
        "outputs": {"id": f"reply-{lane}", "property": "data"},
        "inputs": [{"id": f"ask-{lane}", "property": "data", "value": request}],
        "changedPropIds": [f"ask-{lane}.data"],
    }


@dataclass(frozen=True)
class Server:
    url: str
    process: "subprocess.Popen[bytes]"


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


@contextmanager
def serving(
    command: Sequence[str] = SERVE,
    *,
    port: int = 0,
    cwd: Path = ROOT,
    under: str = "",
    **environment: str,
) -> Iterator[Server]:
    """Runs `command` with PORT set, from when /healthz answers until the block ends."""
    port = port or free_port()
    settings = {**os.environ, "PORT": str(port), "POPDASH_HOST": "127.0.0.1", **environment}
    process = subprocess.Popen(command, cwd=cwd, env=settings, start_new_session=True)
    server = Server(f"http://127.0.0.1:{port}{under}", process)
    try:
        deadline = time.monotonic() + 90
        while not _answers(server.url):
            if process.poll() is not None or time.monotonic() > deadline:
                raise RuntimeError(f"the server did not start: {' '.join(command)}")
            time.sleep(0.1)
        yield server
    finally:
        process.terminate()
        process.wait(timeout=30)


def _answers(url: str) -> bool:
    try:
        return requests.get(f"{url}/healthz", timeout=5).ok
    except requests.RequestException:
        return False


def chromium_on_path() -> str | None:
    names = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable")
    return next(filter(None, map(shutil.which, names)), None)


def launch(playwright: Playwright) -> Browser:
    """The Chromium on PATH, or else Playwright's own."""
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
    # The address bar's pop-ups cost over a second of processor time in each new window. The flag
    # replaces Playwright's own list, so the features that use the network are named again.
    unused = (
        "WebUIOmniboxPopup,WebUIOmniboxAimPopup,PreloadTopChromeWebUI,MediaRouter,"
        "DialMediaRouteProvider,GlobalMediaControls,Translate,OptimizationHints,HttpsUpgrades,"
        "NetworkTimeServiceQuerying,PreconnectToSearch,AimEnabled,LensOverlay,PaintHolding,"
        "ThirdPartyStoragePartitioning"
    )
    flags = [*quiet, f"--disable-features={unused}"]
    return playwright.chromium.launch(executable_path=chromium_on_path(), args=flags)


class Visitor:
    """One browser window, used as a person would."""

    MAIN = '[data-chart="main"] .js-plotly-plot'

    def __init__(self, page: Page, url: str) -> None:
        self.page, self.url = page, url
        self.errors: list[str] = []
        page.on("pageerror", lambda error: self.errors.append(str(error)))
        page.on("console", lambda line: self.errors.extend([line.text] * (line.type == "error")))

    def open(self, path: str) -> None:
        self.page.goto(self.url + path)
        self.settle()

    def settle(self) -> None:
        """Waits until the page shows the answer to its query."""
        self.page.wait_for_selector(self.MAIN)
        self.page.wait_for_selector("body:not(.working):not(:has(button.busy))")
        self.page.evaluate("new Promise(done => setTimeout(() => requestAnimationFrame(done), 30))")

    @property
    def query(self) -> dict[str, str]:
        return dict(parse_qsl(urlsplit(self.page.evaluate("location.href")).query))

    @property
    def sentence(self) -> str:
        return self.page.inner_text("#sentence")

    def traces(self, chart: str = "main") -> list[dict[str, Any]]:
        plot = self.page.locator(f'[data-chart="{chart}"] .js-plotly-plot')
        return list(plot.evaluate("plot => plot.data"))

    def control(self, field: str, kind: str = "number") -> Locator:
        """The box of a field, or with `kind="range"` its slider, with its fold opened."""
        found = self.page.locator(f'[data-control="{field}"] [type={kind}]')
        found.first.evaluate("input => input.closest('details')?.setAttribute('open', '')")
        return found

    def type(self, field: str, text: str) -> None:
        box = self.control(field)
        box.select_text()
        box.press_sequentially(text)
        box.press("Enter")
        self.settle()

    def press(self, label: str) -> None:
        button = self.page.locator("button").and_(self.page.get_by_text(label, exact=True))
        button.evaluate("button => button.closest('details')?.setAttribute('open', '')")
        button.click()
        self.settle()

    def pick(self, name: str, field: str = "country") -> None:
        self.page.click(f'[data-control="{field}"] button')
        self.page.get_by_placeholder("Search").fill(name)
        self.page.get_by_role("option", name=name, exact=True).click()
        self.page.wait_for_url(f"**{field}=*")
        self.settle()

    def save(self, kind: str, chart: str = "main") -> tuple[str, bytes]:
        """The name and content of a chart's export: "PNG", "PNG 3×", "SVG" or "CSV"."""
        card = self.page.locator(f'[data-chart="{chart}"], [data-block="{chart}"]')
        with self.page.expect_download() as download:
            card.get_by_text(kind, exact=True).click()
        return download.value.suggested_filename, Path(download.value.path()).read_bytes()

    def slow_network(self, round_trip_ms: int) -> None:
        session = self.page.context.new_cdp_session(self.page)
        session.send("Network.enable")
        unlimited = {"offline": False, "downloadThroughput": -1, "uploadThroughput": -1}
        session.send("Network.emulateNetworkConditions", {**unlimited, "latency": round_trip_ms})

    def drag(self, field: str, to: float, seconds: float = 0.5) -> int:
        """Drags a slider steadily to a value and keeps the button down. Counts the redraws."""
        slider = self.control(field, "range")
        slider.scroll_into_view_if_needed()
        box = slider.bounding_box()
        if box is None:
            raise RuntimeError(f"the slider of {field} is not on the screen")
        low, high, value = slider.evaluate("s => [+s.min, +s.max, +s.value]")
        thumb, y = 16, box["y"] + box["height"] / 2
        start, end = (
            box["x"] + thumb / 2 + (at - low) / (high - low) * (box["width"] - thumb)
            for at in (value, to)
        )
        self.page.locator(self.MAIN).evaluate(
            """plot => {
                if (plot.redraws === undefined) plot.on('plotly_afterplot', () => plot.redraws++);
                plot.redraws = 0;
            }"""
        )
        self.page.mouse.move(start, y)
        self.page.mouse.down()
        began = time.monotonic()
        while (share := (time.monotonic() - began) / seconds) < 1:
            self.page.mouse.move(start + share * (end - start), y)
            time.sleep(0.008)
        redraws = self.page.locator(self.MAIN).evaluate("plot => plot.redraws")
        self.page.mouse.move(end, y)
        return int(redraws)

    def release(self) -> None:
        self.page.mouse.up()
        self.settle()
