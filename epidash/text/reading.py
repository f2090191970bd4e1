"""The words for all that the reader of tables has to tell."""

from datetime import date

import numpy as np

from epidash.core.series import Series
from epidash.files.tables.choices import EVERY, ROW_ORDER, Note, Remark
from epidash.files.tables.reader import Reading
from epidash.text.language import N_, _
from epidash.text.messages import fill
from epidash.text.numbers import calendar_day, number

GUESSES = {
    Remark.CODE_PAGE: N_("The text is not UTF-8, and was read as {encoding}."),
    Remark.WIDE: N_("The table has a column for each time."),
    Remark.LINE_LIST: N_("Each row was counted as one case. A time with no row has none."),
    Remark.ROW_ORDER: N_(
        "No column tells the time, so the rows follow one another in equal steps."
    ),
    Remark.DAY_FIRST: N_("Dates have the day first."),
    Remark.MONTH_FIRST: N_("Dates have the month first."),
    Remark.YEAR_FIRST: N_("Dates have the year first."),
    Remark.NO_YEARS: N_("The dates have no year, so the series counts days from its first row."),
    Remark.NO_CENTURY: N_("The years have no century, so the series has no dates."),
    Remark.OWN_WEEKS: N_(
        "The weeks fit neither the ISO nor the US calendar, so the series has no dates."
    ),
    Remark.FLAGS: N_("Footnotes, flags and remarks beside a number were ignored, as in “{text}”."),
    Remark.BESIDE: N_("Left out beside the table: “{text}” and what stands with it."),
    Remark.TOTAL_ROWS: N_("Left out as a total: row {lines}."),
    Remark.FILLED_DOWN: N_("In “{column}”, each label holds for the blank cells below it."),
    Remark.TOTAL_TAKEN: N_("In “{column}”, “{total}” is the total of the others, and was taken."),
    Remark.GAPS_AS_ZERO: N_("Times with no row, taken as zero: {count}."),
    Remark.SHORT_YEARS: N_("Years have two digits, and were read as in {year}."),
    Remark.SERIAL_DATES: N_("The numbers in “{column}” were read as a spreadsheet’s dates."),
    Remark.ISO_WEEKS: N_("Calendar weeks are those of ISO, dated by their Monday."),
    Remark.US_WEEKS: N_("Calendar weeks are those of the US, dated by their Sunday."),
    Remark.WEEKS_WRAP: N_(
        "The numbers for the time start again, so they were read as running into a new year."
    ),
    Remark.NUMBER_READ_AS: N_("“{text}” was read as {value}, going by the rest of the table."),
    Remark.ABOVE_HEADER: N_("Left out above the header: row {lines}."),
    Remark.OUTLYING: N_(
        "Cells left out because they lie far from the table, such as “{text}”: {count}."
    ),
    Remark.BLANKS_AS_ZERO: N_("Blank values taken as zero: {count}."),
}
WARNINGS = {
    Remark.PARTS_ADDED: N_("The {count} parts in “{column}” were added up: {parts}."),
    Remark.SUM_UNSURE: N_(
        "Nothing shows that the parts in “{column}” are counts of the same thing. If they are "
        "rates, or if they overlap, their sum means nothing."
    ),
    Remark.OTHER_TABLES: N_("Of several tables, this is the one with its header in row {line}."),
    Remark.BREAKDOWNS: N_(
        "“{column}” divides the same cases in several ways. So that none counts twice, these were "
        "left out: {parts}."
    ),
    Remark.UNREAD_DATES: N_("“{column}” may hold dates, but in a form that Epidash cannot read."),
    Remark.BLANK_TIMES: N_("Left out as their time is blank: {count} (row {lines})."),
    Remark.YEARLY_TOTALS: N_(
        "The total starts again each year, so each year was added to those before. Restarts: "
        "{count}. If a year’s last rows are missing, the sum is too low."
    ),
    Remark.REPEATS_ADDED: N_("Times with several rows, which were added up: {count}."),
    Remark.TOTALS_LEFT_OUT: N_(
        "These in “{column}” are totals of others, and were left out so that no case counts "
        "twice: {totals}."
    ),
    Remark.PARTS_CARRIED: N_(
        "Times at which a part has no value, so that its last total was used: {count}."
    ),
    Remark.SWAPPED_BACK: N_(
        "A spreadsheet seems to have swapped day and month in some dates. They were swapped back."
    ),
    Remark.KIND_UNSURE: N_("The values were read as {kind}, but may as well be {other}."),
    Remark.A_RATE: N_("“{column}” seems to be a rate or a share, and not a count of people."),
    Remark.GAPS_MAY_BE_ZERO: N_(
        "Gaps in time, taken as missing: {count}, the first before {time}. No row has a zero, so "
        "they may be times with no case."
    ),
    Remark.LAST_KEPT: N_("Times with several rows, of which the last was kept: {count}."),
    Remark.PARTS_MISSING: N_(
        "Times at which some parts are missing, so that the sum is too low: {count}."
    ),
    Remark.NO_TIME: N_("Left out for want of a time, such as “{text}”: {count} (row {lines})."),
    Remark.BLANKS_LEFT_OUT: N_(
        "Blank values, left out as missing and not taken as zero: {count} (row {lines})."
    ),
    Remark.NOT_NUMBERS: N_(
        "Left out for want of a number, such as “{text}”: {count} (row {lines})."
    ),
    Remark.UNIT_ASSUMED: N_(
        "Nothing in the table names a unit of time, so it was taken to count days. If it does not, "
        "every rate and period will be wrong."
    ),
    Remark.NEVER_FALLS: N_(
        "The values hardly ever fall, so they were taken for a running total. Rising new counts "
        "look the same."
    ),
    Remark.GAPS: N_(
        "Gaps in time, which are missing and not zero: {count}, the first before {time}."
    ),
    Remark.FAR_TIME: N_("The row for {time} lies far from all the others. Is it a typing error?"),
    Remark.FALLING: N_("Falls in the running total: {count}, the first at {time}."),
    Remark.NEGATIVE: N_("Negative counts: {count}, the first at {time}."),
}
UNIT_NAMES = {
    "day": N_("days"),
    "week": N_("weeks"),
    "hour": N_("hours"),
    "month": N_("months"),
    "year": N_("years"),
    "fortnight": N_("fortnights"),
}
KINDS = {
    "new": N_("new counts"),
    "cumulative": N_("a running total"),
    "active": N_("active counts"),
}


