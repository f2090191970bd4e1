"""What `epidash.fit` gives back: the estimates as a table, and the fit as a figure."""

import html
import math
from collections.abc import Sequence

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from epidash.api import figures
from epidash.api.arguments import flag
from epidash.api.errors import in_sentences
from epidash.api.fit_words import fit_notes, fit_warnings
from epidash.api.tables import as_paragraphs, remarks
from epidash.core.fitting.bands import curve_band
from epidash.core.fitting.estimates import Fit
from epidash.core.fitting.problems.diagnostics import undetermined
from epidash.core.fitting.problems.model_fit import ModelTask
from epidash.core.fitting.task import Task
from epidash.files.fits import FitChoices
from epidash.text.language import _
from epidash.text.numbers import interval, measured, number

POINTS = 200  # of a drawn curve
LEFT, RIGHT = (f'style="padding: 0.2em 0.8em; text-align: {side}"' for side in ("left", "right"))
ROOM = 1.6  # how far above the data the axis may reach for the band


class FitResult:
    """A model or a growth curve that has been fitted to an outbreak.

    Attributes:
        parameters: A DataFrame by name with `value`, `se`, and the 95 % interval from `low` to
            `high`. It has the fitted values, and then the figures that follow from them, such as
            `R0`. Where the data do not determine one, `value` and `se` are NaN. An open end is
            infinite.
        undetermined: The names of the values that the data do not determine.
        held: The values that were not fitted, by name.
        best_values: All values of the drawn curve, by name. For one that is not determined, this
            is only where the search stopped.
        textbook_se: The standard errors as SciPy, lmfit and R would print them.
        warnings: Sentences on why the fit may mislead, the gravest first.
        notes: Sentences on what was read, compared and assumed.
        loss, points, sse, log_likelihood, aicc: How, to how many values and how well it was fitted.
    """

    def __init__(
        self,
        name: str,
        choices: FitChoices,
        task: Task,
        fit: Fit,
        warnings: Sequence[str],
        notes: Sequence[str],
        *,
        causes: Sequence[str] = (),
    ) -> None:
        self._name, self._choices, self._task, self._fit = _(name), choices, task, fit
        self._series = choices.series(choices.columns[0])
        self._estimates = fit.estimates | fit.derived
        self.undetermined = undetermined(task, fit)
        self.parameters = pd.DataFrame(
            [vars(estimate) for estimate in self._estimates.values()],
            pd.Index(list(self._estimates), name="name"),
        )
        self.parameters.loc[self.undetermined, ["value", "se"]] = math.nan
        self.held, self.best_values = dict(fit.of(task).held), dict(fit.values)
        self.textbook_se = dict(fit.textbook_errors)
        self.warnings = [*causes, *fit_warnings(task, fit), *warnings]
        self.notes = [*notes, *fit_notes(task, fit, self._series)]
        self.loss, self.points = task.loss, len(task.observed)
        self.sse, self.log_likelihood, self.aicc = fit.sse, fit.optimum.log_likelihood, fit.aicc

    @in_sentences
    def plot(self, *, log: bool = False, title: str = "") -> go.Figure:
        """A Plotly figure of the data as points, with the fitted curve and its 95 % band."""
        task, traces, highest = self._task, [], 0.0
        values = np.concatenate([target.values for target in task.targets])
        top = float(np.abs(values).max())
        for place, target in enumerate(task.targets):
            times = np.linspace(target.times[0], target.times[-1], POINTS)
            band = curve_band(task, self._fit, target.at(times))
            style = figures.Style(self._name)
            if isinstance(task, ModelTask) and target.output in task.model.compartments:
                style = figures.style_of(task.model, target.output)
            name = self._name + f": {target.output}" * (len(task.targets) > 1)
            # Browsers draw badly what lies far outside the chart.
            low, high = (np.minimum(end, 1e3 * top).tolist() for end in (band.low, band.high))
            label = _(self._choices.outbreak.about.columns[target.name].label)
            traces += [
                figures.band(times.tolist(), low, high, style.colour).update(showlegend=not place),
                figures.line(
                    times.tolist(),
                    band.middle.tolist(),
                    figures.Style(name, style.colour, style.dash),
                ),
                figures.points(target.times.tolist(), target.values.tolist(), label, place),
            ]
            highest = max(highest, float(np.nan_to_num(high).max()))
        x = figures.time_title(self._series)
        y = figures.count_title(self._series, task.targets[-1].kind)
        drawn = figures.figure(traces, x, y, log=flag("log", log), title=title)
        top = min(1.05 * max(top, highest), ROOM * top)
        if log:
            ends = np.log10([values[values > 0].min(initial=top) / 2, 1.5 * top]).tolist()
        else:
            ends = [min(-0.025 * top, 1.2 * float(values.min())), top]
        return drawn.update_yaxes(range=ends)

    def _rows(self) -> list[tuple[str, str, str, str]]:
        """The table as it is shown, under its header."""
        rows = [("", _("Value"), _("Standard error"), _("95 % interval"))]
        for name, each in self._estimates.items():
            if name in self.undetermined:
                rows.append((name, _("not determined"), "", interval(each)))
            else:
                value = measured(each.value, each.se)
                rows.append((name, value, number(each.se, 2), interval(each)))
        return rows + [(name, number(v, 6), _("held"), "") for name, v in self.held.items()]

    def _caption(self) -> str:
        text = _(
            "{model}, fitted to {points} values with the loss “{loss}”: SSE {sse}, AICc {aicc}"
        )
        scores = {"sse": number(self.sse, 6), "aicc": number(self.aicc, 5)}
        return text.format(model=self._name, points=self.points, loss=self.loss, **scores)

    def __repr__(self) -> str:
        rows = self._rows()
        first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
        lines = [
            "  ".join([name.ljust(first), *map(str.rjust, cells, widths)]).rstrip()
            for name, *cells in rows
        ]
        return "\n".join([self._caption(), *lines, *remarks(self.warnings, self.notes)])

    def _repr_html_(self) -> str:
        header, *rows = ([html.escape(cell) for cell in row] for row in self._rows())
        head = "".join(f"<th {RIGHT}>{cell}</th>" for cell in header)
        body = "".join(
            f"<tr><th {LEFT}>{name}</th>{''.join(f'<td {RIGHT}>{c}</td>' for c in cells)}</tr>"
            for name, *cells in rows
        )
        return (
            f"<div>{as_paragraphs([self._caption()])}"
            f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"
            f"{as_paragraphs(remarks(self.warnings, self.notes))}</div>"
        )
