"""Routes, and addresses and edits that no control would send."""

import codecs
import gzip
import io
import json
import math
import re
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext
from functools import partial

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from epidash.core.caching import cached_property
from epidash.core.errors import InputError, Problem
from epidash.text.language import speaking
from epidash.text.messages import describe
from epidash.web.app import create_app
from epidash.web.jobs.compute import computed, in_request
from epidash.web.jobs.store import _opened
from epidash.web.server.middleware import LARGEST_REQUEST
from epidash.web.settings import settings as read_settings
from epidash.web.site import PAGES
from epidash.web.state.address import write_address
from tests.helpers import draw
from tools.harness import ROOT
from tools.replay import drawing

VALUES = st.sampled_from(
    [
        *("", "0", "1", "2", "-1", "0.5", "7", "1e300", "1e-300", "nan", "x", "yes", "no", "1:2"),
        *("3:9:1", "5:beta=0", "I", "beta", "log", "own", "sis", "logistic", "eyam-1666", "<b>"),
    ]
)


@pytest.fixture(scope="module")
def client():
    return create_app().server.test_client()


def test_routes(client):
    assert client.get("/healthz").status_code == 200
    assert all(client.get(f"/{page}").status_code == 200 for page in PAGES)
    assert client.get("/nowhere").status_code == client.get("/models/x.csv").status_code == 404
    assert '<a href="/">Zur Startseite' in client.get("/nowhere?lang=de").text


def test_a_download_of_a_damaged_link_is_refused_in_words(client):
    answer = client.get("/models/run.csv?beta=x", headers={"Accept-Language": "de"})
    assert (answer.status_code, answer.mimetype) == (400, "text/plain")
    with speaking("de"):
        assert answer.text == describe(InputError(Problem.NOT_A_NUMBER, name="beta", text="x"))


@pytest.mark.slow
@settings(max_examples=250)
@given(st.data())
def test_whatever_is_typed_the_page_draws_and_writes_a_link_that_opens(data):
    with in_request(0.05):
        page = draw(data.draw(st.sampled_from(list(PAGES))))
        if tabs := [n for n in page.find("Switch") if n[1]["field"] == "tab"]:
            page = page.edit("tab", data.draw(st.sampled_from(tabs[0][1]["options"]))[0])
        for _ in range(3):
            keys = sorted(
                {
                    *page.shown,
                    *page.address,
                    *(node[1]["field"] for node in page.find("Button")),
                    "lang",
                }
            )
            key, value = data.draw(st.sampled_from(keys)), data.draw(VALUES)
            if data.draw(st.booleans()):
                page = page.edit(key, value)
            else:
                page = draw(f"{page.page}?{write_address(page.address | {key: value})}")
        assert draw(f"{page.page}?{write_address(page.address)}").notices == []


def test_headers_and_packed_assets(client):
    page = client.get("/models")
    assert "default-src 'self'" in page.headers["Content-Security-Policy"]
    assert "unsafe" not in page.headers["Content-Security-Policy"].partition("style-src")[0]
    assert (page.headers["X-Frame-Options"], page.headers["X-Content-Type-Options"]) == (
        "SAMEORIGIN",
        "nosniff",
    )
    paths = re.findall(r'(?:src|content)="/?((?:static|_dash-component)[^"]+)"', page.text)
    assert {"main.js", "plotly"} <= set(re.findall(r"main\.js|plotly", " ".join(paths)))
    for path in paths:
        answer = client.get(f"/{path}", headers={"Accept-Encoding": "gzip"})
        assert gzip.decompress(answer.data) == client.get(f"/{path}").data
        assert answer.cache_control.max_age >= 365 * 24 * 3600


@pytest.mark.parametrize(
    "sent",
    [
        None,
        [1],
        {"number": math.nan, "page": "models", "address": ""},
        {"number": 1, "page": "nowhere", "address": ""},
        {"number": 1, "page": "models", "address": 5},
        {"number": 1, "page": "models", "address": "", "edits": [["beta", {"a": 1}]]},
        {"number": 1, "page": "models", "address": "", "edits": [["beta", "NaN"]]},
        {"number": 1, "page": "agents", "address": "", "edits": [["N", "1e12"]]},
    ],
)
def test_a_forged_callback_is_refused(client, sent):
    inputs = [{"id": "live", "property": "request", "value": sent}]
    body = {
        "output": "live.answer",
        "outputs": {"id": "live", "property": "answer"},
        "inputs": inputs,
    }
    answer = client.post("/_dash-update-component", json=body)
    if "NaN" in str(sent) or "1e12" in str(sent):  # a request of the right form, with a bad value
        assert answer.json["response"]["live"]["answer"]["problems"].keys() == {sent["edits"][0][0]}
    else:
        assert answer.status_code == 204


