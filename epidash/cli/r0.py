"""`epidash r0`."""

import math
import sys
from argparse import ArgumentParser, Namespace

from epidash.cli.settings import add_model, scenario_of
from epidash.files.reports import to_json
from epidash.files.thresholds import reproduction_numbers
from epidash.text.threshold import describe_r0, flow_out_of_proportion


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the command's arguments."""
    add_model(parser)
    parser.add_argument("--json", action="store_true", help="print JSON")


def run(arguments: Namespace) -> None:
    """Print R₀, and for a model with controls R_c as they stand on day 0."""
    scenario = scenario_of(arguments)
    results = reproduction_numbers(scenario)
    report: dict[str, object] = {}
    for name, (value, text) in results.items():
        report |= {name.lower(): value, "formula" if name == "R0" else "rc_formula": text}
        if value == math.inf:
            reason = flow_out_of_proportion(scenario) or "nobody recovers"
            print(f"{name} is infinite, because {reason}.", file=sys.stderr)
        if not arguments.json:
            print(" = ".join(filter(None, (name, text, f"{value:.12g}"))))
    if results["R0"][0] != math.inf:
        print(describe_r0(scenario), file=sys.stderr)
    if "Rc" in results and scenario.changes:
        print(
            "Rc has the controls of day 0. Set them with NAME=VALUE for a later day's.",
            file=sys.stderr,
        )
    if arguments.json:
        sys.stdout.write(to_json(report))
