"""Run the benchmarks and print one Markdown table: `python -m tools.benchmarks [NAME ...]`."""

import argparse
import importlib
import pkgutil

import popdash.gunicorn_config  # noqa: F401  (one BLAS thread, as in a worker)
import tools.benchmarks
from tools.benchmarks import Measure


def row(measure: Measure) -> str:
    bounds = [("at least", measure.at_least), ("at most", measure.at_most)]
    target = ", ".join(f"{word} {bound:g}" for word, bound in bounds if bound is not None)
    value = f"{float(f'{measure.value:.3g}'):g} {measure.unit}".strip()
    return f"| {measure.name} | {value} | {target}{'' if measure.met else ' (**missed**)'} |"


def main() -> None:
    modules = pkgutil.iter_modules(tools.benchmarks.__path__)
    known = [module.name for module in modules if not module.name.startswith("_")]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help=f"any of {', '.join(known)}; by default all")
    names = parser.parse_args().names or known
    if unknown := set(names) - set(known):
        parser.error(f"there is no benchmark called {unknown.pop()}")
    print("| Measure | Result | Target |\n|---|---|---|")
    for name in names:
        for measure in importlib.import_module(f"tools.benchmarks.{name}").measure():
            print(row(measure), flush=True)


if __name__ == "__main__":
    main()
