"""Two small Dash components of our own. Their other halves are in assets/."""

from typing import Any

from dash.development.base_component import Component


class _Own(Component):
    _namespace = "popdash"
    _prop_names = ["given"]  # noqa: RUF012
    _valid_wildcard_attributes = []  # noqa: RUF012

    def __init__(self, **given: object) -> None:
        super().__init__(given=given)  # type: ignore[no-untyped-call]


class Input(_Own):
    """An <input>, which `dash.html` lacks."""

    _type = "Input"

    def __init__(self, **values: object) -> None:
        super().__init__(**attributes(**values))


class Start(_Own):
    """Draws nothing, and starts assets/page.js once the page around it is there."""

    _type = "Start"


def attributes(**values: object) -> dict[str, Any]:
    """`data_chart="main"` as `data-chart="main"`, for a component's `**`."""
    return {name.replace("_", "-"): value for name, value in values.items()}
