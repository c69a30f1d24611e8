"""Uncertain rates: distributions fitted to them, and populations simulated with them."""
