"""`epidash simulate`."""

import sys
from argparse import ArgumentParser, Namespace

from epidash.cli.settings import add_model, scenario_of
from epidash.cli.terminal import a_number
from epidash.core.models.scenario import Scenario
from epidash.files.csv_text import run_csv
from epidash.files.scenarios import ALL_METHODS, daily_run, with_events
from epidash.text.diagnostics import describe_negative


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the command's arguments."""
    add = parser.add_argument
    add_model(parser)
    add("--days", type=a_number, help="the last day (default: the model's own)")
    add("--method", choices=ALL_METHODS, default="adaptive")
    add("--step", type=a_number, default=1.0, help="in days, for euler and rk4 (default: 1)")
    add("--runs", type=int, default=1, help="for stochastic: the mean of so many (default: 1)")
    add("--seed", type=int, default=1, help="for stochastic (default: 1)")
    add("--population", type=a_number, help="for stochastic: how many people N stands for")
    add("--change", action="append", default=[], metavar="DAY:NAME=VALUE", help="a new value")
    add("--cut", action="append", default=[], metavar="FROM:TO:SHARE", help="a measure")
    add("--move", action="append", default=[], metavar="DAY:FROM:TO:SHARE", help="moves people")


def scenario_to_run(arguments: Namespace) -> Scenario:
    """The scenario that the arguments describe, with its days and its events."""
    usual = scenario_of(arguments)
    return with_events(usual, arguments.days, arguments.change, arguments.cut, arguments.move)


def run(arguments: Namespace) -> None:
    """Print the compartments on each day as CSV."""
    options = arguments.step, arguments.runs, arguments.seed, arguments.population
    result = daily_run(scenario_to_run(arguments), arguments.method, *options)
    if arguments.method == "adaptive" and (warning := describe_negative(result)):
        print(warning, file=sys.stderr)
    sys.stdout.write(run_csv(result))
