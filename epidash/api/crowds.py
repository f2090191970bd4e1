"""`epidash.agents`."""

from collections.abc import Mapping

from epidash.api.arguments import Number, changes, choice, count, optional, settings
from epidash.api.errors import in_sentences
from epidash.api.origins import Origin, as_outbreak
from epidash.api.tables import Table, columns_of, make_table
from epidash.core.agents.crowd import NETWORKS, parse_change
from epidash.operations import agents as operation


@in_sentences
def agents(
    *,
    steps: Number | None = None,
    runs: Number | None = None,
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
        runs: How many runs to take the mean of. The default is 1.
        seed: The seed of the random numbers. The default is 1.
        network: "random", "small-world" or "scale-free", for fixed contacts in place of the square.
        change: Settings that change during the run, such as `{30: {"market": 0}}`.
        values: Settings by name, in place of keywords.
        **named: The crowd's settings: N, I, speed, radius, chance, duration, start, still,
            isolated, delay, vaccinated, silent, traced, quarantine, towns, travel, market,
            contacts, rewired, hubs and dispersion. Several towns add the columns I1, I2 and so on.
    """
    options = {name: v for name, v in (("steps", steps), ("seed", seed)) if v is not None}
    request = operation.AgentsRequest(
        settings(values, named | options),
        network and choice("network", network, NETWORKS),
        [parse_change(text) for text in changes(change, 'change=(30, "market", 0)')],
        optional(count, "runs", runs),
    )
    result = operation.agents(request)
    columns = columns_of(result)
    sizes = {name: columns[name] for name in "SIR"}
    outbreak = as_outbreak("agents", columns["t"], sizes, "I", result.crowd.N)
    return make_table(result, columns, Origin(result.figure, outbreak, elapsed=0.0))
