"""`epidash agents`."""

import sys
from argparse import ArgumentParser, Namespace

from epidash.cli.settings import add_settings, parse_settings
from epidash.core.agents.crowd import Crowd, make_crowd
from epidash.core.agents.ensemble import run_many
from epidash.library.crowds import counts_csv, write_dat


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the command's arguments."""
    defaults = [f"{k}={v:g}" for k, v in vars(Crowd()).items() if k not in ("steps", "seed")]
    add_settings(parser, f"the defaults are {' '.join(defaults)}")
    parser.add_argument("--steps", type=int, help=f"default: {Crowd.steps}")
    parser.add_argument(
        "--runs", type=int, default=1, help="print the mean of so many (default: 1)"
    )
    parser.add_argument("--seed", type=int, help=f"default: {Crowd.seed}")
    parser.add_argument("--dat", action="store_true", help="print data.dat in place of CSV")


def run(arguments: Namespace) -> None:
    """Print S, I and R at each step."""
    options = {name: getattr(arguments, name) for name in ("steps", "seed")}
    given = parse_settings(arguments.settings) | {k: v for k, v in options.items() if v is not None}
    mean = run_many(make_crowd(given, arguments.runs), arguments.runs).mean
    sys.stdout.write(write_dat(mean) if arguments.dat else counts_csv(mean))
