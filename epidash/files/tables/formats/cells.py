"""What one cell can mean: a missing value, a number, a date or just text."""

import math
import re
from typing import Literal

from epidash.files.tables import names
from epidash.files.tables.formats.dates import Moment, to_moment

Sort = Literal["blank", "number", "date", "text"]
MISSING = {
    *("", "na", "n/a", "n.a.", "nan", "null", "none", "nil", "missing", "#n/a", "#nv", "<na>"),
    *("k.a.", "k. a.", "nd", "x", "?", "*", ":", ".", "..", "...", "…", "-", "--", "–", "—", "\\n"),
}
LONGEST = 60  # characters in a number or a date
LARGEST = 1e15
GRAMMARS = {
    mark: re.compile(
        rf"[-+−]?(?:(?:[1-9]\d{{0,2}}(?:[{other} \xa0\u2009\u202f'’]\d{{3}})+|\d+)(?:[{sign}]\d*)?"
        rf"|[{sign}]\d+|[1-9]\d?(?:,\d\d)+,\d{{3}})(?:[eE][-+]?\d+)?(?:[ \xa0]?%)?",
        re.ASCII,
    )
    for mark, sign, other in (("point", ".", ","), ("comma", ",", "."))
}
_PLAIN = {
    "point": str.maketrans("−", "-", ", \xa0\u2009\u202f'’%"),
    "comma": str.maketrans("−,", "-.", ". \xa0\u2009\u202f'’%"),
}
_NARROW = str.maketrans("０１２３４５６７８９．，－／", "0123456789.,-/")
FOOTNOTE = r"\[[^\]]{0,12}\]|[*†‡§#¹²³⁰⁴-⁹⁽⁾ᵃᵇᶜᵈ]"
# What follows a value without changing it: `450[a]`, `141(+22%)`, `2401 p`. A k or an m would.
FLAGS = re.compile(
    rf"(?<=[\d:%])(?:\s*(?:{FOOTNOTE}|\([^()]{{0,24}}\))|\s[bcdefnprsuz]{{1,2}}\b|[EpP]\b)+$"
    r"|(?<=^\d{4}) \d$"  # a year with the number of a footnote
)
ISO_DATE = re.compile(r"(\d{4})-(\d\d)-(\d\d)", re.ASCII)
LABELLED = re.compile(
    r"第?([^\W\d_]*)[. _-]{0,2}([0-9]{1,4})(?:\. ?|(?:st|nd|rd|th) | )?([^\W\d_]*)"
)


def without_flags(text: str) -> str:
    """A cell without the footnotes, flags and bracketed remarks that follow its value."""
    return FLAGS.sub("", text) if len(text) <= LONGEST else text


def _bare(text: str) -> str:
    """`Day 3`, `Semana 10` and `10週` are numbers."""
    text = without_flags(text.translate(_NARROW))
    if (m := LABELLED.fullmatch(text)) and bool(m[1]) != bool(m[3]):
        is_short = m[1].lower() in ("w", "se", "d", "y", "x")
        is_age = m[3].isascii() and m[3].lower().endswith(("s", "e", "year", "month"))
        if is_short or (names.unit_named(m[1] or m[3]) and not is_age):
            return m[2]
    return text


def is_missing(text: str) -> bool:
    """Whether a cell stands for no value."""
    return without_flags(text).lower() in MISSING


def both_ways(text: str) -> tuple[float, float]:
    """The number with a decimal point and with a decimal comma, or NaN."""
    if len(text) > LONGEST:
        return math.nan, math.nan
    text = _bare(text)
    point, comma = (_to_number(text, mark) for mark in GRAMMARS)
    return point, comma


def _to_number(text: str, mark: str) -> float:
    if not GRAMMARS[mark].fullmatch(text) or (mark == "comma" and text.count(",") > 1):
        return math.nan
    value = float(text.translate(_PLAIN[mark]))
    return value if abs(value) <= LARGEST else math.nan


def moment_of(text: str) -> Moment | None:
    """The date in a cell, if it holds one."""
    if len(text) > LONGEST:
        return None
    if m := ISO_DATE.fullmatch(text):  # the usual case, at a tenth of the cost
        return Moment("date", int(m[1]), int(m[2]), int(m[3]))
    return to_moment(re.sub(FOOTNOTE, "", text.translate(_NARROW)))


def sort_of(text: str) -> Sort:
    """What a cell looks like, by itself."""
    if len(text) > LONGEST:
        return "text"
    if text.isdecimal():
        return "number"
    if ISO_DATE.fullmatch(text):
        return "date"
    if is_missing(text):
        return "blank"
    bare = _bare(text)
    if any(grammar.fullmatch(bare) for grammar in GRAMMARS.values()):
        return "number"
    return "date" if moment_of(text) else "text"
