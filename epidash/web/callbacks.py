"""The layout and the two Dash callbacks: one draws a page, and one follows its background job."""

from typing import Any

import orjson
from dash import Dash, Input, Output, html
from dash.exceptions import PreventUpdate
from pydantic import ValidationError

from epidash.core.errors import InputError
from epidash.web.answers import Request, answer_to
from epidash.web.jobs.compute import in_request
from epidash.web.jobs.manager import SharedJobs
from epidash.web.jobs.registry import Order
from epidash.web.site import draw_for_job


def _component(kind: str) -> Any:
    """A React component of `assets/js/main.js`, in the JSON form of a Dash component."""
    return {"namespace": "epidash", "type": kind, "props": {"id": kind.lower()}}


LAYOUT = html.Div([_component("Live"), _component("Worker")])


def add_callbacks(app: Dash) -> None:
    """Register both callbacks."""
    app.callback(Output("live", "answer"), Input("live", "request"), prevent_initial_call=True)(
        draw
    )
    app.callback(
        Output("worker", "finished"),
        Input("worker", "request"),
        background=True,
        manager=SharedJobs(),
        progress=Output("worker", "progress"),
        cancel=Input("worker", "cancel"),
        interval=250,
        prevent_initial_call=True,
    )(plan_job)


def draw(sent: object) -> Any:
    """The answer to a request. One that no page would send gets none."""
    try:
        request = Request.model_validate(sent)
    except ValidationError:
        raise PreventUpdate from None
    return orjson.loads(answer_to(request))


def plan_job(sent: object) -> tuple[int, Order | None]:
    """The request's number, and the job for the first piece of work that its page lacks."""
    try:
        request = Request.model_validate(sent)
        with in_request(0) as work:
            draw_for_job(request.page, request.address)
    except (ValidationError, InputError):
        return 0, None
    orders = (Order(key, request.page, request.address) for key in work.missing)
    return request.number, next(orders, None)
