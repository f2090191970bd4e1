"""Each released link opens whole and keeps its downloads, and each route answers as it did."""

import pytest

from tests.helpers import draw
from tests.releases.compare import differences, each, keys_of


@pytest.fixture(scope="module")
def client():
    from app import server  # noqa: PLC0415 (only once the tests have a store of their own)

    return server.test_client()


@pytest.mark.slow
@each("links")
def test_a_link_opens_whole_and_gives_the_same_files(release, name, case, client, monkeypatch):
    monkeypatch.setenv("EPIDASH_LESSONS", str(release / "files" / "lessons"))
    written = keys_of(case["written"])
    for link in filter(None, (case["written"], case.get("typed"))):
        page = draw(link)
        assert (page.notices, page.problems) == ([], {})
        kept = {key: written[key] for key in keys_of(link) if key in written}
        assert {key: page.address.get(key) for key in kept} == kept
        if "right" in case:
            assert bool(page.find("StepDone")) == case["right"]
        path, _, query = link.partition("?")
        for file, recorded in case["downloads"].items():
            answer = client.get(f"/{path}/{file}?{query}")
            assert answer.status_code == 200, answer.text
            assert differences(recorded, file.rpartition(".")[2], answer.data, case) == []


@each("routes")
def test_a_route_answers_as_it_did(release, name, case, client):
    method, path = name.split()
    answer = client.open(path, method=method, data=case.get("body"), content_type="text/plain")
    assert (answer.status_code, answer.mimetype) == (case["status"], case["type"])
    assert (case["saved as"] or "") in answer.headers.get("Content-Disposition", "")
    assert set(case["keys"]) <= set(answer.get_json(silent=True) or ())
