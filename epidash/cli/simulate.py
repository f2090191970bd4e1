"""`epidash simulate`."""

import sys
from argparse import ArgumentParser, Namespace

from epidash.cli.messages import print_messages
from epidash.cli.settings import add_model, parse_settings
from epidash.cli.terminal import a_number
from epidash.core.models.events import Change, Cut, Move
from epidash.files.csv_text import to_csv
from epidash.files.models import load_model
from epidash.operations.scenarios import ScenarioRequest
from epidash.operations.simulate import METHODS, SimulateRequest, simulate


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the command's arguments."""
    add = parser.add_argument
    add_model(parser)
    add("--days", type=a_number, help="the last day (default: the model's own)")
    add("--method", choices=METHODS, help="default: adaptive")
    add("--step", type=a_number, help="in days, for euler and rk4 (default: 1)")
    add("--runs", type=int, help="for stochastic: the mean of so many (default: 1)")
    add("--seed", type=int, help="for stochastic (default: 1)")
    add("--population", type=a_number, help="for stochastic: how many people N stands for")
    add("--change", action="append", default=[], metavar="DAY:NAME=VALUE", help="a new value")
    add("--cut", action="append", default=[], metavar="FROM:TO:SHARE", help="a measure")
    add("--move", action="append", default=[], metavar="DAY:FROM:TO:SHARE", help="moves people")


def request_of(arguments: Namespace) -> SimulateRequest:
    """The request that the arguments describe."""
    setup = ScenarioRequest(
        load_model(arguments.model),
        parse_settings(arguments.settings),
        arguments.preset,
        arguments.days,
        [Change.parse(text) for text in arguments.change],
        [Cut.parse(text) for text in arguments.cut],
        [Move.parse(text) for text in arguments.move],
    )
    return SimulateRequest(
        setup,
        method=arguments.method,
        step=arguments.step,
        runs=arguments.runs,
        seed=arguments.seed,
        population=arguments.population,
    )


def run(arguments: Namespace) -> None:
    """Print the compartments on each day as CSV."""
    result = simulate(request_of(arguments))
    table = to_csv(result.table)  # first, so that a refusal is the only line on stderr
    print_messages(result)
    sys.stdout.write(table)
