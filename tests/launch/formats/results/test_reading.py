import json
from itertools import cycle

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from swarmshop.formats.results.reading import read_record
from swarmshop.formats.results.record import schedule_of
from swarmshop.solver.errors import InputError
from tests.plants import EVERY_OBJECTIVE
from tests.results import awkward_result, messy_schedules, plant_result, result_of, small_result

GONE = object()


def changed(folder, place, value, result=None):
    """A result.json with the value at one place replaced."""
    holder = record = (result or small_result()).to_dict()
    for key in place[:-1]:
        holder = holder[key]
    if value is GONE:
        del holder[place[-1]]
    else:
        holder[place[-1]] = value
    (folder / "result.json").write_text(json.dumps(record))
    return folder / "result.json"


@pytest.mark.parametrize("result", [awkward_result(), small_result(7, decimals=2, machines=4)])
def test_a_record_gives_its_schedule_back_in_any_row_order(result):
    record = result.to_dict()
    record["schedule"].reverse()
    schedule = schedule_of(record)
    assert schedule == result.schedule
    assert schedule.instance.names == result.instance.names
    assert schedule.instance.fingerprint == result.instance.fingerprint


@pytest.mark.parametrize(
    ("place", "value", "message"),
    [
        (["format"], 4, "has format 4.*Upgrade"),
        (["format"], GONE, "has no 'format'"),
        (["makespan"], 5, "does not end at the makespan, 5"),
        (["lower_bound"], float("nan"), "'lower_bound' in the result is not a number"),
        (["shop", "machines"], 10**12, "machines are more than the limit"),
        (["shop", "releases"], [2, 0], "not feasible.*release"),
        (["shop", "releases"], [1e-30, 0], "too many digits"),
        (["trace", 1, "seconds"], "soon", "'seconds' in row 2 of 'trace'"),
        (["schedule", 3], GONE, "3 rows for 4 operations"),
        (["schedule", 1, "operation"], 0, "operation 1 of job 0 is missing"),
        (["schedule", 1, "machine"], 2, "the shop has 2 machines"),
        (["schedule", 1, "start"], 3, "not feasible.*overlaps"),
        (["schedule", 1, "start"], 7, "row 2 of 'schedule' ends before it starts"),
        (["schedule", 1, "job_name"], 7, "'job_name' in row 2 of 'schedule' is not text"),
    ],
)
def test_damage_is_named(tmp_path, place, value, message):
    with pytest.raises(InputError, match=rf"result\.json .*{message}"):
        read_record(changed(tmp_path, place, value))


@pytest.mark.parametrize(
    "content",
    [b"", b'{"format": 1, "ins', b"[]", b"\x89PNG\xff", b"[" * 100_000, b"1" * 5000],
    ids=["empty", "cut short", "a list", "binary", "deep", "long number"],
)
def test_other_files_are_called_damaged(tmp_path, content):
    (tmp_path / "result.json").write_bytes(content)
    with pytest.raises(InputError, match=r"result\.json is damaged"):
        read_record(tmp_path / "result.json")


def places(holder, above=()):
    if isinstance(holder, dict | list):
        for key in holder if isinstance(holder, dict) else range(len(holder)):
            yield (*above, key)
            yield from places(holder[key], (*above, key))


@settings(derandomize=True, database=None, deadline=None, max_examples=300)
@given(
    place=st.sampled_from(list(places(small_result().to_dict()))),
    value=st.sampled_from([GONE, None, True, -1, 0, 3, 0.5, 2**62, 1e300, "x", [], [1], {}]),
)
def test_any_change_gives_a_clear_error_or_a_whole_schedule(tmp_path_factory, place, value):
    path = changed(tmp_path_factory.getbasetemp(), place, value)
    try:
        outcome = len(schedule_of(read_record(path)))
    except InputError as error:
        outcome = str(error)
    assert outcome == 4 or outcome.startswith(f"{path} ")


