"""The `DATA` argument and its options, which several commands take."""

import sys
from argparse import ArgumentParser, Namespace

from epidash.core.series import KINDS
from epidash.library.outbreaks import Outbreak, bundled_outbreaks
from epidash.library.tables import load_outbreak


def add_data(parser: ArgumentParser) -> None:
    """Accept data, and what to read of them."""
    add = parser.add_argument
    add("data", metavar="DATA", help="a bundled outbreak, or a file of time,value lines")
    add("--column", metavar="NAME", help="the column of values")
    add("--kind", choices=KINDS, help="what the values are")


def read_data(arguments: Namespace) -> Outbreak:
    """The data. Guesses go to stderr."""
    outbreak = load_outbreak(arguments.data, arguments.kind)
    if arguments.data not in bundled_outbreaks() and not arguments.kind:
        (series,) = outbreak.series.values()
        print(f"Read as {series.kind} counts; --kind says otherwise.", file=sys.stderr)
    return outbreak.choosing(arguments.column) if arguments.column else outbreak
