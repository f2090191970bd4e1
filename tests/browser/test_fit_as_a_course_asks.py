"""A survey, two columns and the strength of a measure, from the upload on. All are synthetic."""

import json

import pandas as pd
from playwright.sync_api import expect
from pytest import approx

from tests.browser.test_bring_own_data import load
from tests.operations.fitted import AGES, CASES, DAYS, DEATHS, POSITIVE, TESTED, N, sird
from tests.operations.test_surveys import force_by_scipy


def upload(visit, **columns):
    return load(visit("fit"), pd.DataFrame(columns).to_csv(index=False)).sees("Header row")


def test_a_survey_by_age(visit):
    me = upload(visit, age=AGES, tested=TESTED, positive=POSITIVE).sees("a survey by age?")
    me.choose("upload-of", "tested").click("Use these data").sees(
        "profile likelihood with the χ² threshold"
    )
    expect(me.figure("Force of infection")).to_have_text(f"{force_by_scipy(AGES):.3f}")


def test_cases_and_deaths_together(visit):
    me = upload(visit, day=DAYS[1:], cases=CASES, deaths=DEATHS).choose("upload-second", "deaths")
    me.click("Use these data").sees("The 95 % intervals for counting noise")
    share = json.loads(me.download("JSON"))["parameters"]["f"]
    assert share["low"] < 0.02 < share["high"] < 0.03


def test_the_strength_of_a_measure_and_its_refits(visit):
    me = upload(visit, day=DAYS, ill=sird(f=0, cut=0.35)[1].round()).choose("upload-kind", "active")
    me.click("Use these data").click("Population N", "checkbox").type("free.N", N)
    me.unfold("Measures").click("Add a measure").type("cut.0.start", 18).type("cut.0.end", 39)
    me.click("Fit its strength", "checkbox").sees("reruns of the model as a random process")
    share = json.loads(me.download("JSON"))["parameters"]["cut.0.share"]
    assert share["value"] == approx(0.35, abs=0.01)
    assert share["low"] <= share["noise_low"] < 0.35 < share["noise_high"] <= share["high"]
    me.tab("Refits").sees("200 reruns")
