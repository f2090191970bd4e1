"""A link names hidden series by their ids, so it must hide the same ones in every language."""

import re

import pytest

from epidash.text.language import speaking
from epidash.web.pages.agents.page import TABS as AGENTS
from epidash.web.pages.fit.page import TABS as FIT
from epidash.web.pages.models.page import TABS as MODELS
from epidash.web.pages.r0.page import TABS as R0
from tests.helpers import draw

CROWD = "agents?N=300&steps=80&runs=5&radius=0.04"
PAGES = {"models?runs=5": MODELS, "r0?": R0, "fit?": FIT, CROWD: AGENTS}
MORE = {"network": "&network=random", "phases": "&data=boarding-school-1978"}
LINKS = [f"{page}&tab={tab}{MORE.get(tab, '')}" for page in PAGES for tab in PAGES[page].kinds]
# These names are put together from parts, and released links hold them in their own language.
COMPOSED = re.compile(r"β = [\d.]+|First \d+ rows|(At random|The best connected): (theory|runs)")


def ids(link, language):
    with speaking(language):
        page = draw(f"{link}&lang={language}")
    return [trace["id"] for trace in page.chart["data"] if "id" in trace]


@pytest.mark.slow
@pytest.mark.parametrize("link", LINKS)
def test_a_series_has_the_same_id_in_german_as_in_english(link):
    pairs = zip(ids(link, "en"), ids(link, "de"), strict=True)
    differing = [english for english, german in pairs if english != german]
    assert [english for english in differing if not COMPOSED.fullmatch(english)] == []
