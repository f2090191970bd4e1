"""`epidash read`."""

import sys
from argparse import ArgumentParser, Namespace

from epidash.cli.data import add_data, read_data
from epidash.files.csv_text import write_csv
from epidash.files.reports import series_rows


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the command's arguments."""
    add_data(parser)


def run(arguments: Namespace) -> None:
    """Print `t,date,value`, oldest first, with the values as in the file."""
    series = read_data(arguments).usual_series
    header, *rows = series_rows(series)
    sys.stdout.write(write_csv(header, rows))
