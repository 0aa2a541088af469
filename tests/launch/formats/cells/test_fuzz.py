"""Seeded damage and odd values for the parsers. SWARMSHOP_FUZZ=100 runs a hundred times as much."""

import os
import re
import warnings
from contextlib import suppress
from datetime import datetime, timedelta
from random import Random

import pytest

from swarmshop import InputError, read
from swarmshop.formats.cells import dates
from swarmshop.formats.cells.amounts import read_amounts

ROUNDS = int(os.environ.get("SWARMSHOP_FUZZ", "1"))
NUMBERS = [
    "0",
    "-1",
    "1",
    "2",
    "3",
    "13",
    "60",
    "0.5",
    "1e9",
    "1e308",
    "1e999",
    "nan",
    "inf",
    "9" * 30,
]
WORDS = [
    "",
    " ",
    "\n",
    "x",
    "-",
    ":",
    ".",
    ",",
    "/",
    "²",
    "٣",
    "T",
    "Z",
    "pm",
    "h",
    "Mar",
    "9999",
    "24:00",
]
CODES = [*'0#?@.,;%/:hmsdy\\_*[]" ', "General", "[h]", "[Red]", "AM/PM", "E+", '"h"', '"M"', "時"]
DATES = [
    "2027-03-01T14:30:00+01:00",
    "1.3.27 9.30",
    "Mon, 1 Mar 2027 2 pm",
    "1 day, 1:30",
    "6-14",
    "PT1H",
]
LAYOUTS = [
    "2 2\n0 3 1 2\n1 4 0 1\n",
    "Nb of jobs, Nb of Machines\n2 2 11 22 5 5\nTimes\n3 2\n4 1\nMachines\n1 2\n2 1\n",
    "+++\ninstance a\n+++\n2 2\n0 3 1 2\n1 4 0 1\n+++\n",
    "2 2 1.5\n2 2 1 3 2 4 1 2 2\n1 1 1 5\n",
    "3 2 2\n0 1\n1 2\n1 0 3\n2 0 1 1 2\n1 1 4\n",
    "3 2\n54 83 15\n79 3 11\n",
]
HEAD = ["job", "machine", "minutes", "release"]


@pytest.fixture(autouse=True)
def _quiet(_unexpected_warnings_fail):
    warnings.simplefilter("ignore")


def seeded(count):
    return map(Random, range(count * ROUNDS))


def mutated(text, random, token=r"\d+|\w+|\W"):
    """With a few tokens replaced, doubled, dropped or taken from elsewhere."""
    for _ in range(random.randint(1, 3)):
        if not (found := list(re.finditer(token, text))):
            break
        old, other = random.choice(found), random.choice(found)
        new = random.choice(
            [random.choice(NUMBERS), random.choice(WORDS), old[0] * 2, other[0], ""]
        )
        text = text[: old.start()] + new + text[old.end() :]
    return text


def test_damaged_layouts_give_a_shop_or_a_clear_error(file):
    for random in seeded(100):
        with suppress(InputError):
            assert read(file(mutated(random.choice(LAYOUTS), random).encode())).operations


def test_damaged_dates_and_times_give_a_value_or_a_clear_error():
    for random in seeded(1000):
        text = mutated(random.choice(DATES), random)
        with suppress(InputError):
            assert 1900 < dates.read_date(text, dates.day_order([text], True)).end.year <= 9000
        with suppress(InputError):
            assert 0 <= dates.read_clock(text) <= dates.DAY
        with suppress(InputError):
            assert all(max(span) <= dates.DAY for span in dates.read_spans(text))
        with suppress(InputError):
            assert read_amounts([text], str, "time")[0].value >= 0


