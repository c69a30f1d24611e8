"""Where the folders that travel with the code are."""

from pathlib import Path

_ROOT = Path(__file__).resolve().parent.parent
_CARRIED_BY = {"data": "popdata", "assets": "popdash", "pages": "popdash"}


def bundled(folder: str) -> Path:
    """`data`, `assets` or `pages`: inside a package when installed, beside them in a clone."""
    installed = _ROOT / _CARRIED_BY[folder] / "_bundled" / folder
    return installed if installed.is_dir() else _ROOT / folder