def describe_note(note: Note) -> str:
    """A note in plain words. Rows are listed as spans, such as 3–9."""
    values = dict(note.values)
    if isinstance(lines := values.get("lines"), np.ndarray):
        breaks = np.flatnonzero(np.diff(lines) > 1)
        ends = zip(lines[np.append(0, breaks + 1)], lines[np.append(breaks, -1)], strict=False)
        spans = [f"{first}–{last}" if last > first else str(first) for first, last in ends]
        values["lines"] = spans
    if isinstance(day := values.get("time"), date):
        values["time"] = calendar_day(day)
    if note.remark is Remark.KIND_UNSURE:
        values = {key: _(KINDS[str(kind)]) for key, kind in values.items()}
    return fill((GUESSES | WARNINGS)[note.remark], values)


def describe_spacing(series: Series) -> str:
    """The usual time from row to row."""
    days = series.spacing * series.unit_days
    if 30 <= days <= 31:
        return _("monthly")
    if 365 <= days <= 366:
        return _("yearly")
    usual = {1 / 24: _("hourly"), 1.0: _("daily"), 7.0: _("weekly"), 14.0: _("fortnightly")}
    return usual.get(days) or _("every {days} days").format(days=number(days))


def quoted(text: str) -> str:
    """A text in the quotation marks of the reader's language."""
    return _("“{text}”").format(text=text)


def describe_span(series: Series) -> str:
    """How often and how long a series was counted."""
    first, last = (series.date_at(time) for time in series.times[[0, -1]].tolist())
    if len(series.times) == 1:
        return _("a single row")
    if not (first and last):
        return _("{spacing}, {count} rows").format(
            spacing=describe_spacing(series), count=number(len(series.times))
        )
    ends = (str(day.year) if series.unit == "year" else calendar_day(day) for day in (first, last))
    return _("{spacing}, {first} to {last}").format(
        spacing=describe_spacing(series), first=next(ends), last=next(ends)
    )


def describe_reading(reading: Reading) -> str:
    """What was read, in one line."""
    series = reading.series
    groups = [
        _("all of “{column}”").format(column=name) if value == EVERY else f"{name} = {value}"
        for name, value in reading.where.items()
    ]
    what = _("the number of rows") if reading.is_line_list else quoted(series.name)
    time = _("the order of the rows") if reading.time == ROW_ORDER else quoted(reading.time)
    return _("Read {what} as {kind}, timed by {time}: {span}.").format(
        what=what + f" ({', '.join(groups)})" * bool(groups),
        kind=_(KINDS[series.kind]),
        time=time,
        span=describe_span(series),
    )