def test_a_date_in_any_notation_is_itself_or_is_refused():
    read_rightly = 0
    for random in seeded(500):
        first = datetime(2026, 1, 1) + timedelta(minutes=random.randrange(2_000_000))
        moments = [
            first + timedelta(days=random.randrange(40)) for _ in range(random.randint(1, 4))
        ]
        order = random.choice(["dmY", "mdY", "Ymd", "dmy", "mdy", "dbY", "bdY", "dby", "Ybd"])
        day = random.choice([*"./- ", ". ", ", "]).join(f"%{part}" for part in order)
        clock = random.choice(["%H:%M", "%H.%M", "%I:%M %p", "%Hh%M", "%H:%M:00 CET", "%I.%M %p"])
        form = random.choice(["", "%a ", "%A, "]) + day + random.choice([" ", ", ", " - "]) + clock
        cells = [moment.strftime(form) for moment in moments]
        if random.random() < 0.5:
            cells = [re.sub(r"(?<![\w:])(?<!\d\.)0(?=\d\W)", "", cell) for cell in cells]
        stated = random.choice([None, order.index("d") < order.replace("b", "m").index("m")])
        with suppress(InputError):
            day_first = dates.day_order(cells, stated)
            assert [dates.read_date(cell, day_first).start for cell in cells] == moments, cells
            read_rightly += 1
    assert read_rightly > 300 * ROUNDS


@pytest.fixture
def books(xlsx, ods):
    cells = [
        HEAD,
        ["A", (1, '"M"0'), (0.0625, "[h]:mm"), (46391.25, "yyyy-mm-dd hh:mm")],
        ["A", "N", 5],
    ]
    typed = [
        ("float", 1, "M1"),
        ("time", "PT01H30M00S", "1:30"),
        ("date", "2027-01-04T06:00:00", "6:00"),
    ]
    return {
        "sheet1": xlsx(cells),
        "styles": xlsx(cells),
        "content": ods([HEAD, ["A", *typed], ["A", "N", "5"]]),
    }


def test_damaged_workbooks_give_a_shop_or_a_clear_error(file, books, rewritten):
    token = r'(?<=")[^"<=:]*(?="[ />])|(?<=>)[^<>]+(?=<)|<[^<>]*/>| [\w:-]+="[^"]*"'
    for random in seeded(50):
        part = random.choice(list(books))
        book = rewritten(books[part], part, lambda xml, random=random: mutated(xml, random, token))
        with suppress(InputError):
            assert read(file(book)).operations <= 2


def test_an_odd_cell_that_is_not_needed_spoils_nothing(file, xlsx, ods, rewritten):
    rows = [[*HEAD[:3], "note"], ["A", "M", "5"]]
    for random in seeded(60):
        number = random.choice([*NUMBERS, "46391.5", "2958465.9999999", "-700000"])
        if random.random() < 0.5:
            format = "".join(random.choices(CODES, k=random.randint(1, 6)))
            book = xlsx([rows[0], [*rows[1], (777, format)]])
            book = rewritten(book, "sheet1", lambda xml, n=number: xml.replace(">777<", f">{n}<"))
        else:
            kind = random.choice(["float", "date", "time"])
            value = {"float": number, "date": "0001-01-01T06:00:00", "time": "P1DT01H30M00S"}[kind]
            value = mutated(value, random) if random.random() < 0.8 else value
            book = ods([rows[0], [*rows[1], (kind, value, mutated("1.5 h", random))]])
        assert read(file(book)).duration.tolist() == [5]


def test_the_spelling_of_the_xml_changes_nothing(file, books, rewritten):
    def reversed_rows(xml):
        rows = re.findall(r"<row.*?</row>", xml)
        return xml.replace("".join(rows), "".join(rows[::-1]))

    changes = [
        reversed_rows,
        lambda xml: re.sub(r'(<c) r="\w+"', r"\1", xml),
        lambda xml: re.sub(r'(<c)( r="\w+")( \w="\w+")', r"\1\3\2", xml),
        lambda xml: re.sub(r'<dimension ref="[^"]*"', '<dimension ref="A1"', xml),
        lambda xml: xml.replace('"', "'"),
        lambda xml: xml.replace("><", ">\n  <"),
        lambda xml: re.sub(r"<(/?)(?=\w)", r"<\1x:", xml).replace("xmlns=", "xmlns:x="),
    ]
    expected = read(file(books["content"])).fingerprint
    for random in seeded(20):
        book = books["sheet1"]
        for change in (each for each in changes if random.random() < 0.5):
            book = rewritten(book, "sheet1", change)
        assert read(file(book)).fingerprint == expected
