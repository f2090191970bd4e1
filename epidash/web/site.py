"""The pages, in the order of the navigation."""

from epidash.web.pages.agents.page import AGENTS
from epidash.web.pages.fit.page import FIT
from epidash.web.pages.models.page import MODELS
from epidash.web.pages.r0.page import R0
from epidash.web.uploads.step import with_uploads

PAGES = {page.path: page for page in (MODELS, *map(with_uploads, (AGENTS, FIT, R0)))}
FIRST_PAGE = MODELS
