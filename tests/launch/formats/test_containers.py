"""One shop with every table, in every container."""

import csv
import json
import zipfile
from datetime import date, datetime, time, timedelta
from xml.sax.saxutils import escape

import pandas as pd
import polars as pl
import pytest
import xlsxwriter
import xlwt
from openpyxl import Workbook

from swarmshop import InputError, InputWarning, Instance, read

MONDAY = date(2027, 3, 1)
TABLES = {
    "operations": [
        ["product", "step", "machine", "setup (min)", "per piece (min)", "wait (min)", "unbroken"],
        ["Door", 1, "Press", 30, 7.5, timedelta(hours=25), False],
        ["Door", 2, "Booth", 60, None, None, True],
        ["Sign", 1, "Booth", 0, 20.0, None, False],
    ],
    "jobs": [
        ["job", "product", "quantity", "family", "release", "due", "weight"],
        ["D1", "Door", 4, "white", MONDAY, datetime(2027, 3, 2, 12), 2],
        ["S1", "Sign", 6, "grün", MONDAY, datetime(2027, 3, 1, 9), 1],
    ],
    "machines": [["machine", "count"], ["Press", 2], ["Booth", 1]],
    "changeovers": [["machine", "from", "to", "minutes"], ["Booth", "grün", "white", 45]],
    "shifts": [["days", "from", "to"], ["Mon-Fri", time(8), time(16, 30)]],
    "downtime": [["machine", "from", "to"], ["Booth", date(2027, 3, 2), date(2027, 3, 2)]],
}
FORMATS = {date: "dd.mm.yyyy", datetime: "dd.mm.yyyy hh:mm", time: "hh:mm", timedelta: "[h]:mm"}


def dicts(rows):
    return [dict(zip(rows[0], row, strict=True)) for row in rows[1:]]


def as_folder(path, tables=TABLES, encoding="utf-8", **dialect):
    path.mkdir()
    for name, rows in tables.items():
        with (path / f"{name}.csv").open("w", newline="", encoding=encoding) as file:
            csv.writer(file, **dialect).writerows(rows)


def as_european_folder(path):
    as_folder(path, {name.title(): rows for name, rows in TABLES.items()}, "utf-16", delimiter=";")


def as_json(path):
    path.write_text(json.dumps({name: dicts(rows) for name, rows in TABLES.items()}, default=str))


def as_xlsx(path, **options):
    with xlsxwriter.Workbook(path, options) as book:
        styles = {kind: book.add_format({"num_format": code}) for kind, code in FORMATS.items()}
        for name, rows in TABLES.items():
            sheet = book.add_worksheet(name)
            for r, c, value in cells(rows):
                value = value / timedelta(1) if (kind := type(value)) is timedelta else value
                sheet.write(r, c, value, styles.get(kind))


def as_xlsx_of_1904(path):
    as_xlsx(path, date_1904=True)


def as_xls(path, dates_1904=False):
    book = xlwt.Workbook()
    book.dates_1904 = dates_1904
    for name, rows in TABLES.items():
        sheet = book.add_sheet(name)
        for r, c, value in cells(rows):
            style = xlwt.easyxf(num_format_str=FORMATS.get(type(value), "General"))
            sheet.write(r, c, value / timedelta(1) if type(value) is timedelta else value, style)
    book.save(str(path))


def as_xls_of_1904(path):
    as_xls(path, dates_1904=True)


def ods_cell(value):
    if value is None:
        return "<table:table-cell/>"
    kind, attribute, stored = {
        str: ("string", "string-value", ""),
        bool: ("boolean", "boolean-value", str(value).lower()),
        date: ("date", "date-value", value),
        datetime: ("date", "date-value", str(value).replace(" ", "T")),
        time: ("time", "time-value", "PT{}H{}M{}S".format(*[*str(value).split(":"), 0, 0])),
        timedelta: ("time", "time-value", "PT25H00M00S"),
    }.get(type(value), ("float", "value", value))
    start = f'<table:table-cell office:value-type="{kind}" office:{attribute}="{stored}">'
    return f"{start}<text:p>{escape(str(value))}</text:p></table:table-cell>"


