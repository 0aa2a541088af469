import io
import zipfile

import pytest
from openpyxl import load_workbook

from swarmshop import InputError, InputWarning, read

SHOP = [[(0, 3), (1, 2.5)], [(1, 4), (0, 1.125)]]
TABLE = [["Job", "Machine", "Time"], ["A", 1, 3], ["A", 2, "2,5"], ["B", 2, 4], ["B", 1, 1.125]]
ROUTES, TIMES = [[1, 2], [2, 1]], [[3, 2.5], [4, 1.125]]


def framed(rows, top=("", "O1", "O2"), side=("J1", "J2")):
    return [list(top), *([name, *row] for name, row in zip(side, rows, strict=True))]


@pytest.mark.parametrize(
    "sheets",
    [
        {"Plan": TABLE},
        {"Plan": [*TABLE, ["Total", None, "=SUM(C2:C5)"]]},
        {"Cover": [["Week 3"]], "Plan": [["Title"], [], *([None, *row] for row in TABLE)]},
        {"Plan": [TABLE[0], [None, "-", "---"], *TABLE[1:]]},
        {"Machines": [[None, "-"], *framed(ROUTES), [None, "-", "-"]], "Times": framed(TIMES)},
        {"Plain": [[2, 2], [0, 3, 1, 2.5], [1, 4, 0, 1.125]]},
        {"Machines Sequence": framed(ROUTES), "Processing Time": framed(TIMES)},
        {"Times": [["Minutes"], [], *framed(TIMES)], "Machines": framed(ROUTES)},
        {"Machines": ROUTES, "Times": TIMES},
        {
            "Machines": [row[::-1] for row in framed(ROUTES, ("Job", "O1", "O2"))],
            "Times": framed(TIMES),
        },
        {"Sheet1": TIMES, "Sheet2": ROUTES},
        {"a": framed([["Saw", "Mill"], ["Mill", "Saw"]]), "b": framed(TIMES)},
        {
            "Machines": framed(ROUTES, ("", 0, 1), (0, 1)),
            "Times": framed(TIMES, ("", 0, 1), (0, 1)),
        },
        {"Machines": framed(ROUTES), "Times": framed(TIMES[::-1], side=("j2", "j1"))},
        {"Machines": framed(ROUTES), "Times": framed([[3, 2.5], [1.125, 4]], ("Job", "M1", "M2"))},
        {
            "Machines": framed(ROUTES),
            "Times": framed([[3, 2.5, 5.5], [4, 1.125, 5.125]], ("Job", "O1", "O2", "Total")),
        },
        {
            "Machines": framed(ROUTES, ("", "J1", "J2"), ("O1", "O2")),
            "Times": framed([[3, 4], [2.5, 1.125]], ("", "J1", "J2"), ("O1", "O2")),
        },
    ],
)
@pytest.mark.usefixtures("unused_parts")
def test_the_same_shop(shop, routes, sheets):
    assert routes(shop(sheets)) == SHOP


def test_short_jobs_and_names(shop, routes):
    found = shop({"Machines": framed([[1], [2, 1]]), "Times": framed([[3], [4, 0]])})
    assert routes(found) == [[(0, 3)], [(1, 4), (0, 0)]]
    assert found.names[:2] == (("J1", "J2"), ("1", "2"))


def test_numbers_as_headings_are_not_a_job(shop, routes):
    with pytest.warns(InputWarning, match="taken as headings"):
        found = shop({"Machines": [[0, 1, 2], [2, 0, 1]], "Times": [[0, 1, 2], [5, 6, 7]]})
    assert routes(found) == [[(2, 5), (0, 6), (1, 7)]]


@pytest.mark.parametrize("sheets", [{"Plan": TABLE}, {"Machines": ROUTES, "Times": TIMES}])
def test_a_sheet_that_is_not_read_is_named(shop, sheets):
    with pytest.warns(InputWarning, match="not used: 'Setup times'"):
        shop({**sheets, "Setup times": [[1, 2]]})


