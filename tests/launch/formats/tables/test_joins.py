"""Steps in one table, and their machines or times in another."""

import pytest

from swarmshop import InputError, InputWarning

STEPS = "job_id,op_id,op_seq/A,A2,2/A,A1,1"
TIMES = "op_id,machine_id,process_time/A1,M1,3/A1,M2,5/A2,M2,4"


@pytest.mark.parametrize(
    "sheets",
    [
        {"operations": STEPS, "operation_machines": TIMES},
        {"Machines": TIMES, "Sheet1": STEPS},
        {"operations": STEPS, "Times": "job_id,op_id,machine,time/A,A2,M2,4/A,A1,M1,3/A,A1,M2,5"},
        {"Steps": "job,step/A,1/A,2", "Who": "job,step,machine,time/A,1,M1,3/A,01,M2,5/A,2,M2,4"},
        {"Routing": "job,operation/A,Cut/A,Bend", "X": "task,machine,time/Bend,M2,4/Cut,M1|M2,3|5"},
    ],
)
def test_the_tables_are_joined_by_the_columns_that_name_a_step(book, choices, sheets):
    shop = book(sheets)
    assert choices(shop) == [{"M1": 3, "M2": 5}, {"M2": 4}]
    assert sum(shop.account.values()) == sum(text.count("/") for text in sheets.values())


def test_the_other_table_may_give_only_the_machines(book, choices):
    sheets = {"operations": "job,op,time/A,Cut,3/B,Cut,2", "Can": "op,machine/Cut,M/Cut,N"}
    assert choices(book(sheets)) == [{"M": 3, "N": 3}, {"M": 2, "N": 2}]


def test_no_row_of_either_is_lost(book):
    with pytest.raises(InputError, match="'operations', row 4: the sheet 'T' has no row for 'A3'"):
        book({"operations": f"{STEPS}/A,A3,3", "T": TIMES})
    with pytest.raises(InputError, match="'T', row 5 with sheet 'operations', row 2: the duration"):
        book({"operations": STEPS, "T": f"{TIMES}/A2,M1,long"})
    with pytest.warns(InputWarning, match="sheet 'T', row 5: skipped"):
        assert book({"operations": STEPS, "T": f"{TIMES}/B1,M1,1"}).account["unused"] == 1
