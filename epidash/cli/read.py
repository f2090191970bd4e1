"""`epidash read`."""

import sys
from argparse import ArgumentParser, Namespace

from epidash.cli.data import add_data, read_data
from epidash.library.tables import write_csv


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the command's arguments."""
    add_data(parser)


def run(arguments: Namespace) -> None:
    """Print `t,date,value`, oldest first, with the values as in the file."""
    outbreak = read_data(arguments)
    series = outbreak.series[outbreak.usual_columns[-1]]
    pairs = zip(series.times.tolist(), series.values.tolist(), strict=True)
    rows = [(time - series.times[0], series.date_at(time), value) for time, value in pairs]
    sys.stdout.write(write_csv(("t", "date", "value"), rows))
