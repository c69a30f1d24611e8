"""The UN's World Population Prospects 2024 in full: fetching it, importing it and keeping it."""
