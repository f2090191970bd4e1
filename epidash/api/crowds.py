"""`epidash.agents`."""

from collections.abc import Mapping

import numpy as np

from epidash.api.arguments import Number, changes, choice, count, settings
from epidash.api.errors import in_sentences
from epidash.api.figures import style_of
from epidash.api.origins import Origin, as_outbreak
from epidash.api.run_words import mean_notes
from epidash.api.tables import Table, make_table
from epidash.core.agents.crowd import NETWORKS, RANGES, make_crowd, parse_change
from epidash.core.agents.ensemble import run_many
from epidash.core.errors import one_of
from epidash.files.crowds import town_names
from epidash.files.models import builtin_models
from epidash.text.crowds import idle_settings
from epidash.text.language import _


@in_sentences
def agents(
    *,
    steps: Number | None = None,
    runs: Number = 1,
    seed: Number | None = None,
    network: str | None = None,
    change: object = None,
    values: Mapping[str, Number] | None = None,
    **named: Number,
) -> Table:
    """An epidemic in a moving crowd, as a DataFrame with S, I and R, indexed by the step.

    `.plot()` draws it, and `fit` takes it as data, with a step as a day.

        epidash.agents(N=2000, speed=0.01, runs=20, seed=7)

    Args:
        steps: The last step. The default is 200.
        runs: How many runs to take the mean of.
        seed: The seed of the random numbers. The default is 1.
        network: "random", "small-world" or "scale-free", for fixed contacts in place of the square.
        change: Settings that change during the run, such as `{30: {"market": 0}}`.
        values: Settings by name, in place of keywords.
        **named: The crowd's settings: N, I, speed, radius, chance, duration, start, still,
            isolated, delay, vaccinated, silent, traced, quarantine, towns, travel, market,
            contacts, rewired, hubs and dispersion. Several towns add the columns I1, I2 and so on.
    """
    options = {name: v for name, v in (("steps", steps), ("seed", seed)) if v is not None}
    repeats = count("runs", runs)
    given: dict[str, object] = {
        "network": network and choice("network", network, NETWORKS),
        "changes": list(map(parse_change, changes(change, 'change=(30, "market", 0)'))),
    }
    given |= {one_of(name, RANGES): v for name, v in settings(values, named | options).items()}
    crowd = make_crowd(given, repeats)
    ensemble = run_many(crowd, repeats)
    sizes = dict(zip("SIR", ensemble.mean, strict=True))
    towns = dict(zip(town_names(ensemble.towns), ensemble.towns, strict=True))
    times = np.arange(crowd.steps + 1.0)
    origin = Origin(
        "curves",
        _("Step"),
        _("People"),
        {name: style_of(builtin_models()["sir"], name) for name in sizes},
        as_outbreak("agents", times, sizes, "I", crowd.N),
        elapsed=0.0,
    )
    return make_table(times, sizes | towns, origin, idle_settings(crowd), mean_notes(repeats))
