import pytest

from swarmshop import InputError

HEAD = "job,step,operation,machine,duration,after"


def links(shop):
    called = [f"{shop.names.jobs[j]}{s}" for j, s in zip(shop.job, shop.names.steps, strict=True)]
    return " ".join(f"{called[before]}>{called[after]}" for before, after in shop.arcs)


@pytest.mark.parametrize(
    ("afters", "expected"),
    [
        (",,,,", "A1>A2 A2>A3 B1>B2"),
        (",,1|2,,", "A1>A3 A2>A3 B1>B2"),
        ("NONE,cut,1.0,0,-", "A1>A2 A1>A3 B1>B2"),
        (",,1 and 2,,", "A1>A3 A2>A3 B1>B2"),
        (",,,,drill", "A1>A2 A2>A3 A2>B2 B1>B2"),
        (",B,,,", "A1>A2 A2>A3 B1>B2 B2>A2"),
        (",,1,,A", "A1>A3 A2>B2 A3>B2 B1>B2"),
    ],
)
def test_after(tables, afters, expected):
    steps = ["A,1,cut", "A,2,drill", "A,3,pack", "B,1,cut", "B,2,pack"]
    rows = (f"{step},M,1,{after}" for step, after in zip(steps, afters.split(","), strict=True))
    assert links(tables("/".join([HEAD, *rows]))) == expected


def test_next_is_the_reverse(tables):
    shop = tables("job,step,machine,time,next operation/A,1,M,1,3/A,2,M,1,3/A,3,M,1,")
    assert links(shop) == "A1>A3 A2>A3"


def test_a_whole_job_waits_for_every_end_of_another(tables):
    operations = f"{HEAD}/A,1,,M,1,/A,2,,M,1,1/A,3,,M,1,1/B,1,,M,1,/B,2,,M,1,/B,3,,M,1,2"
    expected = "A1>A2 A1>A3 A2>B1 A2>B2 A3>B1 A3>B2 B2>B3"
    assert links(tables(operations, jobs="job,after/A,/B,A")) == expected
    assert links(tables(operations, jobs="job,parent/A,B/B,")) == expected


def test_an_id_beside_a_name(tables):
    shop = tables(
        "job,step,Operation ID,Operation,machine,time,after/A,1,x1,cut,M,1,/B,1,x2,cut,M,1,x1"
    )
    assert (links(shop), shop.names.operations) == ("A1>B1", ("cut", "cut"))


def test_wait_and_transport_add_up(tables, best):
    shop = tables("job,machine,time,Wait Time,Move Time/A,M,1,2,3/A,N,1,9,")
    assert best(shop) == 7


@pytest.mark.parametrize(
    ("rows", "jobs", "message"),
    [
        ("A,1,,M,1,2/A,2,,M,1,1", "job/A", "entry 1 and .*entry 2: .*in a circle"),
        ("A,1,,M,1,/B,1,,M,1,", "job,parent/A,B/B,A", "entry 1 and .*entry 2: .*in a circle"),
        ("A,1,,M,1,1", "job/A", "entry 1: .*in a circle"),
        ("A,1,,M,1,/A,2,,M,1,7", "job/A", "entry 2: '7' in 'after' is no step .*--ignore after"),
        ("A,1,,M,1,", "job,parent/A,Z", "'jobs', entry 1: 'Z' in 'parent' is no job"),
        ("A,1,x,M,1,/B,1,x,M,1,/C,1,y,M,1,x", "job/A/B/C", "entry 3: 'x' .* several other jobs"),
    ],
)
def test_refusals(tables, rows, jobs, message):
    with pytest.raises(InputError, match=message):
        tables(f"{HEAD}/{rows}", jobs=jobs)
