"""`epidash rt`."""

import sys
from argparse import ArgumentParser, Namespace

from epidash.cli.data import add_data, read_data
from epidash.cli.terminal import a_number
from epidash.core.fitting.reproduction.cori import reproduction_course
from epidash.core.fitting.reproduction.from_data import SerialInterval
from epidash.files.csv_text import write_csv
from epidash.files.reports import course_rows
from epidash.text.diagnostics import SUPERSPREADING, describe_mending, describe_method


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the command's arguments."""
    add_data(parser)
    add = parser.add_argument
    add("--si-mean", type=a_number, required=True, help="the serial interval's mean, in days")
    add("--si-sd", type=a_number, required=True, help="its standard deviation")
    add("--window", type=int, default=7, help="in days (default: 7)")
    add("--poisson", action="store_true", help="allow for no extra scatter, as EpiEstim does")


def run(arguments: Namespace) -> None:
    """Print Rₜ for each window, by its last day."""
    interval = SerialInterval(arguments.si_mean, arguments.si_sd)
    series = read_data(arguments).usual_series
    course = reproduction_course(series, interval, arguments.window, poisson=arguments.poisson)
    for warning in (*describe_mending(course, series), *describe_method(course), SUPERSPREADING):
        print(warning, file=sys.stderr)
    if weak := int(course.weak.sum()):
        print(f"{weak} windows have few cases, come too early or were mended.", file=sys.stderr)
    header, *rows = course_rows(course, series)
    sys.stdout.write(write_csv(header, rows))
