"""Figures, tables and summaries as the browser's scripts take them: small, plain and escaped."""

import html
from dataclasses import asdict
from typing import Any

import numpy as np

from popdash.export import cells, slug
from popdash.scenario import Scenario, text_of
from popdash.view import Figure, Frames, Setting, Summary, Table, Text

Json = dict[str, Any]


def rounded(value: Any, digits: int = 6) -> Any:
    """Arrays within `value` cut to significant digits, which halves what is sent.

    >>> rounded({"y": np.array([1234567.8, 0.000123456789, 0.0])}, 4)["y"].tolist()
    [1235000.0, 0.0001235, 0.0]
    """
    if isinstance(value, dict):
        return {key: rounded(item, digits) for key, item in value.items()}
    if not isinstance(value, np.ndarray) or value.dtype.kind != "f":
        return value
    size = np.abs(value)
    usable = np.isfinite(value) & (size > 1e-280)
    places = digits - 1 - np.floor(np.log10(np.where(usable, size, 1.0)))
    # Powers of ten are exact only when positive, so one side multiplies and the other divides.
    up, down = 10 ** np.maximum(places, 0), 10 ** np.maximum(-places, 0)
    return np.round(value * up / down) * down / up


def figure(shown: Figure, frames: Frames | None = None) -> Json:
    traces = [rounded(trace) for trace in shown.traces]
    for trace in traces:
        if "name" in trace:
            # Plotly reads tags in labels, and a name may be a visitor's own text.
            trace["name"] = html.escape(trace["name"], quote=False)
    return {
        "title": shown.title,
        "caption": shown.caption,
        "description": shown.description or shown.caption,
        "traces": traces,
        "layout": shown.layout,
        "onPhone": shown.on_phone,
        "picksYear": shown.picks_year,
        "frames": frames and _frames(frames),
    }


def _frames(frames: Frames) -> Json:
    return {
        "years": np.asarray(frames.years),
        "titles": frames.titles,
        "traces": {
            number: {key: rounded(np.asarray(values), 4) for key, values in changing.items()}
            for number, changing in frames.traces.items()
        },
        "findings": [_finding(summary) for summary in frames.summaries],
    }


def block(shown: Table | Text) -> Json:
    if isinstance(shown, Text):
        return asdict(shown)
    columns = []
    for name, column in shown.columns.items():
        values = cells(column)
        texts = [_formatted(value, shown.formats.get(name)) for value in values]
        columns.append(
            {"name": name, "values": values, "texts": texts, "links": shown.links.get(name)}
        )
    return {"title": shown.title, "caption": shown.caption, "columns": columns}


def _formatted(value: object, spec: str | None) -> str:
    if value is None or isinstance(value, str):
        return "–" if value is None else value
    return format(value, spec or (".4g" if isinstance(value, float) else "")).replace("-", "−")


def _finding(summary: Summary) -> Json:
    stats = [(stat.label, stat.value, stat.note) for stat in summary.stats]
    return {"sentence": summary.sentence, "stats": stats}


def summary(page: str, scenario: Scenario, said: Summary) -> Json:
    notes = list(said.notes)
    if scenario.tables and said.credit:
        # It says what a visitor's own place borrows, which should not wait for an export.
        notes.append(said.credit)
    return {
        **_finding(said),
        "stem": slug(page, said.subject),
        "assumptions": said.assumptions,
        "credit": said.credit,
        "notes": notes,
        "controls": {
            name: _control(scenario, name, said.settings.get(name, Setting()))
            for name in scenario.controls()
        },
    }


def _control(scenario: Scenario, name: str, setting: Setting) -> Json:
    baseline = setting.baseline
    if baseline is None:
        baseline = type(scenario).model_fields[name].default
    value = getattr(scenario, name)
    state = {
        "value": text_of(baseline if value is None else value),
        "baseline": text_of(baseline),
        "low": setting.low,
        "high": setting.high,
        "mark": setting.mark,
        "unit": setting.unit,
        "ticks": setting.ticks or None,
        "hidden": setting.hidden or None,
    }
    return {key: item for key, item in state.items() if item is not None}
