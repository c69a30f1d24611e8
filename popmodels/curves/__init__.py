"""Curves through rates by age and through their histories: Evans's sections 2 to 4."""
