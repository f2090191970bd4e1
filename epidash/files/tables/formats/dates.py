"""A date or a calendar week in one cell, in the spellings that people use."""

import math
import re
from collections import defaultdict
from datetime import date
from functools import cache
from typing import Literal, NamedTuple

from babel import Locale

LANGUAGES = "es pt fr it nl sv da nb fi pl cs sk hu ro tr id ru uk el ca"
_ENGLISH_AND_GERMAN = (
    "jan january januar jän jänner, feb february februar, mar march mär märz mrz maerz, apr april, "
    "may mai, jun june juni, jul july juli, aug august, sep sept september, "
    "oct october okt oktober, nov november, dec december dez dezember"
)
MONTHS = {
    name: n for n, names in enumerate(_ENGLISH_AND_GERMAN.split(","), 1) for name in names.split()
}
LAST_SHORT_YEAR = 35  # two digits up to this are after 2000
CLOCK = re.compile(
    r"(?:t|,? +|:)\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]\.? ?m\.?|uhr|h)? ?"
    r"(?:z|utc|gmt|[a-z]{1,3}t)? ?(?:[-+]\d\d:?(?:\d\d)?)?$"
)
WEEKDAY = re.compile(
    r"^(?:(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?|mo|tu|we|th|fr|sa|su|di|mi"
    r"|do|so|(?:mon|diens|donners|frei|sams|sonn)tag|mittwoch)\.?,? +(?=\d\d?[./ -]|\d{4}-|[a-z])"
    r"| ?[(（]\w{1,3}[)）]$"
)
WEEK = r"(?:kw|cw|ew|se|s|v|w|wk|week|woche|sem|semana|semaine|vecka|uge|uke)\.?[ -]?"
ERAS = {"令和": 2018, "平成": 1988, "民國": 1911}  # the year before the first of each
ERA = re.compile(rf"^({'|'.join(ERAS)}) ?([0-9]{{1,3}}|元)(?=年)")
YEAR = "([12][0-9]{3})"
SPELLED_IN_DIGITS = re.compile(rf"(?:[a-z]?_?|{WEEK})\d+\D+\d")  # how all such dates begin
Form = Literal["date", "either", "dotted", "week", "month", "part", "month and number"]


class Moment(NamedTuple):
    """A date as written. Its year is 0 if it has none, and below 100 if it has two digits.

    In the forms "either" and "dotted", month and day may be the other way round. A "part" such as
    2020-10 is a month or a week. The number in `Mar-20` is a day or a year.
    """

    form: Form
    year: int
    month: int  # or the week
    day: int = 1
    short_year: bool = False


def full_year(year: int) -> int:
    """The likelier year for two digits."""
    return year + (2000 if year <= LAST_SHORT_YEAR else 1900)


def are_seasons(moments: list[Moment | None]) -> bool:
    """Whether several cells all name two years, as 2017/18 does."""
    known = [m for m in moments if m]
    return len(known) > 1 and all(m.form == "part" and m.month == (m.year + 1) % 100 for m in known)


def _dated(form: Form, year: str, month: int, day: int = 1) -> Moment:
    return Moment(
        form, full_year(int(year)) if len(year) == 2 else int(year), month, day, len(year) == 2
    )


def to_moment(text: str) -> Moment | None:
    """A date or a week; of a span, its start. A time of day is dropped with its time zone."""
    text = CLOCK.sub("", " ".join(text.lower().split()))
    text = ERA.sub(lambda m: str(ERAS[m[1]] + int(m[2].replace("元", "1"))), text)
    if not re.match(WEEK + r"\d", text):
        text = WEEKDAY.sub("", text)
    if moment := _in_digits(text) or _with_month_name(text):
        return moment
    ends = re.split(r" (?:-|to|bis|al?|au) | ?[–~] ?|(?<=-\d\d)/(?=\d{4}-)", text)
    if len(ends) == 2 and (last := _in_digits(ends[1]) or _with_month_name(ends[1])):
        first = _in_digits(ends[0]) or _with_month_name(ends[0])
        return first if first and (first.year or not last.year) else last
    return None


