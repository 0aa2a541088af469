import csv

import pytest

from swarmshop.formats.results.record import schedule_of
from swarmshop.formats.results.schedule_csv import write_table
from tests.results import AWKWARD, awkward_result, small_result


def table(result, folder):
    write_table(schedule_of(result.to_dict()), folder / "schedule.csv")
    return (folder / "schedule.csv").read_bytes()


def test_a_shop_without_names_has_indices_from_zero(tmp_path):
    assert table(small_result(), tmp_path) == (
        b"job,operation,machine,start,end,format\r\n"
        b"0,0,0,0,3,1\r\n0,1,1,4,6,1\r\n1,0,1,0,4,1\r\n1,1,0,4,5,1\r\n"
    )


@pytest.mark.parametrize(
    ("scale", "decimals", "times"),
    [
        (1, 1, b"0.4,0.5"),
        (25, 2, b"1,1.25"),
        (1, 9, b"0.000000004,0.000000005"),
        (10**14 - 1, 3, b"399999999999.996,499999999999.995"),
        (10**16 + 1, 0, b"40000000000000004,50000000000000005"),
    ],
)
def test_times_are_exact_and_have_no_exponent(tmp_path, scale, decimals, times):
    last = table(small_result(scale, decimals=decimals), tmp_path).splitlines()[-1]
    assert last == b"1,1,0," + times + b",1"


def test_names_stay_text_and_excel_is_told_the_encoding(tmp_path):
    content = table(awkward_result(), tmp_path)
    assert content.startswith(b"\xef\xbb\xbfjob,")
    rows = list(csv.reader(content.decode().splitlines(keepends=True)))[1:]
    expected = [AWKWARD[0], "'=1+1", *AWKWARD[2:]]
    assert [row[:3] for row in rows] == [[name] * 3 for name in expected]
