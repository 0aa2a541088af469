"""A cell of a workbook is what its format shows."""

import re
from decimal import Decimal

import pytest

from swarmshop import InputError, InputWarning
from swarmshop.solver.model.limits import NEVER

HEAD = ["job", "machine", "duration (min)", "due"]


def length(shop):
    return shop.time(shop.duration[0])


@pytest.mark.parametrize(
    ("value", "format", "minutes"),
    [
        (1.5, r"0.0\ \h", 90),
        (1.125, '#,##0.00" Std.";[Red]-0', Decimal("67.5")),
        (1.5, 'General" hours"', 90),
        (1.5, r'0.0_ "h"\/"pc"', 90),
        (1.5, '"h "0.0', 90),
        (90, r"0\s", Decimal("1.5")),
        (90, '"ca. "0', 90),
        (90, "[$CHF] 0.0E+00", 90),
        (0.0625, "h.mm", 90),
        (1.5, "d hh:mm", 2160),
    ],
)
@pytest.mark.parametrize("kind", ["xlsx", "xls"])
def test_a_time_has_the_unit_that_is_shown(shop, request, kind, value, format, minutes):
    book = request.getfixturevalue(kind)([HEAD, ["A", "Saw", (value, format)]])
    assert length(shop(book, unit="minutes")) == minutes


@pytest.mark.parametrize("number", [32, 33, 34, 55, 75])
def test_the_built_in_time_formats_of_east_asia(shop, xlsx, number):
    assert length(shop(xlsx([HEAD, ["A", "Saw", (0.0625, number)]]))) == 90


def test_the_built_in_date_formats_of_east_asia(shop, xlsx):
    assert shop(xlsx([HEAD, ["A", "Saw", 1, (46391, 31)]]), start="2027-01-04").due[0] == 1440


@pytest.mark.parametrize("format", ['0 "pcs/h"', '0 "dk"', '0 "min/100"', '0 "h" 00 "min"'])
def test_a_time_in_an_unknown_unit_is_refused(shop, xlsx, format):
    with pytest.raises(InputError, match=r"row 2: the duration '\d*130 ?[a-z]"):
        shop(xlsx([HEAD, ["A", "Saw", (130, format)]]))


def test_names_and_quantities_with_words(shop, xlsx, xls, ods):
    head = ["job", "machine", "time per piece", "qty"]
    row = [(7, '"S"000'), (1, r"\M0"), 2, (1200, '#,##0 "pcs"')]
    shown = [("float", 7, "S007"), ("float", 1, "M1"), "2", ("float", 1200, "1.200 Stück")]
    for book in xlsx([head, row]), xls([head, row]), ods([head, shown]):
        found = shop(book)
        assert (found.names[:2], length(found)) == ((("S007",), ("M1",)), 2400)


@pytest.mark.parametrize(
    ("cell", "minutes"), [(("float", 1.5, "1,5 h"), 90), (("float", 15, "1.5E+01"), 15)]
)
def test_a_unit_in_ods(shop, ods, cell, minutes):
    assert length(shop(ods([HEAD, ["A", "Saw", cell]]), unit="minutes")) == minutes


@pytest.mark.parametrize(
    ("clock", "shown", "due"),
    [
        ("09:00", "2.3.2027 9.00", 540),
        ("00:00", "2.3.2027 klo 0.00", 0),
        ("14:30", "02/03/27 14h30", 870),
        ("14:00", "Mar 2, 2 PM", 840),
        ("09:05", "2027年3月2日9時05分", 545),
        ("00:00", "2. 3. 2027", 1440),
    ],
)
def test_a_time_of_day_in_ods(shop, ods, clock, shown, due):
    book = ods([HEAD, ["A", "Saw", "1", ("date", f"2027-03-02T{clock}:00", shown)]])
    assert shop(book, start="2027-03-02").due[0] == due


def test_an_error_in_ods_is_not_its_saved_zero(shop, ods):
    with pytest.raises(InputError, match="'Err:502' is not a number"):
        shop(ods([HEAD, ["A", "Saw", ("float", 0, "Err:502")]]))


@pytest.mark.parametrize("value", [2958465, 2958465.99999997, 2958466])
@pytest.mark.parametrize("format", ["yyyy-mm-dd", "dd.mm.yy hh:mm"])
def test_the_last_date_is_no_due_date(shop, xlsx, xls, value, format):
    for write in xlsx, xls:
        with pytest.warns(InputWarning, match="taken as no due date"):
            assert shop(write([HEAD, ["A", "Saw", 1, (value, format)]])).due[0] == NEVER


def test_the_codes_of_characters(shop, xlsx):
    found = shop(xlsx([HEAD, ["A", "Saw\r\n", 1], ["B_x000D_", "Saw", 1]]))
    assert found.names[:2] == (("A", "B_x000D_"), ("Saw",))


def prefixed(xml):
    return re.sub(r"<(/?)(?=\w)", r"<\1x:", xml).replace("xmlns=", "xmlns:x=")


@pytest.mark.parametrize(
    "change",
    [
        prefixed,
        lambda xml: prefixed(xml.replace("<v>0</v></c></row>", "</c></row>")),
        lambda xml: xml.replace('<c r="D2">', "<c t='n'\n r='D2'> "),
        lambda xml: xml.replace(' r="D2"', ' t="str"').replace("</f><v>0</v>", "</f>"),
    ],
)
def test_an_uncalculated_formula_in_any_spelling(shop, xlsx, rewritten, change):
    book = xlsx([[*HEAD[:3], "setup"], ["A", "Saw", 1, "=C2*6"]])
    with pytest.raises(InputError, match=r"cell D2: .* never calculated\. .* recalculate it"):
        shop(rewritten(book, "sheet1", change))


def test_a_hidden_row_under_a_prefix(shop, xlsx, rewritten):
    def hidden(xml):
        return prefixed(xml.replace('<row r="2"', '<row hidden="true" r="2"'))

    with pytest.warns(InputWarning, match="row 2: hidden"):
        shop(rewritten(xlsx([HEAD, ["A", "Saw", 1]]), "sheet1", hidden))


def test_an_earlier_edition_reads_cells_as_it_did(shop, xlsx):
    book = xlsx([HEAD, ["A", (1, '"M"0'), (1.5, r"0.0\ \h")], ["B", "Saw\r", (0.0625, 32)]])
    found = shop(book, edition=2)
    assert found.names.machines == ("1 minutes", "Saw_x000D_")
    assert list(map(found.time, found.duration)) == [Decimal("1.5"), Decimal("0.0625")]
