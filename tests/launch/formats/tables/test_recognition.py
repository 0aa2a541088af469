import pytest

from swarmshop import InputError, InputWarning, read
from swarmshop.formats.tables.columns import OPERATIONS
from swarmshop.formats.tables.options import Options
from swarmshop.formats.tables.recognition import roles_in

HEADINGS = {
    "job": "Prod. Order No.|prodOrderNo|JobOper_JobNum|work_order_id",
    "step": "OprSeq|ResSeq|sequence_num|JobOper_OprSeq",
    "operation": "Oper|Oper. No.|oper_id",
    "machine": "Usable_Machines|eligible_machine_ids|required_machine_type|Work Center No.",
    "duration": "standard_duration_minutes|EstProdHours|Job Time|Machine Hours|Est. time (h)",
    "total": "Total Time",
    "setup": "Setup Hrs|EstSetHours|Set-up time [min]|Time (setup)",
    "family": "setup_changeover_family",
    "quantity": "Pieces|RunQty|qty_reqd",
    "per_piece": "duration_per|processing_time_per_piece_min|Run time (min/pc)|Unit time",
    "rate": "Pieces per hour|pcs/h|Run time (pcs/hr)|Rate|Rate (1/min)|UPH|Qty/Hr",
    "due": "due_date|DueDate|Due_Time|deadline",
    "after": "predecessor_operation_id|Previous Operation No.",
    "status": "Status|Routing Status",
    "complete": "OpComplete",
    "wait": "Wait Time|Post-Operation Hours",
    "move": "Move Time",
    "started": "Actual Start|act_start_dt",
    None: "Priority|Weight (kg)|Cost per Hour|required_material_qty|Qty per"
    "|Start Time|Planned start|Actual Hours|Queue Time|Time unit|Setup cost|Week No.|Day|d",
}


@pytest.mark.parametrize(
    ("heading", "role"), [(h, role) for role, all_ in HEADINGS.items() for h in all_.split("|")]
)
def test_headings_are_matched_by_their_words(heading, role):
    assert roles_in([heading], OPERATIONS, Options()) == ({role: [0]} if role else {})


def test_a_prefix_that_all_headings_share(shop, routes):
    assert routes(shop("rt.job,rt.seq,rt.machine,rt.hours/A,2,M,1/A,1,M,5")) == [[(0, 5), (0, 1)]]


@pytest.mark.parametrize(
    "steps",
    [
        "1.2 1.9 1.10",
        "1.9 1.11 2",
        "1.2.9 1.2.10 1.3",
        "10 10a 20",
        "1-2 1-10 2-1",
        "1.05 1.1 1.15",
    ],
)
def test_steps_sort_as_people_mean_them(shop, steps):
    first, second, third = steps.split()
    found = shop(f"job,step,machine,time/A,{third},M,3/A,{first},M,1/A,{second},M,2")
    assert found.duration.tolist() == [1, 2, 3]


def test_a_step_that_lost_its_zero_is_not_taken_for_an_alternative(shop):
    rows = [["A", 1.1, "M", 1], ["A", 1.9, "M", 1], ["A", 1.10, "N", 1]]
    with pytest.raises(InputError, match=r"row 4: the step 1.1 may be 1.10"):
        shop({"Plan": [["job", "step", "machine", "time"], *rows]})


def test_columns_give_roles(book):
    sheets = {"Plan": "Ticket,Cell,Load,time/A,M,2,9", "Orders": "Ref,Prio/A,5"}
    columns = {"job": "ticket", "jobs.job": "Ref", "machine": "Cell", "duration": "Load"}
    shop = book(sheets, columns=columns | {"weight": "Prio"}, ignore=["time"])
    assert (shop.duration.tolist(), shop.weight.tolist()) == ([2], [5])


@pytest.mark.parametrize(
    ("ignore", "duration", "release"),
    [("Setup Hrs", 2, 7), ("setup", 2, 7), ("Orders", 3, 0), ("jobs", 3, 0), ("jobs.ready", 3, 0)],
)
def test_ignore(book, ignore, duration, release):
    sheets = {"Plan": "job,machine,hours,Setup Hrs/A,M,2,1", "Orders": "job,ready/A,7"}
    shop = book(sheets, ignore=[ignore])
    assert (shop.duration[0], shop.release[0]) == (duration, release)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"columns": {"dew": "x"}}, "Unknown role 'dew'. Did you mean 'due'"),
        ({"columns": {"job.due": "x"}}, "Unknown table 'job'. Did you mean 'jobs'"),
        ({"columns": {"due": "Shipp"}}, "Unknown heading 'Shipp'. Did you mean 'Ship'"),
        ({"columns": {"count": "Ship"}}, "no table with the heading 'Ship' has the role count"),
        ({"ignore": ["Shipp"]}, "Unknown column or table 'Shipp'"),
    ],
)
def test_names_that_the_file_lacks(shop, options, message):
    with pytest.raises(InputError, match=message):
        shop("job,machine,time,Ship/A,M,1,5", **options)


def test_sheets_are_known_by_their_headings_too(book):
    shop = book({"a": "job,due/A,4", "b": "job,machine,time/A,M,1", "c": "machine,from,to/M,0,2"})
    assert shop.features == {"due", "calendars"}


def test_every_sheet_that_is_not_read_is_named(book):
    others = {f"Notes {n}": "hello" for n in range(9)}
    with pytest.warns(InputWarning, match=", ".join(map(repr, others))):
        book({"Plan": "job,machine,time/A,M,1", **others})


def test_of_several_sheets_the_one_called_operations_is_read(file):
    head = ["job", "machine", "time"]
    path = file({"Old": [head, ["A", "M", 1]], "Operations": [head, ["A", "M", 2]]})
    with pytest.warns(InputWarning, match="not used: 'Old'"):
        assert read(path).duration.tolist() == [2]
    assert read(f"{path}:Old").duration.tolist() == [1]
