"""The pages, in the order of the navigation."""

from epidash.web.own_model import with_own_model
from epidash.web.pages.agents.page import AGENTS
from epidash.web.pages.fit.page import FIT
from epidash.web.pages.models.page import MODELS
from epidash.web.pages.r0.page import R0
from epidash.web.uploads.step import with_uploads

PAGES = {
    page.path: page
    for page in (
        with_own_model(MODELS),
        with_uploads(AGENTS),
        with_uploads(with_own_model(FIT)),
        with_uploads(with_own_model(R0)),
    )
}
FIRST_PAGE = MODELS
