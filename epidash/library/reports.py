"""Results as JSON, for the command line and for downloads."""

from collections.abc import Mapping

import orjson

from epidash.core.fitting.estimates import Fit
from epidash.core.fitting.task import Task


def to_json(report: Mapping[str, object]) -> str:
    """JSON has no NaN and no infinity, so they become null."""
    options = orjson.OPT_INDENT_2 | orjson.OPT_SERIALIZE_NUMPY | orjson.OPT_APPEND_NEWLINE
    return orjson.dumps(report, option=options).decode()


def fit_report(task: Task, fit: Fit, warnings: list[str]) -> dict[str, object]:
    """The fitted values, what follows from them, and how good the fit is."""
    return {
        "parameters": fit.estimates,
        "derived": fit.derived,
        "held": dict(task.held),
        "loss": task.loss,
        "points": len(task.observed),
        "sse": fit.sse,
        "log_likelihood": fit.optimum.log_likelihood,
        "aicc": fit.aicc,
        "warnings": warnings,
    }
