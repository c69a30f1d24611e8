"""The yardstick: a plain Dash app with one slider and one 202-bar `go.Figure`."""

import plotly.graph_objects as go
from dash import Dash, Input, Output, dcc, html

import popdata

PEOPLE = popdata.load("USA").pyramid(2020)

app = Dash(__name__, compress=True, health_endpoint="healthz")
app.layout = html.Div(
    [
        dcc.Slider(0, 100, 1, value=10, marks=None, updatemode="drag", id="slider"),
        dcc.Graph(id="graph"),
    ]
)
server = app.server


@app.callback(Output("graph", "figure"), Input("slider", "value"))
def draw(value: int) -> object:
    sides = (-PEOPLE[0], PEOPLE[1])
    bars = [go.Bar(x=side * (1 + value / 100), orientation="h") for side in sides]
    return go.Figure(bars, layout={"barmode": "overlay"})
