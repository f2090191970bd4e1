"""The comparison of scenarios: their names, what differs between them, and their table."""

import math
from collections.abc import Sequence
from functools import lru_cache

from epidash.core.analysis.outcome import Outcome
from epidash.core.models.scenario import Scenario
from epidash.runtime.memory import cached
from epidash.text.compartments import legend_of
from epidash.text.language import _, language
from epidash.text.numbers import fixed, number, percent
from epidash.text.symbols import plain_formula, plain_symbol
from epidash.web.pages.models.common.pins import (
    ACTIVE,
    COMPARED,
    EVERY,
    LONGEST_NAME,
    RUN_NAME,
    Pin,
    Place,
)
from epidash.web.pages.models.common.state import State
from epidash.web.pages.models.common.summary import (
    by_last_day,
    peak_is_open,
    size_text,
    why_no_counts,
)
from epidash.web.state.actions import LoadPin, RemovePin
from epidash.web.ui.controls import button, control, name_field
from epidash.web.ui.markup import Child, Node, note, table, tag, widget

Facts = dict[str, str]
ARROW = "→"  # in the title of a flow
MOST_COLUMNS = 4  # of values; more share one


def facts_of(scenario: Scenario) -> Facts:
    """All that makes a scenario, as texts by their titles."""
    model, values = scenario.model, scenario.values
    facts = {_("Model"): _(model.name)[:60]}
    for flow in model.flows:
        title = (
            f"{plain_symbol(flow.source or '')} {ARROW} {plain_symbol(flow.target or '')}".strip()
        )
        facts[title] = " + ".join(filter(None, (facts.get(title), plain_formula(flow.rate.text))))
    for name, value in values.items():
        facts[plain_symbol(name) + "(0)" * (name in model.compartments)] = number(value, 6)
    cut, change = _("−{share} from day {start} to {end}"), _("{name} = {value} from day {day}")
    move = _("{share} of {source} to {target} on day {day}")
    events = {
        _("Measures"): [
            cut.format(share=percent(c.share), start=number(c.start, 6), end=number(c.end, 6))
            for c in scenario.cuts
        ],
        _("Changes"): [
            change.format(name=plain_symbol(c.name), value=number(c.value, 6), day=number(c.day, 6))
            for c in scenario.changes
        ],
        _("Moves"): [
            move.format(
                share=percent(m.share),
                source=plain_symbol(m.source),
                target=plain_symbol(m.target),
                day=number(m.day, 6),
            )
            for m in scenario.moves
        ],
    }
    facts[_("Days")] = number(scenario.days, 6)
    return facts | {title: "; ".join(texts) for title, texts in events.items() if texts}


@cached(megabytes=10)
def _pinned_facts(scenario: Scenario, _language: str) -> Facts:
    return facts_of(scenario)


def _facts(pin: Pin) -> Facts:
    return _pinned_facts(pin.scenario, language())


def _differing(scenarios: Sequence[Facts]) -> list[str]:
    """The titles whose facts differ. Flows count only if the models' names hide a difference."""
    names = {facts[_("Model")] for facts in scenarios}
    models = {(f[_("Model")], *sorted((t, f[t]) for t in f if ARROW in t)) for f in scenarios}
    titles = dict.fromkeys(
        t for facts in scenarios for t in facts if ARROW not in t or len(models) > len(names)
    )
    return [title for title in titles if len({facts.get(title) for facts in scenarios}) > 1]


def names_of(state: State) -> dict[Pin, str]:
    """Each pinned scenario's own name, or else one that says how it differs from the others."""
    pins = state.pins
    if len(pins) == 1:
        return {pins[0]: pins[0].name or _("Pinned run")}
    titles = _telling([_facts(pin) for pin in pins])
    made = [_made_name(state, pin.outcome, _facts(pin), titles) for pin in pins]
    numbered = _("Run {number}")
    return {
        pin: pin.name
        or (name if made.count(name) == 1 else "")
        or numbered.format(number=pin.place.number)
        for pin, name in zip(pins, made, strict=True)
    }


def difference_of(state: State, outcome: Outcome) -> str:
    """How the present run, or a pinned one, differs from the others, if that is quickly said."""
    if state.name and outcome is state.outcome:
        return state.name
    runs = {pin.outcome: _facts(pin) for pin in state.pins} | {
        state.outcome: facts_of(state.scenario)
    }
    return _made_name(state, outcome, runs[outcome], _telling(list(runs.values())))


def _telling(scenarios: Sequence[Facts]) -> list[str]:
    """The titles that tell scenarios apart, without the values that only one model has."""
    return [
        title
        for title in _differing(scenarios)
        if title in _events()
        or ARROW in title
        or len({facts[title] for facts in scenarios if title in facts}) > 1
    ]


def _events() -> tuple[str, ...]:
    return _("Measures"), _("Changes"), _("Moves")


