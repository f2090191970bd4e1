"""A fit's warnings with the arguments that would help, and its notes."""

from keyword import iskeyword

from epidash.api.errors import use
from epidash.core.fitting.estimates import Fit
from epidash.core.fitting.problems.curve_task import CurveTask
from epidash.core.fitting.problems.diagnostics import Diagnostic, Reason, diagnose
from epidash.core.fitting.problems.model_fit import ModelTask
from epidash.core.fitting.task import Task
from epidash.core.series import Series
from epidash.text.diagnostics import describe_diagnostic, is_a_period, notes_on
from epidash.text.language import _
from epidash.text.numbers import number
from epidash.text.reading import UNIT_NAMES

SHARE, FITTED_SHARE, CUT = "reported=SHARE", 'reported="fit"', "cut=(FROM, TO, SHARE)"
REMEDIES = {
    Reason.MORE_THAN_PEOPLE: ('kind="active"',),
    Reason.NOT_WHOLE: ('kind="active"',),
    Reason.FRACTIONS: ('kind="active", N=1',),
    Reason.NOT_ALL_COUNTED: (FITTED_SHARE, SHARE, CUT),
    Reason.SHARE_FITTED: (SHARE, CUT),
    Reason.MAY_BE_A_SHARE: (SHARE, FITTED_SHARE),
    Reason.EFFECTIVE_POPULATION: (CUT, "phases=[…]"),
    Reason.N_ASSUMED: ("N=VALUE", 'free=[…, "N"]'),
    Reason.EXTRA_SPREAD: ('loss="negbin"',),
    Reason.ROWS_LEFT_OUT: ('loss="squares"',),
}


def fit_warnings(task: Task, fit: Fit) -> list[str]:
    """Every reason not to trust the fit, the gravest first."""
    return [
        f"{describe_diagnostic(doubt, task)} {_remedy(doubt, task)}".strip()
        for doubt in diagnose(task, fit)
    ]


def _remedy(doubt: Diagnostic, task: Task) -> str:
    if doubt.reason is not Reason.NO_R0:
        return use(*REMEDIES[doubt.reason]) if doubt.reason in REMEDIES else ""
    if isinstance(task, ModelTask) and doubt.supply == task.share:
        return use(SHARE)
    name, value = doubt.supply, "1/DAYS" if is_a_period(task, doubt.supply) else "VALUE"
    return use(f'values={{"{name}": {value}}}' if iskeyword(name) else f"{name}={value}")


def fit_notes(task: Task, fit: Fit, series: Series) -> list[str]:
    """What was compared with what, and what the fit takes for granted."""
    notes = []
    if isinstance(task, CurveTask) and not task.curve.counts_days:
        notes.append(_("Times and rates are in {unit}.").format(unit=_(UNIT_NAMES[series.unit])))
    if isinstance(task, ModelTask):
        for target in task.targets:
            text = _("“{column}” is compared with {output}.")
            if target.kind == "new":
                text = _("“{column}” is compared with the increase of {output}.")
            notes.append(text.format(column=target.name, output=target.output))
        text = _("The measure acts from {start} to {end}, counted from the first row.")
        notes += [text.format(start=number(c.start), end=number(c.end)) for c in task.cuts]
    return [*notes, *notes_on(task, fit)]
