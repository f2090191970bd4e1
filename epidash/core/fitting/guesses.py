"""Starting values for a compartment model, read from the data so that nobody has to guess."""

import math
from contextlib import suppress
from itertools import product
from typing import TYPE_CHECKING

import numpy as np
from scipy.ndimage import uniform_filter1d

from epidash.core.arrays import Array
from epidash.core.errors import InputError
from epidash.core.fitting.task import Target, Values
from epidash.core.models.declaration import Model
from epidash.core.models.scenario import default_values
from epidash.core.reproduction.next_generation import basic_number, growth_rate

if TYPE_CHECKING:
    from epidash.core.fitting.model_task import ModelTask

R0_GUESSES = (1.05, 1.3, 2, 4, 10)
RANDOM_GUESSES = 6


def seed_of(model: Model) -> str:
    """The compartment that holds the first cases."""
    started = [name for name in model.infected if model.initial.get(name)]
    return (started or list(model.infected))[-1]


def _activity(target: Target) -> Array:
    """A smooth curve that rises and falls with the outbreak."""
    values = target.values
    steps = np.diff(values)
    if target.kind == "cumulative" or (target.kind == "active" and (steps <= 0).all()):
        values = np.abs(np.gradient(values, target.times))
    return np.asarray(uniform_filter1d(values, 1 + 2 * (len(values) // 14), mode="nearest"))


def has_turned(target: Target) -> bool:
    """Whether the counts have clearly passed their peak."""
    activity = _activity(target)
    has_fallen_twice = len(activity) > 2 and (np.diff(activity[-3:]) < 0).all()
    return bool(
        activity[-1]
        < (0.85 if has_fallen_twice and target.kind == "active" else 0.7) * activity.max()
    )


def _early_growth(target: Target) -> float:
    """The growth rate on the way up to the peak, per unit of time."""
    activity = _activity(target)
    peak = int(activity.argmax())
    rising = np.flatnonzero(activity[: peak + 1] > 0)
    span = float(target.times[-1] - target.times[0]) or 1.0
    if len(rising) < 2:
        return 3 / span
    return max(float(np.polyfit(target.times[rising], np.log(activity[rising]), 1)[0]), 1 / span)


def guess_model(task: "ModelTask") -> list[Values]:
    """For several R₀ and N, values that grow as fast as the data and start at their level."""
    target = task.targets[-1]
    free = {unknown.name: unknown for unknown in task.unknowns}
    growth = _early_growth(target) / task.unit_days
    people = max(float(t.values.sum() if t.kind == "new" else t.values.max()) for t in task.targets)
    base = default_values(task.model) | {seed_of(task.model): 1.0}
    base |= {n: p.high / 100 for n, p in task.model.parameters.items() if n in free and not p.value}
    base |= task.held

    guesses: list[Values] = []
    for r0, attack in product(R0_GUESSES, (1, 0.3) if "N" in free else (1,)):
        values = dict(base)
        if "N" in free:  # 1 − R₀⁻² is close to the share that an SIR outbreak reaches
            values["N"] = max(people, 1) / (1 - r0**-2) / attack + 1
        with suppress(InputError, ArithmeticError):
            guesses += _matched(task, values, r0, growth)
    random = np.random.default_rng(0)
    plain = _with_phases(task, base | ({"N": 2 * people + 2} if "N" in free else {}), 1.0)
    for spread in np.linspace(0, 2, RANDOM_GUESSES):
        shaken = {name: plain[name] * math.exp(random.normal(0, spread)) for name in free}
        guesses.append(plain | shaken)
    return guesses


def _matched(task: "ModelTask", values: dict[str, float], r0: float, growth: float) -> list[Values]:
    model = task.model
    free = [unknown.name for unknown in task.unknowns]
    if (name := model.transmission) in free:
        values[name] *= r0 / basic_number(task.scenario(_with_phases(task, values, 1), 1e-9))
    # Speeding up every free rate keeps R₀, and scales the growth.
    rate = growth_rate(task.scenario(_with_phases(task, values, 1), 1e-9))
    rates = [name for name in free if name in model.parameters]
    guesses: list[Values] = []
    for speed in (1, 1.8) if len(rates) > 1 and rate > 0 else (rate / growth,):
        scaled = values | {n: values[n] * speed * growth / rate for n in rates if rate > 0}
        for slowing in (1.0, 0.6) if task.phases > 1 else (1.0,):
            guesses.append(_levelled(task, _with_phases(task, scaled, slowing)))
    return guesses


def _with_phases(task: "ModelTask", values: Values, slowing: float) -> dict[str, float]:
    """Evenly spread phases, each with `slowing` times the transmission of the one before."""
    name, span = str(task.model.transmission), float(task.targets[0].times[-1])
    phases = {}
    for phase in task.later_phases:
        phases[f"{name}_phase{phase}"] = values[name] * slowing ** (phase - 1)
        phases[f"start_phase{phase}"] = span * (phase - 1) / task.phases
    return phases | dict(values)


def _levelled(task: "ModelTask", values: dict[str, float]) -> dict[str, float]:
    """Scale the first cases, if they are free, to the counts on the way up."""
    seed, target = seed_of(task.model), task.targets[-1]
    if seed in task.held:
        return values
    activity = _activity(target)
    early = target.keep(slice(0, int(np.argmax(activity >= activity.max() / 3)) + 2))
    tiny = 1e-6  # so few that they cannot run out of susceptibles
    predicted = task.predict(values | {seed: tiny}, [early], rough=True).sum()
    level = tiny * early.values.sum() / predicted if predicted > 0 else 1.0
    return values | {seed: float(np.clip(level, tiny, values["N"] / 4))}