def test_a_table_on_each_sheet_is_a_collection(file):
    path = file({"May": TABLE, "June": TABLE[:3]})
    assert read(f"{path}:june").jobs == 1
    with pytest.raises(InputError, match="holds 2 shops"):
        read(path)


UNCALCULATED = "is a formula that was never calculated. Open the workbook .* and save it"
MACHINE_HEADINGS = ("", "M1", "M2")


@pytest.mark.parametrize(
    ("sheets", "message"),
    [
        ({"a": ROUTES, "b": ROUTES[::-1]}, "call them 'Machines' and 'Times'"),
        (
            {
                "Machines": framed(ROUTES, MACHINE_HEADINGS),
                "Times": framed(TIMES, MACHINE_HEADINGS),
            },
            "may be a machine or a step",
        ),
        ({"Machines": framed(ROUTES), "Times": framed(TIMES)[:2]}, "row 3: job 'J2' is not on"),
        ({"Machines": framed(ROUTES), "Times": framed([[3], [4, 1]])}, "row 2.*is missing"),
        ({"Machines": framed([[1], [2, 1]]), "Times": framed(TIMES)}, "no machine for its time"),
        ({"Machines": framed([[1, "1/2"], [2, 1]]), "Times": framed(TIMES)}, "several machines"),
        ({"Plan": [TABLE[0], ["A", 1, "=1+1"]]}, f"row 2, cell C2: the duration {UNCALCULATED}"),
        ({"Plan": [TABLE[0], ["A", "=1+1", 1]]}, f"cell B2: the machine {UNCALCULATED}"),
        ({"Plan": [[*TABLE[0], "Step"], ["A", 1, 1, "=1+1"]]}, f"cell D2: the step {UNCALCULATED}"),
        ({"Plain": [[1, 2], [0, 3, "=0+1", 2]]}, f"row 2, cell .*{UNCALCULATED}"),
        (
            {"Machines": ROUTES, "Times": [[3, 2], [4, "=1+1"]]},
            f"'Times', row 2, cell .*{UNCALCULATED}",
        ),
        ({"Plan": []}, "found no shop"),
    ],
)
def test_errors(shop, sheets, message):
    with pytest.raises(InputError, match=message):
        shop(sheets)


def test_half_a_workbook(file, shop):
    with pytest.raises(InputError, match="cut short"):
        shop(file({"Plan": TABLE}).read_bytes()[:2000])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda xml: xml + b" " * 20_000_000, "past the limit"),
        (lambda xml: xml.replace(b'<row r="5"', b'<row r="999999999999"'), "limit of 1,048,576"),
        (lambda xml: xml[:-200], "damaged"),
    ],
)
def test_a_sheet_that_swells_or_is_broken(file, shop, change, message):
    packed = io.BytesIO()
    with (
        zipfile.ZipFile(file({"Plan": TABLE})) as book,
        zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as copy,
    ):
        for name in book.namelist():
            copy.writestr(name, change(book.read(name)) if "sheet1" in name else book.read(name))
    with pytest.raises(InputError, match=message):
        shop(packed.getvalue())


def test_a_named_sheet_is_read_whatever_the_others_hold(file, routes):
    path = file({"May": [TABLE[0], ["A", 1, "soon"]], "June": TABLE})
    assert routes(read(f"{path}:June")) == routes(read(f"{path}:2")) == SHOP
    with pytest.raises(InputError, match="sheet 'May', row 2: the duration 'soon'"):
        read(f"{path}:May")
    with pytest.raises(InputError, match="holds 2 shops"):
        read(path)


@pytest.mark.parametrize(
    "sheets", [{"Cover": [["Week 3"]], "Times": TABLE}, {"Machines": ROUTES, "Times": TIMES}]
)
@pytest.mark.usefixtures("unused_parts")
def test_hidden_rows_are_read_with_a_warning(file, routes, sheets):
    book = load_workbook(path := file(sheets, "plan.xlsx"))
    for number in (2, 9):  # the second is empty
        book["Times"].row_dimensions[number].hidden = True
    book.save(path)
    with pytest.warns(InputWarning, match="sheet 'Times', row 2: hidden"):
        assert routes(read(path)) == SHOP
