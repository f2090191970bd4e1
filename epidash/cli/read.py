"""`epidash read`."""

import sys
from argparse import ArgumentParser, Namespace

from epidash.cli.data import add_data, read_data
from epidash.files.csv_text import to_csv


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the command's arguments."""
    add_data(parser)


def run(arguments: Namespace) -> None:
    """Print `t,date,value`, oldest first, with the values as in the file."""
    sys.stdout.write(to_csv(read_data(arguments).table))
