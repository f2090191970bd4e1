"""A synthetic outbreak, a synthetic survey, and short ways to ask for a fit."""

from io import BytesIO

import numpy as np
from scipy.integrate import solve_ivp

from epidash.core.fitting.search import find_optimum
from epidash.files.tables.choices import Choices
from epidash.operations.fit_request import FitRequest, curve_or_model
from epidash.operations.read import ReadRequest, read
from epidash.web.features.uploads.files import keep
from tests.helpers import draw

N, DAYS = 40_000, np.arange(0.0, 64, 3)
AGES, TESTED = np.array([2, 4, 7, 11, 18, 30]), np.array([40, 55, 38, 61, 47, 52])
POSITIVE = np.array([9, 19, 23, 44, 43, 50])


def sird(beta=0.55, gamma=0.25, f=0.02, first=8, cut=0.0):
    """S, I, R and D. The dead are not among those who mix. A measure lasts from day 18 to 39."""

    def slope(t, y):
        new = beta * (1 - cut * (18 <= t < 39)) * y[0] * y[1] / y[:3].sum()
        return [-new, new - gamma * y[1], (1 - f) * gamma * y[1], f * gamma * y[1]]

    options = {"t_eval": DAYS, "rtol": 1e-8, "atol": 1e-8, "max_step": 0.5 if cut else np.inf}
    return solve_ivp(slope, (0, DAYS[-1]), [N - first, first, 0, 0], **options).y


S, ILL, R, D = sird()
LUCK = np.random.default_rng(3)
CASES, DEATHS = LUCK.poisson(-np.diff(S)), LUCK.poisson(np.diff(D))


def request_for(path, model, values=None, choices=None, columns=(), **options):
    data = read(ReadRequest(path, Choices(**choices or {}), columns))
    model = curve_or_model(model) if isinstance(model, str) else model
    return FitRequest(data, model, values or {}, **options)


def best(request):
    return request.task.values_at(find_optimum(request.task).x)


def uploaded(path, link="fit?tab=steps"):
    return draw(link).edit("upload.file", f"{keep(BytesIO(path.read_bytes()))} data.csv")
