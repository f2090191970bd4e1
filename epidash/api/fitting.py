"""`epidash.fit`."""

from collections.abc import Iterable, Mapping
from datetime import date
from typing import cast

from epidash.api import arguments
from epidash.api.arguments import Events, Number
from epidash.api.data import Data, Loader, Name, Where, choices_in
from epidash.api.errors import in_sentences, warn
from epidash.api.fit_result import FitResult
from epidash.api.frames_in import cell_text
from epidash.api.hints import model_hints
from epidash.api.matching import late_start, matched_by_name, unmatched_names
from epidash.api.own_models import ModelSource, model_of
from epidash.core.fitting import estimates
from epidash.core.fitting.problems.curves import CURVES
from epidash.core.fitting.problems.model_fit import ModelTask
from epidash.core.fitting.task import LOSSES, Loss
from epidash.core.series import Kind, Unit
from epidash.files.fits import observed_columns, parse_choices, parse_names


@in_sentences
def fit(
    data: Data,
    model: ModelSource,
    kind: Kind | None = None,
    *,
    free: str | Iterable[str] | None = None,
    observe: str | Iterable[str] | Mapping[str, str] | None = None,
    loss: Loss | None = None,
    rows: str | tuple[int, int] | None = None,
    phases: Number | date | Iterable[Number | date] | None = None,
    estimate_phases: bool = False,
    cut: Events | None = None,
    reported: Number | None = None,
    column: Name | None = None,
    where: Where | None = None,
    time: Name | None = None,
    unit: Unit | None = None,
    sheet: str | None = None,
    dates: str | None = None,
    weeks: str | None = None,
    decimal: str | None = None,
    blanks: str | None = None,
    gaps: str | None = None,
    repeats: str | None = None,
    encoding: str | None = None,
    values: Mapping[str, Number] | None = None,
    **named: Number,
) -> FitResult:
    """The fit of a model or a growth curve to an outbreak, with its uncertainty.

    The result shows itself as a table, and has `.parameters`, `.warnings` and `.plot()`.

        epidash.fit("cases.csv", "sir", kind="active", N=763)

    Args:
        data: A DataFrame, a Series, the path of a file, or the name of a bundled outbreak.
        model: A growth curve such as "logistic", or any model that `simulate` takes.
        kind: What the values are: "new", "cumulative" or "active".
        free: The names to fit. A value that you give for one of them is where the search starts.
        observe: What the data count, such as "deaths", "E->I" or "I". A dictionary from columns
            to those fits several columns at once.
        loss: "squares", "poisson" or "negbin".
        rows: The first and the last row to fit, counted from 1.
        phases: When transmission changes, as dates or as times since the first row.
        estimate_phases: Whether to fit those times too.
        cut: A known measure, as (from, to, share) with dates or times, or a list of such.
        reported: The share of events that the data count, or "fit".
        values: Values by name, for names that cannot be keywords, such as "lambda" or "time".
        **named: Parameters, the population N and starting sizes, which are then held.

    The arguments from `column` to `encoding` are those of `read`.
    """
    loader = Loader(choices_in(locals()))
    is_curve = isinstance(model, str) and model in CURVES
    own = None if is_curve else model_of(model, tuple(CURVES))
    given = own.settings(values, named) if own else arguments.settings(values, named)
    observed = _observed(observe)
    choices = parse_choices(
        loader.load(data, observed_columns(observed)),
        own.model if own else CURVES[str(model)],
        given,
        free=None if free is None else _listed("free", free),
        observe=observed,
        loss=None if loss is None else cast(Loss, arguments.choice("loss", loss, LOSSES)),
        rows=_rows(rows),
        reported=None if reported is None else arguments.word("reported", reported),
        phases=_listed("phases", phases),
        estimate_phases=arguments.flag("estimate_phases", estimate_phases),
        cuts=arguments.cuts(cut),
    )
    choices = matched_by_name(choices, own.model) if own else choices
    task, warnings, causes = choices.task(), loader.warnings, []
    if own and isinstance(task, ModelTask):
        causes = [
            *late_start(choices, task, given, loader.elapsed),
            *unmatched_names(choices, task),
        ]
        own.check_values(given, task.held)
        passed = {
            "reported": reported
        }  # the one such name that takes a number and is free for models
        warnings += [*model_hints(own.model), *arguments.hidden_names(task.names, passed, given)]
    warn([*causes, *warnings])
    name = own.model.name if own else str(model)
    return FitResult(
        name, choices, task, estimates.fit(task), warnings, loader.notes, causes=causes
    )


def _listed(name: str, value: object) -> tuple[str, ...]:
    return parse_names(",".join(arguments.words(name, value)))


def _observed(observe: object) -> list[str]:
    if isinstance(observe, Mapping):
        return [f"{cell_text(column)}={output}" for column, output in observe.items()]
    return arguments.words("observe", observe)


def _rows(rows: object) -> str | None:
    if rows is None or isinstance(rows, str):
        return rows
    # A range or a slice would count from 0 and leave out its end, and so be off by one.
    if isinstance(rows, range | slice) or len(ends := arguments.words("rows", rows)) != 2:
        raise arguments.wrong_type("rows", rows, "rows=(1, 25)")
    return ":".join(ends)