def test_a_sliders_route_answers_as_the_callback_does(client):
    edit = {"type": "SetKey", "key": "beta", "text": "0.41"}
    sent = {"number": 7, "page": "models", "address": "gamma=0.2", "edits": [edit]}
    direct = client.post("/draw", json=sent).json
    request = drawing("models", "gamma=0.2", {"beta": "0.41"})
    usual = client.post(request.path, data=request.body, content_type="application/json").json
    assert direct["has"] == usual["response"]["live"]["answer"]["has"]
    assert (direct["number"], direct["values"]["beta"]) == (7, 0.41)
    for bad in ({"type": "Nothing"}, edit | {"key": 5}, {"type": "MovePhase", "index": -1}):
        assert client.post("/draw", json=sent | {"edits": [bad]}).status_code == 400


def test_a_sliders_route_follows_the_headers_of_its_request(client):
    sent = {"number": 1, "page": "models", "address": "model=sir-age"}
    plain = client.post("/draw", json=sent, headers={"Accept-Language": "de, en;q=0.5"})
    assert plain.json["values"]["lang"] == "de"
    assert "default-src" in plain.headers["Content-Security-Policy"]
    packed = client.post("/draw", json=sent, headers={"Accept-Encoding": "gzip"})
    assert packed.headers["Content-Encoding"] == "gzip"
    assert json.loads(gzip.decompress(packed.data))["values"]["lang"] == "en"
    assert client.post("/draw", data=bytes(LARGEST_REQUEST + 1)).status_code == 413
    assert client.post("/draw").status_code == 400


def test_a_link_has_its_pages_title_for_a_preview_and_its_values_stay_text(client):
    page = client.get('/fit?lang=de&x="><script>').text
    assert 'property="og:title" content="Anpassen · Epidash"' in page
    assert '"><script>' not in page


def test_no_traceback_reaches_a_browser(monkeypatch):
    monkeypatch.setenv("FLASK_DEBUG", "1")
    answer = create_app().server.test_client().post("/_dash-update-component", json={"output": 1})
    assert answer.status_code >= 400
    assert "Traceback" not in answer.text


@pytest.mark.parametrize("place", [nullcontext, partial(in_request, 30)], ids=["jobs", "requests"])
def test_the_same_work_is_done_once_however_many_ask(place):
    asking, calls = threading.Semaphore(0), []

    def work(_progress):
        calls.append(all(asking.acquire(timeout=10) for _ in range(8)))  # until all have come
        return 42

    def ask(_number):
        with place():
            asking.release()
            return computed(("once", repr(place)), work)

    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(ask, range(8))) == [42] * 8
    assert calls == [True]


def test_the_cache_keeps_to_its_size(monkeypatch, tmp_path):
    monkeypatch.setenv("EPIDASH_CACHE_MB", "5")
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    monkeypatch.setattr("epidash.web.jobs.store.settings", read_settings.__wrapped__)
    store = _opened.__wrapped__(5)
    for number in range(200):
        store.set(str(number), bytes(200_000), 60)
    assert store.get("199")
    assert 2e6 < sum(file.stat().st_size for file in tmp_path.rglob("*.val")) <= 5e6


def test_a_slow_property_of_one_object_holds_up_no_other():
    both = threading.Barrier(2, timeout=10)

    class Visit:
        @cached_property
        def place(self):
            return both.wait()

    with ThreadPoolExecutor(2) as pool:
        assert sorted(pool.map(lambda visit: visit.place, [Visit(), Visit()])) == [0, 1]


def test_a_german_spreadsheet_gets_the_same_table_in_its_own_style(client):
    link = "beta=0.5&pinned-run=beta=0.2&pinned-name=K%C3%B6ln;+v1.5&lang=de"
    with speaking("de"):
        [offered] = [n[1] for n in draw(f"models?{link}").find("Download") if "query" in n[1]]
    plain = client.post("/models/run.csv", data=link).data
    german = client.post(f"/models/{offered['file']}{offered['query']}", data=link).data
    assert german.startswith(codecs.BOM_UTF8) and plain.startswith(b"t,S,I,R,")
    read = pd.read_csv(io.BytesIO(german), sep=";", decimal=",", encoding="utf-8-sig")
    pd.testing.assert_frame_equal(read, pd.read_csv(io.BytesIO(plain)))
    assert "Köln; v1.5" in read.columns[-1]
    assert not any("query" in node[1] for node in draw("models").find("Download"))


@pytest.mark.slow
def test_a_hosts_own_hook_guards_the_sliders_route_too():
    script = """import app, flask
app.server.before_request(lambda: None if flask.request.authorization else ("", 401))
client, asked = app.server.test_client(), {"number": 1, "page": "r0", "address": ""}
answers = [client.post("/draw", json=asked, auth=auth) for auth in (None, ("a", "b"))]
print(*(answer.status_code for answer in answers), answers[1].json["number"])"""
    assert subprocess.check_output([sys.executable, "-c", script], cwd=ROOT) == b"401 200 1\n"
