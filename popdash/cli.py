"""The `popdash` command."""

import argparse
from collections.abc import Sequence

from popdash.commands import data, read, serve


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="popdash", description="Ask what-if of a population.")
    subparsers = parser.add_subparsers(title="commands", required=True, metavar="COMMAND")
    for command in (serve, read, data):
        command.add_parser(subparsers)
    options = parser.parse_args(arguments)
    return int(options.run(options))
