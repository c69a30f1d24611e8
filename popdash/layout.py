"""The frame around every page, and the arrangement of a page with a scenario."""

from functools import lru_cache
from typing import Any

from dash import dcc, get_relative_path, html
from dash.development.base_component import Component

from popdash import controls
from popdash.components import Start, Static, attributes
from popdash.page import Block, Chart, Page, PlainPage, Section, all_pages
from popdash.replies import LANES
from popdata.catalogue import active_source
from popdata.source import Source


def shell() -> Component:
    """What is there before the route is known."""
    stores = [dcc.Store(id=f"{way}-{lane}") for lane in LANES for way in ("ask", "reply")]
    offline = html.Div(
        "The server is not answering. The chart shows the last result; trying again…",
        id="offline",
        role="alert",
        hidden=True,
    )
    return html.Div([dcc.Location(id="location"), offline, html.Div(id="content"), *stores])


def equations(*lines: str) -> Component:
    """Mathematics for a `Section`, one equation a line, in plain Unicode."""
    return html.Pre("\n".join(lines), className="equations", tabIndex=0)


def points(*items: str) -> Component:
    """A bulleted list for a `Section`."""
    return html.Ul([html.Li(item) for item in items])


def link(name: str, children: Any, **more: Any) -> Component:
    """A link to another page, which takes the country along."""
    return html.A(
        children, href=get_relative_path(f"/{name}"), **attributes(data_keeps_country=""), **more
    )


def content(name: str) -> list[Component]:
    """Everything on the page called `name`, or the not-found page."""
    return _content(name if name in all_pages() else None, active_source())


@lru_cache(maxsize=16)
def _content(name: str | None, source: Source) -> list[Component]:
    page = None if name is None else all_pages()[name]
    if isinstance(page, PlainPage):
        main: Component = html.Main(page.layout())
    else:
        main = Static(html.Main(_workbench(page) if page else _not_found()))
    return [
        Static(_header(name)),
        main,
        html.Footer(f"{source.description}. Code under the MIT licence."),
        Start(_description(page) if isinstance(page, Page) else {}),
    ]


def finding(question: str) -> Component:
    """The page's question, and room for its sentence and stats."""
    sentence = html.P(id="sentence", **attributes(aria_live="polite"))
    return html.Div([html.H1(question), sentence, html.Dl(id="stats")], className="finding")


def directory() -> Component:
    """Every page, with the question it answers."""
    cards = [
        link(page.name, [html.Strong(page.title), html.Span(page.question)])
        for page in all_pages().values()
        if page.name
    ]
    return html.Nav(cards, className="directory", **attributes(aria_label="What each page answers"))


def _header(current: str | None) -> Component:
    links = [
        link(name, page.title, **attributes(aria_current="page" if name == current else "false"))
        for name, page in all_pages().items()
        if name
    ]
    navigation = html.Nav(links, **attributes(aria_label="Pages"))
    return html.Header([link("", "popmodels", className="brand"), navigation])


def _not_found() -> list[Component]:
    return [html.H1("Page not found"), html.P("Nothing is at this address. Try:"), directory()]


def _description(page: Page[Any, Any]) -> dict[str, object]:
    fields = {
        name: {"kind": control.kind, "resets": control.resets, "rescales": control.rescales}
        for name, control in page.controls.items()
    }
    slow = any(part.slow for part in page.parts.values())
    return {"name": page.name, "fields": fields, "slow": slow}


def _workbench(page: Page[Any, Any]) -> list[Component]:
    notes = html.Div(id="notes", role="note", tabIndex=0)
    stage = [_card(page.main), *controls.players(page), notes]
    top = [
        finding(page.question),
        html.Div(stage, className="stage"),
        controls.panel(page) if page.name else controls.panel(page, directory()),
    ]
    return [
        html.Div(id="problems", role="alert"),
        html.Div(top, className="workbench"),
        *map(_section, page.sections),
    ]


def _section(section: Section[Any]) -> Component:
    items = html.Div([_item(item) for item in section.items], className="cards")
    if section.folded:
        return html.Details([html.Summary(section.title), items], className="section")
    return html.Section([html.H2(section.title), items], className="section")


def _item(item: Chart[Any] | Block[Any] | str | Component) -> Component:
    if isinstance(item, Chart | Block):
        return _card(item)
    return html.P(item) if isinstance(item, str) else item


def _card(part: Chart[Any] | Block[Any]) -> Component:
    """Empty until the first reply fills it."""
    kind = "chart" if isinstance(part, Chart) else "block"
    named = attributes(**{f"data_{kind}": part.name})
    return html.Div(className="card wide" if part.wide else "card", **named)
