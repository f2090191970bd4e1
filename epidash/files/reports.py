"""Results as JSON and as rows, for the command line and for downloads."""

from collections.abc import Mapping

import numpy as np
import orjson

from epidash.core.fitting.estimates import Fit
from epidash.core.fitting.problems.diagnostics import undetermined
from epidash.core.fitting.reproduction.cori import Course
from epidash.core.fitting.task import Task
from epidash.core.series import Series


def to_json(report: Mapping[str, object]) -> str:
    """JSON has no NaN and no infinity, so they become null."""
    options = orjson.OPT_INDENT_2 | orjson.OPT_SERIALIZE_NUMPY | orjson.OPT_APPEND_NEWLINE
    return orjson.dumps(report, option=options).decode()


def fit_report(task: Task, fit: Fit, warnings: list[str], shown: int) -> dict[str, object]:
    """The fitted values, what follows from them, and how good the fit is. Open ends are null."""
    task = fit.of(task)
    return {
        "parameters": fit.estimates,
        "derived": fit.derived,
        "undetermined": undetermined(task, fit),
        "textbook_se": fit.textbook_errors,
        "held": dict(task.held),
        "loss": task.loss,
        "points": len(task.observed),
        "sse": fit.sse,
        "log_likelihood": fit.optimum.log_likelihood,
        "aicc": fit.aicc,
        "warnings": warnings[:shown],
        "more_warnings": warnings[shown:],
    }


def series_rows(series: Series) -> list[tuple[object, ...]]:
    """A series under a header, with its time counted from the first row."""
    pairs = zip(series.times.tolist(), series.values.tolist(), strict=True)
    rows = [(time - series.times[0], series.date_at(time), value) for time, value in pairs]
    return [("t", "date", "value"), *rows]


def course_rows(course: Course, series: Series) -> list[tuple[object, ...]]:
    """Rₜ under a header: a row for each window, by its last day."""
    columns = np.array([course.times, course.mean, course.sd, course.low, course.high]).T.tolist()
    rows = [(t, series.date_at(series.times[0] + t), *rest) for t, *rest in columns]
    return [("t", "date", "mean", "sd", "low", "high"), *rows]
