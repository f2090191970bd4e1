"""`epidash rt`."""

import sys
from argparse import ArgumentParser, Namespace

from epidash.cli.data import add_data, read_data
from epidash.cli.messages import lines_of, print_messages
from epidash.cli.terminal import a_number
from epidash.core.series import DATED
from epidash.files.csv_text import to_csv
from epidash.operations.rt import DEFAULT_WINDOW, RtRequest, rt


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the command's arguments."""
    add_data(parser)
    add = parser.add_argument
    add("--si-mean", type=a_number, required=True, help="the serial interval's mean, in days")
    add("--si-sd", type=a_number, required=True, help="its standard deviation")
    add("--window", type=int, help=f"in days (default: {DEFAULT_WINDOW})")
    add("--poisson", action="store_true", help="allow for Poisson noise only, as EpiEstim does")
    add("--dated", choices=DATED, help="which day of its week or month a row's date is")


def run(arguments: Namespace) -> None:
    """Print Rₜ for each window, by its last day."""
    data = read_data(arguments, needs_cases=True)
    request = RtRequest(
        data,
        si_mean=arguments.si_mean,
        si_sd=arguments.si_sd,
        window=arguments.window,
        poisson=arguments.poisson,
        dated=arguments.dated,
    )
    result = rt(request)
    print_messages(result, said=lines_of(data))
    sys.stdout.write(to_csv(result.table))