def _in_digits(text: str) -> Moment | None:
    if not SPELLED_IN_DIGITS.match(text):
        return None

    def match(pattern: str) -> re.Match[str] | None:
        return re.fullmatch(pattern, text, re.ASCII)

    if m := match(r"[a-z]?_?(\d{4}) ?[-/._年년] ?(\d\d?) ?[-/._月월] ?(\d\d?) ?[.日일]?"):
        return Moment("date", int(m[1]), int(m[2]), int(m[3]))
    if m := match(r"x?(\d\d?)([-/._]) ?(\d\d?)\2 ?(\d{4}|\d\d)\.?"):
        return _dated("dotted" if m[2] == "." else "either", m[4], int(m[3]), int(m[1]))
    if m := match(rf"{YEAR}[-/ _,]*{WEEK}(\d\d?)") or match(rf"{YEAR}[年년] ?第?(\d\d?)[周週주]"):
        return Moment("week", int(m[1]), int(m[2]))
    if m := match(rf"{WEEK}(\d\d?)[-/ ,]+{YEAR}") or match(rf"(\d\d?)\. ?{WEEK}{YEAR}"):
        return Moment("week", int(m[2]), int(m[1]))
    if m := match(rf"{YEAR}-?m(\d\d?)") or match(rf"{YEAR}[年년] ?(\d\d?)[月월]"):
        return Moment("month", int(m[1]), int(m[2]))
    if m := match(rf"{YEAR}[- ]?q([1-4])"):
        return Moment("month", int(m[1]), 3 * int(m[2]) - 2)
    if m := match(rf"{YEAR}[-/_](\d\d?)"):
        return Moment("part", int(m[1]), int(m[2]))
    if m := match(rf"(\d\d?)[-/]{YEAR}"):
        return Moment("part", int(m[2]), int(m[1]))
    if m := match(r"(\d\d?)\. ?(\d\d?)\.") or match(r"(\d\d?)/(\d\d?)"):
        return Moment("dotted" if "." in text else "either", 0, int(m[2]), int(m[1]))
    if m := match(r"(\d\d?)[月월] ?(\d\d?)[日일]"):
        return Moment("date", 0, int(m[1]), int(m[2]))
    return None


@cache
def _other_months() -> dict[str, int]:
    """The months' names in other languages, apart from those that two of them use differently."""
    found: defaultdict[str, set[int]] = defaultdict(set)
    for language in LANGUAGES.split():
        months = Locale(language).months
        for context in ("format", "stand-alone"):
            for width in ("wide", "abbreviated"):
                for number, name in months[context][width].items():
                    found[name.lower().rstrip(".")].add(number)
    return {name: min(numbers) for name, numbers in found.items() if len(numbers) == 1}


def _with_month_name(text: str) -> Moment | None:
    bare = re.sub(r"(?<=[0-9])(st|nd|rd|th|er)\b| (of|de|del) | [гр]\.?$", " ", text)
    digits, names = re.findall("[0-9]+", bare), re.findall(r"[^\W\d_]+", bare)
    if len(names) != 1 or len(digits) > 2 or len(names[0]) < 3 or re.search(r"[^\w ./,'-]", bare):
        return None
    if not (month := MONTHS.get(names[0]) or _other_months().get(names[0])):
        return None
    match sorted(digits, key=lambda part: len(part) > 2):
        case []:
            return Moment("month", 0, month)
        case [year] if len(year) == 4:
            return Moment("month", int(year), month)
        case [number] if len(number) <= 2:
            return Moment("month and number", 0, month, int(number))
        case [day, year] if len(day) <= 2 and len(year) in (2, 4):
            return _dated("date", year, month, int(day))
    return None


def day_number(year: int, month: int, day: int) -> float:
    """The days since the year 1, or NaN if there is no such date."""
    try:
        return date(year, month, day).toordinal()
    except (ValueError, OverflowError):
        return math.nan


def week_start(year: int, week: int, system: str) -> float:
    """Week 1 holds 4 January. ISO weeks begin on Monday, and those of the US on Sunday."""

    def first(year: int) -> float:
        fourth = day_number(year, 1, 4)
        return fourth - (fourth - (system == "iso")) % 7

    start = first(year) + 7 * (week - 1)
    return start if week >= 1 and start < first(year + 1) else math.nan
