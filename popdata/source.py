"""What a collection of places offers, wherever it is kept."""

from dataclasses import dataclass
from typing import Protocol

from popdata.observations import Observations

WORLD = "WLD"
"""The code for every country of a source together."""


@dataclass(frozen=True)
class Entry:
    """A place as a list shows it."""

    code: str
    """ISO 3166 alpha-3 for a country."""
    name: str
    aliases: tuple[str, ...] = ()
    is_country: bool = True


class Source(Protocol):
    def __hash__(self) -> int:
        """Loaded places are cached by source and code."""

    @property
    def description(self) -> str:
        """One line that names the data, for the foot of every page."""

    @property
    def entries(self) -> tuple[Entry, ...]: ...

    def observations(self, code: str) -> Observations: ...
