"""The parts of a population pyramid, for every page that draws one.

Each sex has its own x axis, and the males' runs backwards. So no number is negative, and no axis,
hover or export has a minus sign to hide. A filled step line draws far faster than 202 bars.
"""

from typing import Any

import numpy as np

from popdash import figures
from popdash.view import Trace
from popmodels.arrays import FEMALE, MALE, OPEN_AGE, Array

SEXES = {MALE: "Male", FEMALE: "Female"}
COLOURS = {MALE: figures.MALE_COLOUR, FEMALE: figures.FEMALE_COLOUR}


def age_labels(width: int) -> list[str]:
    """Worded so that a spreadsheet cannot take them for dates.

    >>> age_labels(5)[1], age_labels(1)[1], age_labels(5)[-1]
    ('5 to 9', '1', '100+')
    """
    starts = range(0, OPEN_AGE, width)
    closed = [str(age) if width == 1 else f"{age} to {age + width - 1}" for age in starts]
    return [*closed, f"{OPEN_AGE}+"]


def padded(values: Array) -> Array:
    """Values [..., group] as a trace's x, also for `Frames`. Zeros close the outer steps."""
    x = np.zeros((*values.shape[:-1], values.shape[-1] + 2))
    x[..., 1:-1] = values
    return x


def outline(
    name: str, sex: int, values: Array, width: int, colour: str, **line_style: Any
) -> Trace:
    """One sex's `values` by groups of `width` years, as a step line."""
    return {
        "name": name,
        "x": padded(values),
        "y0": -width / 2,
        "dy": width,
        "xaxis": "x" if sex == MALE else "x2",
        "mode": "lines",
        "line": {"shape": "vhv", "color": colour, "width": 1.4, "simplify": False, **line_style},
        "text": ["", *age_labels(width), ""],
        "hovertemplate": "%{fullData.name}, age %{text}: %{x}<extra></extra>",
    }


def filled(name: str, sex: int, values: Array, width: int, opacity: float = 0.7) -> Trace:
    """As `outline`, filled in the colour of the sex."""
    trace = outline(name, sex, values, width, COLOURS[sex])
    trace["line"]["width"] = 0
    return trace | {"fill": "tozerox", "fillcolor": figures.faded(COLOURS[sex], opacity)}


def layout(largest: float, width: int, *, shares: bool = False) -> dict[str, Any]:
    """Axes that hold `largest` on both sides, with the sexes named above them."""
    end = figures.round_up(1.02 * largest)
    formats = {"tickformat": "~%", "hoverformat": ".2%"} if shares else {"hoverformat": ",.4~r"}
    side = {"nticks": 5, "tickangle": 0, **formats}
    ages = list(range(0, OPEN_AGE + 1, 10))
    return {
        "xaxis": figures.axis(SEXES[MALE], domain=[0, 0.5], range=[end, 0], **side),
        "xaxis2": figures.axis(SEXES[FEMALE], domain=[0.5, 1], range=[0, end], **side),
        "yaxis": figures.axis(
            "Age",
            range=[0, OPEN_AGE + width],
            tickvals=ages,
            ticktext=[*map(str, ages[:-1]), f"{OPEN_AGE}+"],
            showgrid=False,
            # Each line of the hover names its age; the heading would be a bar's midpoint.
            unifiedhovertitle={"text": " "},
        ),
        "hovermode": "y unified",
    }
