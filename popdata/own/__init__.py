"""A user's own tables, and the place that they make with what a country lends."""

from popdata.own.place import OWN, assumptions, to_place
from popdata.own.tables import OwnTables, Table

__all__ = ["OWN", "OwnTables", "Table", "assumptions", "to_place"]
