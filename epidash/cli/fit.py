"""`epidash fit`."""

import math
import sys
from argparse import ArgumentParser, Namespace

from epidash.cli.data import add_data, read_data
from epidash.cli.settings import add_settings, parse_settings, print_hints
from epidash.cli.terminal import printable
from epidash.core.fitting.estimates import Estimate, Fit, fit
from epidash.core.fitting.problems.curve_task import CurveTask
from epidash.core.fitting.problems.diagnostics import Diagnostic, Reason, diagnose, undetermined
from epidash.core.fitting.problems.model_fit import ModelTask
from epidash.core.fitting.task import LOSSES, Task
from epidash.files.fits import curve_or_model, observed_columns, parse_choices, parse_names
from epidash.files.reports import fit_report, to_json
from epidash.text.diagnostics import MOST_SHOWN, describe_diagnostic, is_a_period, notes_on

OPTIONS = {
    Reason.MORE_THAN_PEOPLE: "--kind active",
    Reason.NOT_WHOLE: "--kind active",
    Reason.FRACTIONS: "--kind active N=1",
    Reason.NOT_ALL_COUNTED: "--reported fit, --reported SHARE or --cut FROM:TO:SHARE",
    Reason.SHARE_FITTED: "--reported SHARE or --cut FROM:TO:SHARE",
    Reason.MAY_BE_A_SHARE: "--reported SHARE (1 if all are) or --reported fit",
    Reason.EFFECTIVE_POPULATION: "--cut FROM:TO:SHARE or --phases",
    Reason.N_ASSUMED: "N=VALUE, or add N to --free",
    Reason.EXTRA_SPREAD: "--loss negbin",
    Reason.ROWS_LEFT_OUT: "--loss squares",
}


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the command's arguments."""
    add = parser.add_argument
    add_data(parser)
    add("model", metavar="MODEL", help="a growth curve, a built-in model or a TOML file")
    add_settings(parser)
    add(
        "--free",
        type=parse_names,
        metavar="A,B",
        help="what to fit; a value given is then its start",
    )
    add(
        "--observe",
        action="append",
        default=[],
        metavar="[COLUMN=]OUTPUT",
        help="what they count: cases, deaths, a flow such as 'E->I', a compartment or an output",
    )
    add("--loss", choices=LOSSES)
    add("--rows", metavar="FIRST:LAST", help="fit only these rows, counted from 1")
    add("--phases", type=parse_names, default=(), metavar="A,B", help="when transmission changes")
    add("--estimate-phases", action="store_true", help="fit those times too")
    add(
        "--cut",
        action="append",
        default=[],
        metavar="FROM:TO:SHARE",
        help="a known measure, by dates or by times since the first row",
    )
    add("--reported", metavar="SHARE|fit", help="the share of events that the data count")
    add("--json", action="store_true", help="print JSON in place of a table")


def run(arguments: Namespace) -> None:
    """Print the fit."""
    outbreak = read_data(arguments, observed_columns(arguments.observe))
    task = parse_choices(
        outbreak,
        curve_or_model(arguments.model),
        parse_settings(arguments.settings),
        free=arguments.free,
        observe=arguments.observe,
        loss=arguments.loss,
        rows=arguments.rows,
        reported=arguments.reported,
        phases=arguments.phases,
        estimate_phases=arguments.estimate_phases,
        cuts=arguments.cut,
    ).task()
    if isinstance(task, CurveTask) and not task.curve.counts_days:
        print(f"Rates are per {outbreak.about.unit}.", file=sys.stderr)
    if isinstance(task, ModelTask):
        print_hints(task.model)
        print(*map(printable, _what_meets_what(task)), sep="\n", file=sys.stderr)
    result = fit(task)
    doubts = diagnose(task, result)
    warnings = [describe_diagnostic(doubt, task) + _options_for(doubt, task) for doubt in doubts]
    if arguments.json:
        sys.stdout.write(to_json(fit_report(task, result, warnings, MOST_SHOWN)))
    else:
        sys.stdout.write(_table(task, result, doubts, warnings))


def _what_meets_what(task: ModelTask) -> list[str]:
    lines = [
        f"“{t.name}” meets {'the increase of ' * (t.kind == 'new')}{t.output}. See --observe."
        for t in task.targets
    ]
    for cut in task.cuts:
        lines.append(
            f"The measure acts from {cut.start:g} to {cut.end:g}, counted from the first row."
        )
    return lines


def _options_for(doubt: Diagnostic, task: Task) -> str:
    options = OPTIONS.get(doubt.reason)
    if doubt.reason is Reason.NO_R0:
        options = f"{doubt.supply}=VALUE" + ", which is 1/days" * is_a_period(task, doubt.supply)
        if isinstance(task, ModelTask) and doubt.supply == task.share:
            options = "--reported SHARE"
    return f" Use {options}." if options else ""


def _row(name: str, estimate: Estimate, *, is_loose: bool, is_adrift: bool) -> str:
    """A value that the search has merely drifted to is no estimate, and is not printed."""
    numbers = estimate.value, estimate.se, estimate.low, estimate.high
    cells = [f"{number:.10g}" if math.isfinite(number) else "open" for number in numbers]
    if estimate.is_open:
        cells[:2] = "-" if is_adrift else cells[0], "-"
    return f"{name:20}" + "".join(f"{cell:>19}" for cell in cells) + "  not determined" * is_loose


def _table(task: Task, result: Fit, doubts: list[Diagnostic], warnings: list[str]) -> str:
    titles, loose = ("value", "standard error", "95 % from", "95 % to"), undetermined(task, result)
    lines = [" " * 20 + "".join(f"{title:>19}" for title in titles)]
    is_adrift = any(doubt.reason in (Reason.NO_R0, Reason.ON_BOUND) for doubt in doubts)
    for name, estimate in (result.estimates | result.derived).items():
        lines.append(_row(name, estimate, is_loose=name in loose, is_adrift=is_adrift))
    lines += [f"{name:20}{v:19.10g}{'held':>19}" for name, v in result.of(task).held.items()]
    lines += [
        "",
        f"{len(task.observed)} values, loss {task.loss}: SSE {result.sse:.10g}, "
        f"-log L {-result.optimum.log_likelihood:.10g}, AICc {result.aicc:.10g}",
        *(f"Warning: {warning}" for warning in warnings[:MOST_SHOWN]),
    ]
    lines += [f"Note: {note}" for note in notes_on(task, result)]
    if more := len(warnings[MOST_SHOWN:]):
        lines.append(f"Lesser warnings, which --json lists: {more}.")
    return "\n".join(lines) + "\n"
