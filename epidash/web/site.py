"""The pages, in the order of the navigation."""

from epidash.web.lesson_panel import with_lessons
from epidash.web.own_model import with_own_model
from epidash.web.page import Page
from epidash.web.pages.agents.page import AGENTS
from epidash.web.pages.fit.page import FIT
from epidash.web.pages.home.page import HOME
from epidash.web.pages.lessons.page import LESSONS
from epidash.web.pages.models.page import MODELS
from epidash.web.pages.r0.page import R0
from epidash.web.uploads.step import with_uploads

_TOOLS = {
    page.path: page
    for page in (
        with_own_model(MODELS),
        with_uploads(AGENTS),
        with_uploads(with_own_model(FIT)),
        with_uploads(with_own_model(R0)),
    )
}
PAGES: dict[str, Page] = {
    HOME.path: HOME,
    **{path: with_lessons(page, _TOOLS) for path, page in _TOOLS.items()},
    LESSONS.path: LESSONS,
}
