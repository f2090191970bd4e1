"""The fair baseline: a careful Dash app from stock parts, over Epidash's own core.

It has one ordinary callback, a figure as a plain dictionary of 250 points a curve in single
precision, and four key figures.
"""

from typing import Any

import numpy as np
from dash import Dash, Input, Output, dcc, html

from epidash.core.analysis.outcome import outcome_of
from epidash.core.models.scenario import make_scenario
from epidash.files.models import builtin_models

POINTS = 250
FIGURES = ("r0", "peak", "cases", "doubling")
SIR = builtin_models()["sir"]
outcome_of(make_scenario(SIR))  # compiles the solver before the first request

app = Dash(__name__, update_title=None)
server = app.server
app.layout = html.Div(
    [
        dcc.Slider(0, 2, 0.01, value=0.3, marks=None, id="beta", updatemode="drag"),
        dcc.Slider(0, 1, 0.005, value=0.1, marks=None, id="gamma", updatemode="drag"),
        *(html.Div(id=name) for name in FIGURES),
        dcc.Graph(id="chart", config={"displayModeBar": False}),
    ]
)


@app.callback(
    Output("chart", "figure"),
    *(Output(name, "children") for name in FIGURES),
    Input("beta", "value"),
    Input("gamma", "value"),
)
def draw(beta: float, gamma: float) -> tuple[Any, ...]:
    """Solve the model, and give the figure and the key figures."""
    outcome = outcome_of(make_scenario(SIR, {"beta": beta, "gamma": gamma}))
    run = outcome.run.thinned(POINTS)
    days = run.times.astype(np.float32)
    curves = [
        {"type": "scatter", "mode": "lines", "name": c, "x": days, "y": run[c].astype(np.float32)}
        for c in SIR.compartments
    ]
    layout = {"xaxis": {"range": [0, run.scenario.days]}, "yaxis": {"range": [0, SIR.population]}}
    return (
        {"data": curves, "layout": layout},
        f"R₀ {outcome.r0:.2f}",
        f"Peak {outcome.peak.height:.0f} on day {outcome.peak.day:.1f}",
        f"Ever infected {outcome.cases_per_person:.1%}",
        f"Doubling time {outcome.doubling_time:.1f} days",
    )
