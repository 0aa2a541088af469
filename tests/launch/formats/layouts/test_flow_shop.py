import pytest

from swarmshop import InputError, InputWarning, read

TIMES = "54 83 15/79 3 11"
JOBS = [[(0, 54), (1, 79)], [(0, 83), (1, 3)], [(0, 15), (1, 11)]]
TITLE = "number of jobs, number of machines, initial seed, upper bound and lower bound :"
ORIGINAL = f"{TITLE}/  3  2  873654221  170  160/processing times :/{TIMES}"


@pytest.mark.parametrize("text", [f"3 2/{TIMES}", f"3 2 873654221/{TIMES}", ORIGINAL])
@pytest.mark.parametrize("format", [None, "flowshop", "taillard"])
def test_a_row_for_each_machine(shop, routes, text, format):
    line = shop(text, format=format)
    assert routes(line) == JOBS
    assert line.known == (None, None)


def test_a_collection(file, routes):
    path = file(f"{ORIGINAL}/{TITLE}/1 2 5 9 9/processing times :/4/5")
    assert routes(read(f"{path}:1")) == JOBS
    assert routes(read(f"{path}:2")) == [[(0, 4), (1, 5)]]


def test_a_square_may_be_half_a_job_shop(shop, routes):
    jobs = [[(0, 54), (1, 79)], [(0, 83), (1, 3)]]
    with pytest.warns(InputWarning, match="pass --format flowshop"):
        assert routes(shop("2 2/54 83/79 3")) == jobs
    assert routes(shop("2 2/54 83/79 3", format="flowshop")) == jobs
    assert routes(shop("2 2/processing times :/54 83/79 3")) == jobs


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("4 2/0 3 1 2/1 4 0 1", "promises 4 jobs"),  # a job shop that is cut in half
        ("2 2/Times/54 83/79 3", "line"),
        ("3 2/54 83 15", "promises 2 machines"),
        ("3 2/54 83 15/79 3", "line 3: this row has 2 numbers"),
        ("3 2/54 83 15/79 -3 11", "line 3"),
        (f"3 2/{TIMES}/7 8 9", "line"),
    ],
)
def test_a_faulty_file_is_refused(shop, text, message):
    with pytest.raises(InputError, match=message):
        shop(text)
