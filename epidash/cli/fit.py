"""`epidash fit`."""

import sys
from argparse import ArgumentParser, Namespace
from dataclasses import astuple, replace

from epidash.cli.data import add_data, read_data
from epidash.cli.settings import add_settings, parse_settings
from epidash.core.fitting.doubts import doubts_about
from epidash.core.fitting.estimates import Fit, fit
from epidash.core.fitting.model_task import Phases
from epidash.core.fitting.task import LOSSES, Task
from epidash.library.fits import (
    FitChoices,
    curve_or_model,
    parse_observe,
    parse_phase_start,
    parse_rows,
)
from epidash.library.reports import fit_report, to_json
from epidash.text.doubts import describe_doubt


def _names(text: str) -> tuple[str, ...]:
    return tuple(name.strip() for name in text.split(",") if name.strip())


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the command's arguments."""
    add = parser.add_argument
    add_data(parser)
    add("model", metavar="MODEL", help="a growth curve, a built-in model or a TOML file")
    add_settings(parser)
    add("--free", type=_names, metavar="A,B", help="what to fit; a value given is then its start")
    add("--observe", action="append", default=[], metavar="[COLUMN=]OUTPUT", help="what they meet")
    add("--loss", choices=LOSSES)
    add("--rows", metavar="FIRST:LAST", help="fit only these rows, counted from 1")
    add("--phases", type=_names, default=(), metavar="A,B", help="when transmission changes")
    add("--estimate-phases", action="store_true", help="fit those times too")
    add("--json", action="store_true", help="print JSON in place of a table")


def run(arguments: Namespace) -> None:
    """Print the fit."""
    outbreak = read_data(arguments, [e.rpartition("=")[0] for e in arguments.observe if "=" in e])
    choices = FitChoices(
        outbreak,
        curve_or_model(arguments.model),
        given=parse_settings(arguments.settings),
        free=arguments.free,
        observe=parse_observe(arguments.observe, outbreak),
        loss=arguments.loss,
        rows=parse_rows(arguments.rows) if arguments.rows else None,
    )
    series = choices.series(choices.columns[0])
    starts = tuple(parse_phase_start(text, series) for text in arguments.phases)
    task = replace(choices, phases=Phases(starts, arguments.estimate_phases)).task()
    result = fit(task)
    warnings = [describe_doubt(doubt) for doubt in doubts_about(task, result)]
    if arguments.json:
        sys.stdout.write(to_json(fit_report(task, result, warnings)))
    else:
        sys.stdout.write(_table(task, result, warnings))


def _table(task: Task, result: Fit, warnings: list[str]) -> str:
    titles = ("value", "standard error", "95 % from", "95 % to")
    lines = [" " * 20 + "".join(f"{title:>19}" for title in titles)]
    for name, estimate in (result.estimates | result.derived).items():
        lines.append(f"{name:20}" + "".join(f"{number:19.10g}" for number in astuple(estimate)))
    lines += [f"{name:20}{value:19.10g}{'held':>19}" for name, value in task.held.items()]
    lines += [
        "",
        f"{len(task.observed)} values, loss {task.loss}: SSE {result.sse:.10g}, "
        f"-log L {-result.optimum.log_likelihood:.10g}, AICc {result.aicc:.10g}",
        *(f"Warning: {warning}" for warning in warnings),
    ]
    return "\n".join(lines) + "\n"
