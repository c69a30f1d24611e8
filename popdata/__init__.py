"""Tables in, arrays out: built-in countries, the UN's full files and users' own tables.

The names exported here are the public interface; the modules behind them may move.
"""

from popdata.catalogue import UnknownPlaceError, countries, load
from popdata.observations import Status
from popdata.place import Place

__all__ = ["Place", "Status", "UnknownPlaceError", "countries", "load"]
