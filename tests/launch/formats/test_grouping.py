from swarmshop.formats.grouping import grouped


def again(job, machine=""):
    return f"job {job!r}, operation 'Cut'{machine} was to start at 2027-03-01 0{len(job)}:00."


def test_warnings_of_one_kind_are_counted_and_others_stay():
    jobs = ["A", "O'Neil", *(f"J{number}" for number in range(20))]
    warnings = [*map(again, jobs), "the job's weight is 0.", again("Z", " on machine 'Saw'")]
    many, single = grouped(warnings)
    assert many.startswith(f"{warnings[0]} (23 warnings are of this kind.")
    assert "\"O'Neil\", 2027-03-01 06:00; 'J0'" in many
    assert many.endswith("; and 14 more.)")
    assert single == "the job's weight is 0."


def test_two_are_no_group_and_no_suggested_flag_is_hidden():
    for warnings in (
        [again("A"), again("B")],
        [f"If '{name}' is the due, pass --column 'due={name} day'." for name in "abc"],
    ):
        assert grouped(warnings) == warnings
