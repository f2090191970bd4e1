"""`epidash agents`."""

import sys
from argparse import ArgumentParser, Namespace

from epidash.cli.settings import add_settings, parse_settings
from epidash.core.agents.crowd import NETWORKS, RANGES, Crowd, make_crowd, parse_change
from epidash.core.agents.ensemble import run_many
from epidash.core.errors import InputError, Problem, one_of
from epidash.files.crowds import counts_csv, write_dat
from epidash.text.crowds import idle_settings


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
    parser.add_argument(
        "--runs", type=int, default=1, help="print the mean of so many (default: 1)"
    )
    parser.add_argument("--seed", type=int, help=f"default: {Crowd.seed}")
    parser.add_argument("--dat", action="store_true", help="print data.dat in place of CSV")


def run(arguments: Namespace) -> None:
    """Print S, I and R at each step."""
    options = {name: getattr(arguments, name) for name in ("steps", "seed", "network")}
    for word in arguments.settings:
        if word.startswith("network="):
            raise InputError(Problem.BAD_SPELLING, text=word, form="--network KIND")
    given: dict[str, object] = {"changes": list(map(parse_change, arguments.change))}
    given |= {one_of(name, RANGES): v for name, v in parse_settings(arguments.settings).items()}
    crowd = make_crowd(given | {k: v for k, v in options.items() if v is not None}, arguments.runs)
    for sentence in idle_settings(crowd):
        print(sentence, file=sys.stderr)
    runs = run_many(crowd, arguments.runs)
    sys.stdout.write(write_dat(runs.mean) if arguments.dat else counts_csv(runs.mean, runs.towns))
