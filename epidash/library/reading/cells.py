"""What one cell can mean: a missing value, a number or a date, in the spellings that people use."""

import math
import re
from datetime import date
from typing import Literal, NamedTuple

Sort = Literal["blank", "number", "date", "text"]
MISSING = {
    *("", "na", "n/a", "n.a.", "nan", "null", "none", "nil", "missing", "#n/a", "#nv", "<na>"),
    *("k.a.", "k. a.", "nd", "x", "?", "*", ":", ".", "..", "...", "…", "-", "--", "–", "—", "\\n"),
}
LONGEST = 60  # characters in a number or a date
LARGEST = 1e15
MONTHS = {
    name: number
    for number, names in enumerate(
        (
            *(
                "jan january januar jän jänner",
                "feb february februar",
                "mar march mär märz mrz maerz",
            ),
            *("apr april", "may mai", "jun june juni", "jul july juli", "aug august"),
            *("sep sept september", "oct october okt oktober", "nov november"),
            "dec december dez dezember",
        ),
        1,
    )
    for name in names.split()
}


GRAMMARS = {
    mark: re.compile(
        rf"[-+−]?(?:(?:[1-9]\d{{0,2}}(?:[{other} \xa0\u2009\u202f'’]\d{{3}})+|\d+)(?:[{sign}]\d*)?"
        rf"|[{sign}]\d+)(?:[eE][-+]?\d+)?(?:[ \xa0]?%)?",
        re.ASCII,
    )
    for mark, sign, other in (("point", ".", ","), ("comma", ",", "."))
}
_PLAIN = {
    "point": str.maketrans("−", "-", ", \xa0\u2009\u202f'’%"),
    "comma": str.maketrans("−,", "-.", ". \xa0\u2009\u202f'’%"),
}
_NARROW = str.maketrans("０１２３４５６７８９．，－", "0123456789.,-")
CLOCK = re.compile(
    r"(?:T|,? +|:)\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]m|uhr)? "
    r"?(?:z|utc|gmt|[-+]\d\d:?(?:\d\d)?)?$",
    re.IGNORECASE,
)
WEEKDAY = re.compile(
    r"^(?:mo|tu|we|th|fr|sa|su|di|mi|do|so)[a-z]*\.?,? +(?=\d\d?[./ -]|\d{4}-|[a-z])"
)
LABEL = re.compile(r"^(?:day|tag|week|woche|wk|kw|cw|w)\.? ?(?=[0-9]{1,4}$)", re.IGNORECASE)
WEEK = r"(?:kw|cw|w|wk|week|woche)\.? ?"


def _bare(text: str) -> str:
    """`Day 3` and `KW 10` are numbers."""
    return LABEL.sub("", text.translate(_NARROW), 1)


def to_number(text: str, decimal: str) -> float:
    """The number with that decimal mark, or NaN."""
    text = _bare(text)
    if len(text) > LONGEST or not GRAMMARS[decimal].fullmatch(text):
        return math.nan
    value = float(text.translate(_PLAIN[decimal]))
    return value if abs(value) <= LARGEST else math.nan


class Moment(NamedTuple):
    """A date as written. In the form "either", month and day may be the other way round."""

    form: Literal["date", "either", "dotted", "week"]
    year: int
    month: int  # or the week
    day: int = 1
    short_year: bool = False


def _year(digits: str) -> int:
    return int(digits) + (0 if len(digits) > 2 else 2000 if int(digits) < 50 else 1900)


def to_moment(text: str) -> Moment | None:
    """A date or a calendar week. A time of day is dropped, and no time zone shifts the date."""
    if len(text) > LONGEST:
        return None
    text = CLOCK.sub("", " ".join(text.split())).lower()
    if not re.match(WEEK + r"\d", text):
        text = WEEKDAY.sub("", text)
    if m := re.fullmatch(r"([0-9]{4})([-/.])([0-9]{1,2})\2([0-9]{1,2})\.?", text):
        return Moment("date", int(m[1]), int(m[3]), int(m[4]))
    if m := re.fullmatch(r"x?([0-9]{1,2})([-/.]) ?([0-9]{1,2})\2 ?([0-9]{4}|[0-9]{2})", text):
        form: Literal["dotted", "either"] = "dotted" if m[2] == "." else "either"
        return Moment(form, _year(m[4]), int(m[3]), int(m[1]), len(m[4]) == 2)
    if m := re.fullmatch(rf"([0-9]{{4}})[-/ _]?{WEEK}([0-9]{{1,2}})", text):
        return Moment("week", int(m[1]), int(m[2]))
    if m := re.fullmatch(rf"{WEEK}([0-9]{{1,2}})[-/ ,]+([0-9]{{4}})", text):
        return Moment("week", int(m[2]), int(m[1]))
    if m := re.fullmatch(r"([0-9]{4})-([0-9]{2})", text):  # a month, or a week: see `times`
        return Moment("date", int(m[1]), int(m[2]), 0)
    return _with_month_name(text)


def _with_month_name(text: str) -> Moment | None:
    parts = re.findall(r"[^\W\d_]+|[0-9]+", re.sub(r"(?<=[0-9])(st|nd|rd|th)\b| of ", " ", text))
    digits = [part for part in parts if part.isascii() and part.isdigit()]
    names = [part for part in parts if part not in digits]
    if len(names) != 1 or names[0] not in MONTHS:
        return None
    match sorted(digits, key=lambda part: len(part) > 2):
        case [year] if len(year) == 4:
            return Moment("date", int(year), MONTHS[names[0]])
        case [day, year] if len(day) <= 2 and len(year) in (2, 4):
            return Moment("date", _year(year), MONTHS[names[0]], int(day), len(year) == 2)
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


def sort_of(text: str) -> Sort:
    """What a cell looks like, by itself."""
    if len(text) > LONGEST:
        return "text"
    if text.lower() in MISSING:
        return "blank"
    if any(grammar.fullmatch(_bare(text)) for grammar in GRAMMARS.values()):
        return "number"
    return "date" if to_moment(text) else "text"