def as_ods(path, sheets=None):
    edge = '<table:table-cell table:number-columns-repeated="16000"/>'
    rest = f'<table:table-row table:number-rows-repeated="1048000">{edge}</table:table-row>'
    sheets = sheets or {
        name: ["".join(map(ods_cell, row)) for row in rows] for name, rows in TABLES.items()
    }
    body = "".join(
        f'<table:table table:name="{name}">'
        + "".join(f"<table:table-row>{row}{edge}</table:table-row>" for row in rows)
        + f"{rest}</table:table>"
        for name, rows in sheets.items()
    )
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        root = "office:document-content"
        archive.writestr("content.xml", f"<{root} {spaces}>{body}</{root}>")


def cells(rows):
    return [(r, c, v) for r, row in enumerate(rows) for c, v in enumerate(row) if v is not None]


@pytest.fixture(scope="module")
def expected():
    return Instance.from_tables(**{name: dicts(rows) for name, rows in TABLES.items()})


def test_the_shop_is_the_one_that_the_tables_describe(expected, best):
    # The door is pressed from 8 to 9 on Monday and waits until 10 on Tuesday, when the booth is
    # down. Its changeover is done on Monday, so it is painted from 8 to 9 on Wednesday.
    assert (expected.unit, expected.time_zero) == ("minutes", datetime(2027, 3, 1))
    assert best(expected) == (2 * 24 + 9) * 60
    assert best(expected, "tardiness") == 2 * 21 * 60 + 60


@pytest.mark.parametrize(
    "write",
    [
        *[as_folder, as_european_folder, as_json, as_ods],
        *[as_xlsx, as_xlsx_of_1904, as_xls, as_xls_of_1904],
    ],
)
def test_every_file_gives_the_same_shop(tmp_path, expected, write):
    write(tmp_path / "week")
    shop = read(tmp_path / "week")
    assert (shop.fingerprint, shop.names) == (expected.fingerprint, expected.names)
    assert (shop.name, shop.time_zero) == ("week", expected.time_zero)


@pytest.mark.parametrize(
    "frame",
    [
        pd.DataFrame,
        lambda rows: pd.DataFrame(rows).convert_dtypes().set_index(next(iter(rows[0]))),
        pl.DataFrame,
        pl.LazyFrame,
        lambda rows: {key: [row[key] for row in rows] for key in rows[0]},
        iter,
    ],
)
def test_every_frame_gives_the_same_shop(expected, frame):
    shop = Instance.from_tables(**{name: frame(dicts(rows)) for name, rows in TABLES.items()})
    assert (shop.fingerprint, shop.names) == (expected.fingerprint, expected.names)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"operations": []}, "has no rows"),
        ({"operations": "shop.csv"}, "expected a list with an object"),
        ({"operations": [{"job": 1, "machine": 1}]}, "no column for the duration"),
        ({"operations": [{"job": 1, "machine": 1, "duration": float("inf")}]}, "entry 1"),
        ({"operations": dicts(TABLES["operations"]), "job": []}, "Did you mean 'jobs'"),
    ],
)
def test_bad_tables_in_memory(arguments, message):
    with pytest.raises(InputError, match=message):
        Instance.from_tables(**arguments)


def test_other_files_in_a_folder_are_named(tmp_path):
    as_folder(folder := tmp_path / "week", {**TABLES, "prices": [["a", "b"], [1, 2]]})
    (folder / "result.json").write_text("{")
    with pytest.warns(InputWarning, match=r"files that are not used: 'prices.csv', 'result.json'"):
        assert read(folder).jobs == 2
    (folder / "jobs.csv").write_text('job,product\n"D1,Door\n')
    with pytest.raises(InputError, match=r"week, file 'jobs.csv', line 2: a quotation mark"):
        read(folder)
    (folder / "jobs.csv").unlink()
    (folder / "operations.csv").unlink()
    with pytest.raises(InputError, match=r"no operations.csv"):
        read(folder)


