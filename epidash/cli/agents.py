"""`epidash agents`."""

import sys
from argparse import ArgumentParser, Namespace

from epidash.cli.messages import print_messages
from epidash.cli.settings import add_settings, parse_settings
from epidash.core.agents.crowd import NETWORKS, RANGES, Crowd, parse_change
from epidash.core.errors import InputError, Problem
from epidash.files.crowds import write_dat
from epidash.files.csv_text import to_csv
from epidash.operations.agents import AgentsRequest, agents


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the command's arguments."""
    named = (name for name in RANGES if name not in ("steps", "seed", "dispersion"))
    defaults = " ".join(f"{name}={getattr(Crowd, name):g}" for name in named)
    add_settings(parser, f"the defaults are {defaults}; dispersion=K adds superspreaders")
    parser.add_argument("--network", choices=NETWORKS, help="fixed contacts in place of the square")
    parser.add_argument(
        "--change",
        action="append",
        default=[],
        metavar="STEP:NAME=VALUE",
        help="a setting has another value from that step on; may be repeated",
    )
    parser.add_argument("--steps", type=int, help=f"default: {Crowd.steps}")
    parser.add_argument("--runs", type=int, help="print the mean of so many (default: 1)")
    parser.add_argument("--seed", type=int, help=f"default: {Crowd.seed}")
    parser.add_argument("--dat", action="store_true", help="print data.dat in place of CSV")


def run(arguments: Namespace) -> None:
    """Print S, I and R at each step."""
    for word in arguments.settings:
        if word.startswith("network="):
            raise InputError(Problem.BAD_SPELLING, text=word, form="--network KIND")
    options = {"steps": arguments.steps, "seed": arguments.seed}
    values = parse_settings(arguments.settings) | {
        k: v for k, v in options.items() if v is not None
    }
    changes = [parse_change(text) for text in arguments.change]
    result = agents(AgentsRequest(values, arguments.network, changes, arguments.runs))
    print_messages(result)
    sys.stdout.write(write_dat(result.ensemble.mean) if arguments.dat else to_csv(result.table))
