"""The server's half of the conversation with a page; assets/page.js is the other.

A page asks in four lanes, each a Dash callback with its own gate, so that a slow answer never
holds up a drag: `main` is the main chart alone, `all` follows when the drag pauses, `slow` is
the parts marked so, and `task` is a button or a CSV.
"""

from dataclasses import asdict
from functools import partial
from typing import Any

from dash import Dash, Input, Output
from pydantic import BaseModel, ValidationError
from werkzeug.exceptions import BadRequest

from popdash import export, wire
from popdash.page import Block, Chart, Page, all_pages
from popdash.scenario import Scenario, ScenarioError
from popdash.view import Change, Figure, File, Summary, Table

LANES = ("main", "all", "slow", "task")


class Request(BaseModel):
    page: str
    query: dict[str, str]
    tables: str | None = None
    button: int | None = None
    csv: str | None = None


def register(app: Dash) -> None:
    for lane in LANES:
        app.callback(
            Output(f"reply-{lane}", "data"), Input(f"ask-{lane}", "data"), prevent_initial_call=True
        )(partial(_encoded_reply, lane))


def warm_up() -> None:
    """Answers each page's opening view once, so that no first visitor waits for a cache."""
    for page in all_pages().values():
        if isinstance(page, Page):
            for lane in ("all", "slow"):
                reply(lane, {"page": page.name, "query": {}})


def _encoded_reply(lane: str, asked: object) -> str:
    # As text, Dash neither converts the arrays on this side nor searches them on the other.
    return export.to_json(reply(lane, asked)).decode()


def reply(lane: str, asked: object) -> wire.Json:
    try:
        request = Request.model_validate(asked)
    except ValidationError:
        raise BadRequest("This is not a request that a page makes.") from None
    page = all_pages().get(request.page)
    if not isinstance(page, Page):
        raise BadRequest("There is no such page.")
    scenario, result, problems = _answer_with_defaults(page, request, draft=lane == "main")
    summary = page.summary(result)
    if lane == "task":
        return _task(page, request, result, summary)
    parts = [part for part in page.parts.values() if part.slow == (lane == "slow")]
    if lane == "main":
        parts = [page.main]
    return {
        "summary": wire.summary(page.name, scenario, summary),
        "problems": [{"field": problem.field, "error": str(problem)} for problem in problems],
        "parts": {part.name: _part(part, result, frames=lane != "main") for part in parts},
    }


def _answer_with_defaults(
    page: Page[Scenario, Any], request: Request, *, draft: bool
) -> tuple[Scenario, Any, list[ScenarioError]]:
    """Each value that cannot be used gives a message and goes back to its default."""
    query = dict(request.query)
    problems: list[ScenarioError] = []
    while True:
        try:
            return *page.answer(query, request.tables, draft=draft), problems
        except ScenarioError as problem:
            if not query:
                raise
            problems.append(problem)
            if query.pop(problem.field, None) is None:
                # No one value is at fault: keep the country if it is not that.
                keep_country = "country" in query and len(query) > 1
                query = {"country": query["country"]} if keep_country else {}


def _part(part: Chart[Any] | Block[Any], result: object, *, frames: bool) -> wire.Json | None:
    shown = part.make(result)
    if isinstance(shown, Figure):
        wanted = frames and isinstance(part, Chart) and part.frames
        return wire.figure(shown, wanted(result) if wanted else None)
    return wire.block(shown) if shown else None


def _task(page: Page[Any, Any], request: Request, result: object, summary: Summary) -> wire.Json:
    outcome: Change | File
    if request.button in range(len(page.buttons)):
        act = page.buttons[request.button or 0].act
        try:
            outcome = act if isinstance(act, Change) else act(result)
        except ScenarioError as problem:
            outcome = Change({}, str(problem))
    else:
        shown = page.parts[request.csv].make(result) if request.csv in page.parts else None
        table = export.numbers_of(shown) if isinstance(shown, Figure) else shown
        if not isinstance(table, Table):
            raise BadRequest("There is no such button, chart or table.")
        outcome = File(f"{table.title}.csv", export.to_csv(table))
    if isinstance(outcome, Change):
        return {"change": asdict(outcome)}
    stem, _, extension = outcome.name.rpartition(".")
    subject = "" if summary.subject in stem else summary.subject
    name = f"{export.slug(page.name, subject, stem)}.{extension}"
    return {"file": {"name": name, "content": outcome.content}}
