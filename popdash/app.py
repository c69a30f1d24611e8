"""The Dash app: routes, callbacks and the page that loads them."""

import html
import os
from functools import cache
from importlib.metadata import version
from importlib.resources import files
from typing import Any

from dash import ALL, ClientsideFunction, Dash, Input, Output, State
from flask import Flask, Response, request

from popdash import api, hosting, layout, replies
from popdash.page import PlainPage, all_pages
from popdata.paths import bundled

_PLOTLY = f"plotly-{version('plotly')}.min.js"

_INDEX = """<!DOCTYPE html>
<html lang="en">
<head>
{%metas%}
<title>{%title%}</title>
<link rel="icon" href="PREFIXassets/icon.svg">
<script async id="plotly" src="PREFIXPLOTLY"></script>
{%css%}
</head>
<body>
<noscript>The charts need JavaScript. The numbers are at api/v1/openapi.json.</noscript>
{%app_entry%}
{%config%}
{%scripts%}
{%renderer%}
</body>
</html>"""


class _App(Dash):
    """Gives each route its own title, description and status before any script runs."""

    def index(self, *args: Any, **kwargs: Any) -> Response:
        known = request.path.strip("/") in all_pages()
        index = super().index(*args, **kwargs)  # type: ignore[no-untyped-call]
        return Response(index, 200 if known else 404)

    def interpolate_index(self, **parts: Any) -> str:  # type: ignore[override]
        page = all_pages().get(request.path.strip("/"))
        parts["title"] = html.escape(f"{page.title if page else 'Page not found'} · popmodels")
        if page:
            parts["metas"] += f'\n<meta name="description" content="{html.escape(page.question)}">'
        return str(super().interpolate_index(**parts))  # type: ignore[no-untyped-call]


@cache
def create_app() -> Dash:
    """The app, under the path in POPDASH_PREFIX if that is set. Dash allows one a process."""
    prefix = "/" + os.environ.get("POPDASH_PREFIX", "").strip("/")
    prefix = prefix.rstrip("/") + "/"
    server = Flask(__name__, static_folder=None)
    app = _App(
        __name__,
        server=server,  # type: ignore[arg-type]
        assets_folder=str(bundled("assets")),
        routes_pathname_prefix="/",
        requests_pathname_prefix=prefix,
        index_string=_INDEX.replace("PREFIX", prefix).replace("PLOTLY", _PLOTLY),
        suppress_callback_exceptions=True,
        update_title=None,
        use_pages=False,
        shared_storage=None,
        enable_mcp=False,
        hooks={"request_pre": "popdash.gate.leaving", "callback_resolved": "popdash.gate.resolved"},
    )
    app.layout = layout.shell()
    _connect(app)
    server.register_blueprint(api.blueprint)
    server.add_url_rule("/healthz", "healthz", lambda: Response("ok\n", mimetype="text/plain"))
    server.add_url_rule(f"/{_PLOTLY}", "plotly", _plotly)
    hosting.configure(app, prefix)
    # Dash finishes its set-up in the first request, which must not race with a second.
    server.test_client().get("/")
    return app


def _connect(app: Dash) -> None:
    @app.callback(Output("content", "children"), Input("location", "pathname"))
    def route(pathname: object) -> object:
        prefix = app.config.requests_pathname_prefix.rstrip("/")
        return layout.content(str(pathname).removeprefix(prefix).strip("/"))

    app.clientside_callback(
        ClientsideFunction("popdash", "pick"),
        Input({"place": ALL}, "value"),
        State({"place": ALL}, "id"),
        prevent_initial_call=True,
    )
    replies.register(app)
    for page in all_pages().values():
        if isinstance(page, PlainPage):
            page.callbacks(app)


@cache
def _plotly_source() -> bytes:
    return (files("plotly") / "package_data" / "plotly.min.js").read_bytes()


def _plotly() -> Response:
    """Loaded beside Dash's own scripts; `dcc.Graph` would ask for it only after them."""
    response = Response(_plotly_source(), mimetype="text/javascript")
    response.cache_control.max_age = hosting.A_YEAR
    return response