def _made_name(state: State, outcome: Outcome, facts: Facts, titles: list[str]) -> str:
    model, parts = outcome.run.scenario.model, []
    none = dict(zip(_events(), (_("no measures"), _("no changes"), _("no moves")), strict=True))
    for title in titles:
        if title in (_("Model"), *_events()):
            parts.append(facts.get(title) or none[title])
        elif ARROW in title:
            parts.append(f"{title}: {facts.get(title, 0)}")
        elif state.by_r0 and title == plain_symbol(model.transmission or ""):
            parts.append(f"R₀ = {number(outcome.r0)}")
        elif title in facts:
            parts.append(f"{title} = {facts[title]}")
    name = ", ".join(parts[:2])
    return name if len(name) <= LONGEST_NAME else _("different equations") * (ARROW in name)


def _listed(facts: Facts) -> str:
    in_words = (_("Model"), *_events())
    pair = "{}\N{NO-BREAK SPACE}=\N{NO-BREAK SPACE}{}"
    return "; ".join(
        text if title in in_words else pair.format(title, text) for title, text in facts.items()
    )


def caption_of(state: State) -> list[str]:
    """For a saved image, a line with the values and figures of each pinned run on the chart."""
    lines = [f"{_('In the controls now')}: {state.name}."] if state.name else []
    differing = (
        _differing([*map(_facts, state.pins), facts_of(state.scenario)]) if state.pins else []
    )
    for pin, name in names_of(state).items():
        if pin.is_shown:
            facts = {t: text for t, text in _facts(pin).items() if ARROW not in t or t in differing}
            figures = zip(_titles(), _pinned_figures(pin.outcome, language()), strict=True)
            lines.append(f"{name}: {_listed(facts)}. {'; '.join(map(': '.join, figures))}.")
    return lines


def _titles() -> tuple[str, ...]:
    return "R₀", _("Peak of cases"), _("Day of the peak"), _("Ever infected")


def _figures(outcome: Outcome) -> list[str]:
    share, is_a_share = outcome.cases_per_person, outcome.cases_are_a_share
    cases = percent(share) if is_a_share else _("{count} per person").format(count=number(share))
    height, is_open = size_text(outcome, outcome.peak.height), peak_is_open(outcome)
    r0 = fixed(outcome.r0, 2) if math.isfinite(outcome.r0) else number(outcome.r0)
    if reason := why_no_counts(outcome):
        return [r0, reason, "–", "–"]
    return [
        r0,
        by_last_day(outcome, height) if is_open else height,
        _("not reached") if is_open else fixed(outcome.peak.day, 1),
        cases if is_a_share and outcome.has_ended else by_last_day(outcome, cases),
    ]


@cached(megabytes=30)
def _pinned_figures(outcome: Outcome, _language: str) -> list[str]:
    return _figures(outcome)


@lru_cache(maxsize=256)
def _pin_controls(
    place: Place, name: str, own: str, is_shown: bool, _language: str
) -> tuple[Node, Node]:
    """The cell with a scenario's line and name, and the one with its buttons."""
    label = _("Name of scenario {number}").format(number=place.number)
    line = {"line": {"color": place.colour, "dash": place.dash, "width": 2}}
    field = name_field(place.name.set(""), own, label, name)
    buttons = (
        button(_("Hide") if is_shown else _("Show"), place.shown.set("no" if is_shown else "yes")),
        button(_("Take back"), LoadPin(place=place.number)),
        button(_("Remove"), RemovePin(place=place.number)),
    )
    title = tag("div.scenario" + ".hidden" * (not is_shown), widget("Swatch", trace=line), field)
    return title, tag("div.buttons", *buttons, role="group", aria_label=name)


def comparison(state: State, *, has_choice: bool) -> Node:
    """The table of the pinned scenarios and the present one, and the choice of their curve."""
    now, model = facts_of(state.scenario), state.scenario.model
    titles = _differing([*map(_facts, state.pins), now])
    is_one_column = len(titles) > MOST_COLUMNS

    def values(facts: Facts) -> list[str]:
        if is_one_column:
            return [_listed({title: facts[title] for title in titles if title in facts})]
        return [facts.get(title, "–") for title in titles]

    rows: list[list[Child]] = []
    for pin, name in names_of(state).items():
        title, buttons = _pin_controls(pin.place, name, pin.name, pin.is_shown, language())
        figures = _pinned_figures(pin.outcome, language())
        rows.append([title, *values(_facts(pin)), *figures, buttons])
    label, now_here = _("Name of the run in the controls"), _("In the controls now")
    present = tag("div.scenario", name_field(RUN_NAME.set(""), state.name, label, now_here))
    rows.append(
        [present, *values(now), *_figures(state.outcome), note(now_here * bool(state.name))]
    )
    header: list[Child] = [
        _("Scenario"),
        *([_("What differs")] if is_one_column else titles),
        *_titles(),
        tag("span.unseen", _("Actions")),
    ]
    curves = {ACTIVE: _("Active cases"), EVERY: _("All compartments")}
    curves |= {name: legend_of(model, name) for name in model.compartments}
    choice = control(COMPARED.but(options=curves)) if has_choice else None
    return tag("section.comparison", table(header, rows), choice, aria_label=_("Scenarios"))
