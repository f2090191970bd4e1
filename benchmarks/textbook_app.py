"""The baseline: SIR in Dash as a textbook writes it, with Epidash's values and tolerance."""

from typing import Any

import numpy as np
import pandas as pd
import plotly.express as px
from dash import Dash, Input, Output, dcc, html
from scipy.integrate import solve_ivp

from epidash.core.arrays import Array
from epidash.core.solvers.adaptive import ACCURATE

app = Dash(__name__)
server = app.server
app.layout = html.Div(
    [
        dcc.Slider(0, 2, 0.01, value=0.3, marks=None, id="beta", updatemode="drag"),
        dcc.Slider(0, 1, 0.005, value=0.1, marks=None, id="gamma", updatemode="drag"),
        dcc.Graph(id="chart"),
    ]
)


@app.callback(Output("chart", "figure"), Input("beta", "value"), Input("gamma", "value"))
def draw(beta: float, gamma: float) -> Any:
    """Solve and plot."""

    def slope(_t: float, y: Array) -> list[float]:
        s, i, _r = y
        return [-beta * s * i / 1000, beta * s * i / 1000 - gamma * i, gamma * i]

    # LSODA is the fastest of solve_ivp's methods at this tolerance.
    days, tolerance = np.arange(161), ACCURATE.tolerance
    run = solve_ivp(slope, (0, 160), [999, 1, 0], "LSODA", days, rtol=tolerance, atol=tolerance)
    table = pd.DataFrame(dict(zip("SIR", run.y, strict=True)) | {"day": days})
    return px.line(table, x="day", y=["S", "I", "R"])
