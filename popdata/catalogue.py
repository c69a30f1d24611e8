"""Finding a place by its code or name, in the data in use."""

import difflib
import re
import unicodedata
from functools import lru_cache

from popdata.builtin import BUILT_IN
from popdata.place import Place, complete
from popdata.source import Entry, Source


class UnknownPlaceError(ValueError):
    """No place has that code or name. The message suggests near ones."""


def active_source() -> Source:
    """The data in use."""
    return BUILT_IN


def countries() -> list[Entry]:
    """Every country in the data in use, by name. Regions and the world are left out."""
    found = [entry for entry in active_source().entries if entry.is_country]
    return sorted(found, key=lambda entry: _plain(entry.name))


def find(name: str, source: Source | None = None) -> Entry:
    """The place with this ISO code or name, whatever the letter case, accents and punctuation."""
    index = _index(source or active_source())
    key = _plain(name[:100])
    if key in index:
        return index[key]
    near = difflib.get_close_matches(key, [known for known in index if len(known) > 3], cutoff=0.7)
    near += [known for known in index if len(key) > 3 and key in known]
    names = list(dict.fromkeys(index[known].name for known in near))[:3]
    hint = f"Did you mean {' or '.join(names)}?" if names else "Use a name, or a code such as JPN."
    raise UnknownPlaceError(f"No country is called {name[:40]!r}. {hint}")


def load(name: str) -> Place:
    """A country by ISO code or name, or "world" for all of them together.

    >>> japan = load("japan")
    >>> round(japan.pyramid(2020).sum() / 1e6, 1), japan.status(2020).value
    (np.float64(126.3), 'estimate')
    """
    source = active_source()
    return load_from(source, find(name, source).code)


@lru_cache(maxsize=48)
def load_from(source: Source, code: str) -> Place:
    """One place of one source. About 1 MB each, so the cache is bounded."""
    return complete(source.observations(code))


@lru_cache(maxsize=4)
def _index(source: Source) -> dict[str, Entry]:
    # Codes and names come last, so that they win over another place's alias.
    aliases = [(alias, entry) for entry in source.entries for alias in entry.aliases]
    names = [(name, entry) for entry in source.entries for name in (entry.name, entry.code)]
    return {_plain(name): entry for name, entry in aliases + names if _plain(name)}


def _plain(name: str) -> str:
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKD", name).casefold())