PLANT = plant_result()


@settings(derandomize=True, database=None, deadline=None, max_examples=300)
@given(
    place=st.sampled_from(list(places(PLANT.to_dict()))),
    value=st.sampled_from([GONE, None, True, -1, 0, 3, 0.5, 2**62, 1e300, "x", [], [1], {}]),
)
def test_so_does_any_change_to_a_shop_with_every_feature(tmp_path_factory, place, value):
    path = changed(tmp_path_factory.getbasetemp(), place, value, PLANT)
    try:
        outcome = len(schedule_of(read_record(path)))
    except InputError as error:
        outcome = str(error)
    assert outcome == 6 or outcome.startswith(f"{path} ")


@pytest.mark.parametrize(
    ("place", "value", "message"),
    [
        (["cost"], 1, "its schedule costs 2760, not 1"),
        (["objective"], "speed", "Unknown objective 'speed'"),
        (["start"], "Monday", "'start' in the result is not a date"),
        (["shop", "constraints"], GONE, "does not fit the shop|costs"),
        (["shop", "constraints", "decimals"], 10**9, "'decimals' in 'constraints' is not"),
        (["shop", "constraints", "changeovers", "repeats", 0], 2**50, "changeovers do not fit"),
        (["shop", "constraints", "calendar_of", 0], 7, "calendar that is not there"),
        (["schedule", 2, "changeover"], 7, "'changeover' in row 3 of 'schedule' does not fit"),
    ],
)
def test_damage_to_the_further_fields_is_named(tmp_path, place, value, message):
    with pytest.raises(InputError, match=rf"result\.json is damaged.*({message})"):
        read_record(changed(tmp_path, place, value, PLANT))


@pytest.mark.parametrize("fields", [{}, {"divisor": 60, "unit": "hours"}, {"decimals": 2}])
def test_a_shop_with_every_feature_comes_back_exactly(tmp_path, fields):
    result = plant_result(**fields)
    (tmp_path / "result.json").write_text(json.dumps(result.to_dict()))
    before, after = result.schedule, schedule_of(read_record(tmp_path / "result.json"))
    for name in ("starts", "ends", "machines", "durations", "changeovers", "tardiness", "moved"):
        assert getattr(after, name).tolist() == getattr(before, name).tolist()
    old, new = before.instance, after.instance
    for name in ("arcs", "not_before", "fixed_start", "due", "weight", "started"):
        assert getattr(new, name).tolist() == getattr(old, name).tolist()
    for name in ("wait", "unbroken"):
        assert getattr(new, name).tolist() == getattr(old, name)[before.alternatives].tolist()
    for name in ("names", "calendars", "resolution", "unit", "time_zero", "warnings"):
        assert getattr(new, name) == getattr(old, name)
    assert (new.changeovers.matrices == old.changeovers.matrices).all()


def test_the_result_of_any_shop_and_objective_is_read_back(tmp_path):
    for schedule, objective in zip(messy_schedules(), cycle(EVERY_OBJECTIVE)):
        record = result_of(schedule, objective=objective).to_dict()
        (tmp_path / "result.json").write_text(json.dumps(record))
        after = schedule_of(read_record(tmp_path / "result.json"))
        assert after == schedule
        assert after.changeovers.tolist() == schedule.changeovers.tolist()


@pytest.mark.parametrize("name", ["islands", "modes", "table"])
def test_a_result_of_format_1_costs_its_makespan(request, name):
    path = request.config.rootpath / "tests/released/format1" / name / "result.json"
    stored, record = json.loads(path.read_bytes()), read_record(path)
    assert (record["cost"], record["cost_bound"]) == (stored["makespan"], stored["lower_bound"])
    assert (record["objective"], record["warnings"]) == ("makespan", [])
    assert [step.pop("cost") for step in record["trace"]] == [
        s["makespan"] for s in stored["trace"]
    ]
    assert {key: record[key] for key in stored} == stored
