"""JSON, workbooks, archives and code pages. Every file here is synthetic."""

import io
import json
import subprocess
import sys

import openpyxl
import pytest

from tests.files.tables.files import asked, days, read, summary, table, workbook, zipped

DAYS, COUNTS = [str(day) for day in days(4)], [5, 9, 4, 2]
EXPECTED = ("2020-03-13", [0, 1, 2, 3], COUNTS)
RECORDS = [{"date": day, "cases": n} for day, n in zip(DAYS, COUNTS, strict=True)]
BY_DATE = dict(zip(DAYS, COUNTS, strict=True))


@pytest.mark.parametrize(
    "text",
    [
        json.dumps(RECORDS),
        json.dumps({"meta": {"version": 2}, "data": RECORDS}, indent=2),
        "\n".join(map(json.dumps, RECORDS)),
        json.dumps([{"date": r["date"], "cases": {"new": {"value": r["cases"]}}} for r in RECORDS]),
        json.dumps({"features": [{"attributes": record} for record in RECORDS]}),
        json.dumps({"date": DAYS, "cases": COUNTS}),
        json.dumps({"country": "Here", "timeline": {"cases": BY_DATE}}),
        json.dumps({"labels": DAYS, "datasets": [{"label": "cases", "data": COUNTS}]}),
        f"```json\n{json.dumps(RECORDS)}\n```",
        json.dumps(list(BY_DATE.items())),
    ],
)
def test_json(text):
    assert summary(read(text)) == EXPECTED


def test_json_with_a_list_for_each_country():
    text = json.dumps({"Here": RECORDS, "There": [r | {"cases": 1} for r in RECORDS]})
    assert asked(text) == ("where", ["Here", "There"])
    assert summary(read(text, where={"group": "Here"})) == EXPECTED


def test_a_hidden_sheet_is_read_only_if_it_is_chosen():
    book, content = openpyxl.Workbook(), io.BytesIO()
    shown = book.create_sheet("Shown")
    for sheet, counts in ((book.active, COUNTS[::-1]), (shown, COUNTS)):
        for row in [("date", "cases"), *zip(DAYS, counts, strict=True)]:
            sheet.append(row)
    book.active.sheet_state = "hidden"
    book.save(content)
    assert summary(read(content.getvalue())) == EXPECTED
    assert summary(read(content.getvalue(), "Sheet"))[2] == COUNTS[::-1]


def test_thousands_that_a_spreadsheet_took_for_fractions():
    content = workbook("xlsx", {"A": [("day", "n"), *enumerate([116, 560, 1.189, 2.26, 893])]})
    assert asked(content)[0] == "decimal"
    assert summary(read(content, decimal="comma"))[2] == [116, 560, 1189, 2260, 893]


def test_an_archive_with_several_tables():
    files = {"a.csv": table("date,n", DAYS, COUNTS), "b.csv": table("date,n", DAYS, COUNTS[::-1])}
    assert asked(zipped(files)) == ("sheet", ["a.csv", "b.csv"])
    assert summary(read(zipped(files), "a.csv")) == EXPECTED


@pytest.mark.parametrize(
    ("encoding", "header"),
    [
        ("cp1252", "Datum,Fälle"),
        ("cp1252", "Día,Número de casos"),
        ("cp1250", "Datum,Počet případů"),
        ("cp1250", "Data,Liczba zakażeń"),
        ("iso-8859-2", "Dátum,Fertőzöttek száma"),
        ("cp1251", "Дата,Число случаев"),
        ("koi8-r", "Дата,Заболевших"),
        ("cp866", "Дата,Заражений"),
        ("cp1253", "Ημερομηνία,Κρούσματα"),
        ("cp1254", "Tarih,Vaka sayısı"),
        ("cp932", "日付,感染者数"),
        ("euc-jp", "日付,陽性者数"),
        ("gbk", "日期,确诊人数"),
        ("big5", "日期,確診人數"),
        ("cp949", "날짜,확진자"),
        ("utf-16-le", "Дата,Число случаев"),
        ("utf-32", "Datum,Fälle"),
    ],
)
def test_code_pages(encoding, header):
    reading = read(table(header, DAYS, COUNTS).encode(encoding))
    assert f"{reading.time},{reading.series.name}" == header


def test_a_code_page_can_be_named():
    content = table("date,Łódź", DAYS, COUNTS).encode("iso-8859-2")
    assert read(content, encoding="iso-8859-2").series.name == "Łódź"


@pytest.mark.slow
def test_only_reading_a_file_loads_pandas():
    code = (
        "import sys; from epidash.cli.main import main; from epidash.web.app import create_app;"
        "main(['simulate', 'sir']); create_app(); sys.exit('pandas' in sys.modules)"
    )
    assert (
        subprocess.run([sys.executable, "-c", code], capture_output=True, check=False).returncode
        == 0
    )
