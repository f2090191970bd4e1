"""What a fit makes of its data's names and past: the compartment to meet, and a late start."""

from collections.abc import Collection
from dataclasses import replace

from epidash.api.errors import use
from epidash.core.fitting.problems.model_fit import ModelTask
from epidash.core.models.declaration import Model
from epidash.core.models.scenario import own_spelling
from epidash.files.fits import FitChoices
from epidash.text.language import _
from epidash.text.numbers import number


def matched_by_name(choices: FitChoices, model: Model) -> FitChoices:
    """The choices, with each column that is named like a compartment matched to it.

    New counts and totals are matched only to a compartment that nobody leaves, such as the dead.
    """
    left = {*model.outputs, *(flow.source for flow in model.flows)}
    observe = {column: choices.observe.get(column) for column in choices.columns}
    for column, name in _namesakes(choices, model).items():
        if name not in left or choices.outbreak.series[column].kind == "active":
            observe[column] = name
    return replace(choices, observe=observe)


def unmatched_names(choices: FitChoices, task: ModelTask) -> list[str]:
    """A warning for each column that is named like one thing and compared with another."""
    text = _("The column “{name}” is compared with {output}, and not with the model’s {name}.")
    names = _namesakes(choices, task.model)
    return [
        text.format(name=name, output=target.output)
        + " "
        + use(f'observe="{name}"', f'observe="{target.output}"')
        for target in task.targets
        if (name := names.get(target.name, target.output)) != target.output
    ]


def late_start(
    choices: FitChoices, task: ModelTask, given: Collection[str], elapsed: float | None
) -> list[str]:
    """A warning if rows from the middle of a simulation meet a model that starts afresh."""
    if elapsed is None:
        return []
    day = (
        elapsed + float(choices.series(choices.columns[0]).times[0]) - task.lead
    ) * task.unit_days
    settled = {*task.set_by_first_row, *(own_spelling(task.model, name) for name in given)}
    names = [name for name in task.model.compartments if name in task.held and name not in settled]
    if day <= 0 or not names:
        return []
    text = _(
        "These rows begin on day {day} of their simulation, but the fit holds {names} as at the "
        "start of an outbreak. That can make R₀ and the rates wrong, and look like "
        "under-reporting. Fit from day 0, or give the sizes on day {day}, as in {example}."
    )
    example = ", ".join(f"{name}=…" for name in names)
    return [text.format(day=number(day), names=", ".join(names), example=example)]


def _namesakes(choices: FitChoices, model: Model) -> dict[str, str]:
    """The columns that nothing has matched yet, with the model's name that each one bears."""
    about = choices.outbreak.about.columns
    return {
        column: name
        for column in choices.columns
        for name in (about[column].label, column)  # `read` keeps a column's name as its label
        if name in (*model.compartments, *model.outputs)
        and not (choices.observe.get(column) or about[column].observe)
    }
