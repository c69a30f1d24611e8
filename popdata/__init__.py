"""Tables in, arrays out: built-in countries, the UN's full files and users' own tables.

What this package and its subpackages `own` and `reader` list in `__all__` is public; the modules
behind them may move.
"""

from popdata.catalogue import UnknownPlaceError, countries, load
from popdata.observations import Status
from popdata.place import Place

__all__ = ["Place", "Status", "UnknownPlaceError", "countries", "load"]
