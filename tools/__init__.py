"""Scripts for maintainers: rebuilding data/, checks of accuracy, benchmarks."""
