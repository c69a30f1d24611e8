"""Rewrite the tables of docs/api.md from the scenarios: `python -m tools.api_reference`."""

from pathlib import Path
from typing import Any

from popdash.page import Page, all_pages
from popdash.scenario import Control, text_of

DOCUMENT = Path(__file__).resolve().parents[1] / "docs" / "api.md"
_MARK = "<!-- The rest is written by `python -m tools.api_reference`. -->\n"


def _values(control: Control) -> str:
    if control.low is not None:
        return f"{text_of(control.low)} to {text_of(control.high)} {control.unit}".strip()
    if control.kind == "choice":
        return ", ".join(f"`{value}`" for value in control.options if value)
    return {"toggle": "`1`, `0`", "place": "a country"}.get(control.kind, "")


def _route(page: Page[Any, Any]) -> list[str]:
    lines = ["", f"## {page.name}", "", page.question, ""]
    lines += ["| Query | Values | Default | Meaning |", "|---|---|---|---|"]
    for name, control in page.controls.items():
        default = text_of(page.scenario.model_fields[name].default)
        lines.append(
            f"| `{name}` | {_values(control)} | {default} | {control.label}. {control.help} |"
        )
    lines += ["", "| JSON key | Holds |", "|---|---|"]
    keys = page.api.keys if page.api else {}
    return lines + [f"| `{key}` | {text.replace('|', '&#124;')} |" for key, text in keys.items()]


def rewritten() -> str:
    pages = [page for page in all_pages().values() if isinstance(page, Page) and page.api]
    opening = DOCUMENT.read_text(encoding="utf-8").split(_MARK)[0]
    return opening + _MARK + "\n".join(line for page in pages for line in _route(page)) + "\n"


if __name__ == "__main__":
    DOCUMENT.write_text(rewritten(), encoding="utf-8")