def workbook(path, rows, change):
    book = Workbook()
    for row in rows:
        book.active.append(row)
    change(book.active)
    book.save(path)
    return path


def test_merged_cells_hold_for_each_row(tmp_path):
    rows = [["job", "machine", "Time", None, "release"], [None, None, "Setup", "Run", None]]
    rows += [["A", "M", 1, 2, 5], [None, "N", 0, 4], ["B", "M", 0, 1]]

    def merge(sheet):
        for each in ["A1:A2", "B1:B2", "C1:D1", "E1:E2", "A3:A4", "E3:E5"]:
            sheet.merge_cells(each)

    shop = read(workbook(tmp_path / "a.xlsx", rows, merge))
    assert (shop.duration.tolist(), shop.release.tolist()) == ([3, 4, 1], [5, 5])


def test_merged_cells_and_formulas_in_ods(tmp_path):
    head = "".join(map(ods_cell, ["job", "machine", "time", "release"]))
    merged = ods_cell(5).replace(
        "<table:table-cell", '<table:table-cell table:number-rows-spanned="2"'
    )
    first, second = ("".join(map(ods_cell, [job, "M", 1])) for job in "AB")
    as_ods(tmp_path / "a", {"Plan": [head, first + merged, f"{second}<table:covered-table-cell/>"]})
    assert read(tmp_path / "a").release.tolist() == [5, 5]
    as_ods(tmp_path / "b", {"Plan": [head, f'{first}<table:table-cell table:formula="of:=1"/>']})
    with pytest.raises(InputError, match=r"cell D2: .*never calculated"):
        read(tmp_path / "b")


def test_a_formula_that_a_script_saved_as_0_is_refused(tmp_path):
    def write(value):
        with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
            sheet = book.add_worksheet()
            sheet.write_column(0, 0, ["job", "A"])
            sheet.write_column(0, 1, ["machine", "M"])
            sheet.write(0, 2, "hours")
            sheet.write_formula(1, 2, "=4*5", None, value)
        return tmp_path / "a.xlsx"

    assert read(write(20)).duration.tolist() == [20]
    assert read(write(0), legacy=True).duration.tolist() == [0]
    with pytest.raises(
        InputError, match="row 2, cell C2: the duration is a formula that was never"
    ):
        read(write(0))


@pytest.mark.parametrize(
    ("change", "message", "due"),
    [
        (lambda s: setattr(s.column_dimensions["E"], "hidden", True), "hidden columns.*'due'", 14),
        (lambda s: setattr(s["E2"], "number_format", "d-mmm"), "cell E2: .*hides a time", 24),
        (
            lambda s: (s.parent.create_sheet(), setattr(s, "sheet_state", "hidden")),
            "sheet 'Sheet' is hidden",
            14,
        ),
    ],
)
def test_what_is_hidden_is_named(tmp_path, change, message, due):
    rows = [["job", "machine", "hours", "release", "due"]]
    rows += [["A", "M", 1, MONDAY, datetime(2027, 3, 1, 14)]]
    with pytest.warns(InputWarning, match=message):
        assert read(workbook(tmp_path / "a.xlsx", rows, change)).due[0] == due


def test_formats_that_show_a_unit_or_a_clock(tmp_path):
    def show(sheet):
        for cell, code in [("C2", '0.0 "h"'), ("C3", '0" min"'), ("C4", "h:mm")]:
            sheet[cell].number_format = code

    rows = [["job", "machine", "time"], ["A", "M", 1.5], ["A", "M", 20], ["A", "M", 1.25]]
    assert read(workbook(tmp_path / "a.xlsx", rows, show)).duration.tolist() == [90, 20, 1800]
