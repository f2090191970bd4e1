"""`epidash simulate`."""

import sys
from argparse import ArgumentParser, Namespace

from epidash.cli.settings import add_settings, parse_settings
from epidash.core.errors import one_of
from epidash.core.models.adaptive import solve
from epidash.core.models.events import Change, Cut
from epidash.core.models.fixed_step import METHODS, Stepper
from epidash.core.models.outcome import whole_days
from epidash.core.models.scenario import make_scenario, preset_scenario
from epidash.library.models import load_model
from epidash.library.tables import run_csv


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the command's arguments."""
    add = parser.add_argument
    add("model", metavar="MODEL", help="a built-in name or a TOML file")
    add_settings(parser)
    add("--preset", help="start from one of the model's presets")
    add("--days", type=float, help="the last day (default: the model's own)")
    add("--method", choices=["adaptive", *METHODS], default="adaptive")
    add("--step", type=float, default=1.0, help="in days, for euler and rk4 (default: 1)")
    add("--change", action="append", default=[], metavar="DAY:NAME=VALUE", help="a new value")
    add("--cut", action="append", default=[], metavar="FROM:TO:SHARE", help="a measure")


def run(arguments: Namespace) -> None:
    """Print the compartments on each day as CSV."""
    model = load_model(arguments.model)
    given = parse_settings(arguments.settings)
    days, changes = arguments.days, [Change.parse(text) for text in arguments.change]
    if arguments.preset:
        preset = preset_scenario(model, model.presets[one_of(arguments.preset, model.presets)])
        given = preset.values_under(given)
        days, changes = preset.days if days is None else days, [*preset.changes, *changes]
    scenario = make_scenario(model, given, days, changes, [Cut.parse(cut) for cut in arguments.cut])
    if arguments.method == "adaptive":
        result = solve(scenario, whole_days(scenario))
    else:
        result = Stepper(scenario, arguments.method, arguments.step).at(whole_days(scenario))
    sys.stdout.write(run_csv(result))
