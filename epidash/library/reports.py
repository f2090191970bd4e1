"""A fit as plain data, for the command line and for downloads."""

import json
import math
from dataclasses import asdict

from epidash.core.fitting.estimates import Estimate, Fit
from epidash.core.fitting.task import Task


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None  # JSON has no infinity


def _estimates(estimates: dict[str, Estimate]) -> dict[str, dict[str, float | None]]:
    return {
        name: {key: _finite(value) for key, value in asdict(estimate).items()}
        for name, estimate in estimates.items()
    }


def fit_json(task: Task, fit: Fit, warnings: list[str]) -> str:
    """The fitted values, what follows from them, and how good the fit is."""
    report = {
        "parameters": _estimates(fit.estimates),
        "derived": _estimates(fit.derived),
        "held": dict(task.held),
        "loss": task.loss,
        "points": len(task.observed),
        "sse": fit.sse,
        "log_likelihood": fit.optimum.log_likelihood,
        "aicc": _finite(fit.aicc),
        "warnings": warnings,
    }
    return json.dumps(report, indent=2, ensure_ascii=False) + "\n"
