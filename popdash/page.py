"""What a file in pages/ declares. The frame draws it, answers its requests and serves its API."""

import importlib.util
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import Any, Generic, TypeVar

from dash import Dash
from dash.development.base_component import Component

from popdash.scenario import Control, Query, Scenario, ScenarioError
from popdash.view import Change, Figure, File, Frames, Summary, Table, Text
from popdata.paths import bundled

S = TypeVar("S", bound=Scenario)
R = TypeVar("R")


@dataclass(frozen=True)
class Chart(Generic[R]):
    """A place for a figure. It is hidden while `make` gives None."""

    name: str
    make: Callable[[R], Figure | None]
    wide: bool = False
    frames: Callable[[R], Frames | None] | None = None
    slow: bool = False
    """True to ask for it separately, so that the rest of the page does not wait."""


@dataclass(frozen=True)
class Block(Generic[R]):
    """A place for a table or computed prose. It is hidden while `make` gives None."""

    name: str
    make: Callable[[R], Table | Text | None]
    wide: bool = False
    slow: bool = False


@dataclass(frozen=True)
class Section(Generic[R]):
    """Cards under a heading. A string is a paragraph, and a component is shown as it is."""

    title: str
    items: Sequence[Chart[R] | Block[R] | str | Component]
    folded: bool = False


@dataclass(frozen=True)
class Button(Generic[R]):
    """A fixed change to the query, or a function of the result that gives a change or a file."""

    label: str
    act: Change | Callable[[R], Change | File]
    group: str | None = None
    """The fold that holds it, after the fields of that group."""
    primary: bool = False


@dataclass(frozen=True)
class Api(Generic[R]):
    """The twin at /api/v1/NAME."""

    json: Callable[[R], Mapping[str, object]]
    table: Callable[[R], Table]
    keys: Mapping[str, str]
    """What each key of the JSON holds, for the OpenAPI description."""


@dataclass(frozen=True, kw_only=True)
class Listing:
    """A page as the navigation and the home page know it."""

    name: str
    """Its route; empty for the home page."""
    title: str
    question: str
    """What it answers, in a line."""
    order: int


@dataclass(frozen=True, kw_only=True)
class PlainPage(Listing):
    """A page with no scenario, which brings its own layout and callbacks."""

    layout: Callable[[], Component]
    callbacks: Callable[[Dash], None]


@dataclass(frozen=True, kw_only=True)
class Page(Listing, Generic[S, R]):
    """query → `scenario` → `run` → a result → `summary`, `main`, `sections`, `api`."""

    scenario: type[S]
    run: Callable[[S], R]
    summary: Callable[[R], Summary]
    main: Chart[R]
    """Named "main". It is the only chart redrawn during a drag."""
    sections: Sequence[Section[R]] = ()
    buttons: Sequence[Button[R]] = ()
    api: Api[R] | None = None
    draft: Callable[[S], S] = field(default=lambda scenario: scenario)
    """A cheaper scenario that stands in until the drag pauses."""
    only: Sequence[str] = ()
    """The fields to show controls for, if not all of them."""

    @cached_property
    def controls(self) -> dict[str, Control]:
        every = self.scenario.controls()
        return {name: every[name] for name in self.only or every}

    @cached_property
    def parts(self) -> dict[str, Chart[R] | Block[R]]:
        items = [self.main, *(item for section in self.sections for item in section.items)]
        return {item.name: item for item in items if isinstance(item, Chart | Block)}

    def answer(
        self, query: Query, tables: str | None = None, *, draft: bool = False
    ) -> tuple[S, R]:
        """The scenario and its result, or a ScenarioError."""
        scenario = self.scenario.parse(query, tables)
        try:
            return scenario, self.run(self.draft(scenario) if draft else scenario)
        except ScenarioError:
            raise
        except ValueError as refusal:
            # The library refuses what it cannot compute, in words that name the cause.
            raise ScenarioError("query", f"These values cannot be used: {refusal}.") from refusal


AnyPage = Page[Any, Any] | PlainPage


@cache
def all_pages() -> dict[str, AnyPage]:
    """The `PAGE` of every file in pages/, by name, in the order of the navigation."""
    pages: list[AnyPage] = []
    for path in bundled("pages").glob("[!_]*.py"):
        spec = importlib.util.spec_from_file_location(f"pages.{path.stem}", path)
        if spec is None or spec.loader is None:
            raise ImportError(f"cannot load the page {path.name}")
        module = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(module)
        pages.append(module.PAGE)
    return {page.name: page for page in sorted(pages, key=lambda page: page.order)}
