import io
import sys
from decimal import Decimal

import pytest

from swarmshop import InputError, InputWarning, read

SMALL = [[(0, 3), (1, 2)], [(1, 4), (0, 1)]]
HEADING = "Nb of jobs, Nb of Machines, Time seed, Machine seed, Upper bound, Lower bound"
TAILLARD = f"{HEADING}/2 2 11 22 5 5/Times/3 2/4 1/Machines/1 2/2 1"
ORLIB = (
    "Each line lists the machine and processing time for each step of a job./+++/instance ft06/+++/"
    "Some 2x2 shop/2 2/0 3 1 2/1 4 0 1/+++/instance tiny/+++/Another/1 1/0 9/++ EOF ++"
)


@pytest.mark.parametrize(
    ("text", "best"),
    [
        ("2 2/0 3 1 2/1 4 0 1", 6),
        ("2 2/1 3 2 2/2 4 1 1", 6),
        ("2 2/3 2/4 1/1 2/2 1", 6),
        ("job,machine,duration,release/A,0,3,10/A,1,2,10/B,1,4,0/B,0,1,0", 15),
        ("2 2/0 1.5 1 1/1 2 0 0.5", 3),
        ("job,machine,duration/A,0,1.5/A,1,1/B,1,2/B,0,0.5", 3),
        ("3 3/0 3 1 2 2 2/0 2 2 1 1 4/1 4 2 3", 11),
        ("2 2/0 2 1 3 0 2/1 2 0 3", 7),
        ("2 2/0 10/1 5 0 0 1 5", 15),
        ("1 2/0 4000000000 1 4000000001", 8000000001),
        ("1 2/0 0.1 1 0.2", Decimal("0.3")),
    ],
)
def test_optimum(shop, optimum, text, best):
    assert optimum(shop(text)) == best


@pytest.mark.parametrize(
    "text",
    [
        "2 2/1 3 2 2/2 4 1 1",
        "# by hand/2 2 # sizes/0 3 1 2/# second job/1 4 0 1",
        "Week 12, shop 3//2 2//0 3 1 2/1 4 0 1//end",
        "2026/2 2/0 3 1 2/1 4 0 1",
        "job machine time/2 2/0 3 1 2/1 4 0 1",
        "# job, machine, duration/2,2/0,3,1,2/1,4,0,1",
        "2\t2/0\t3\t1\t2\t/ 1  4 0 1 ",
        "2;2;;/0;3,0;1;2/;;;/1;4;0;1",
        "2, 2/0, 3, 1, 2/1, 4, 0, 1",
        "2 2/0 3 1 2 -1 -1/1 4 0 1 -1 -1",
        "2 2/0 3/1 2/1 4/0 1",
        "2 2/3 2/4 1/1 2/2 1",
        "2 2/3 2/4 1//0 1/1 0",
        "2 2/1 2/2 1/3 2/4 1",
        "2 2/MACHINES:/1 2/2 1/Processing times/3 2/4 1",
        "2 2 11 22 5 5/3 2/4 1/1 2/2 1",
        TAILLARD,
        "2 2 1/2 1 1 3 1 2 2/2 1 2 4 1 1 1",
    ],
)
def test_the_same_shop(shop, routes, text):
    assert routes(shop(text)) == SMALL


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings_and_line_ends(shop, routes, encoding, end):
    assert routes(shop(end.join(["Größe", "2 2", "0 3 1 2", "1 4 0 1"]).encode(encoding))) == SMALL


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("2 2/0 3 1/1 4 0 1", "shop, line 2: job 1 has 3 numbers"),
        ("3 2/0 3 1 2/1 4 0 1", "promises 3 jobs, but there are 2.*cut short"),
        ("2 2/0 3 1 2/1 4 0", "line 3.*cut short"),
        (b"2 2\n0 3 1 2 -1 -1\n1 4", "line 3.*cut short"),
        (TAILLARD[:-4], "cut short"),
        (TAILLARD[:-2], "cut short"),
        ("2 2/0 3 1 2/1 4 0 1/0 5 1 5", "line 4: there are more rows"),
        ("1 3/0 3/1 1/0 5", "line 3: there are more rows"),
        ("2 2/0 3 1 2/1 4 0 1/Due dates/10 20", "line 4.*due dates"),
        ("2 2/0 3 1 2/1 4 0 1/SSD setup/0 1/1 0", "line 4.*set-up times"),
        ("2 2/0 3 1 2x/1 4 0 1", "line 2: '2x' is not a number"),
        ("2 2/0 3 1 2/1 4 0 l", "line 3: 'l' is not a number"),
        ("2 2/0 3 1 -2/1 4 0 1", "line 2: the duration '-2' is negative"),
        ("2 2/0 3 1 2/2 4 0 1", "line 3: there is no machine '2'"),
        ("2 2/0 3 0.5 2/1 4 0 1", "line 2: there is no machine '0.5'"),
        ("2 2/(0,3) (1,2)/(1,4) (0,1)", "line 2: .* is not a number"),
        ("2 2/-1 -1/1 4 0 1", "line 2: job 1 has no operations"),
        ("0 2", "line 1: expected the numbers of jobs and machines"),
        ("1000000000 5/0 1", "line 1: 1,000,000,000 jobs are more than the limit"),
        ("1 1000000000/0 1", "machines are more than the limit"),
        (f"1 1/0 {2**60} 0 1", r"limit of 2\^60"),
        (f"1 1/0 {'9' * 5000}", "line 2"),
        ("1 1/0 1e999", "too many digits"),
        ("1 1/0 0.000001 0 1000000000", "more than 15 digits"),
        ("just words", "found no shop"),
        (" ", "empty"),
        (b"\xd0\xcf\x11\xe0rest", r"damaged, or has a password"),
        ("2 2\n".encode("utf-16")[:-1], "cut short"),
    ],
    ids=lambda value: str(value)[:40],
)
def test_errors(shop, text, message):
    with pytest.raises(InputError, match=message):
        shop(text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (b"2 2\n0 3 1 2\n1 4", "line 3.*cut short"),
        ("2 2 6/0 3 1 2/1 4 0 1", "only its first two numbers"),
        ("2 2/0 3 1 2/1 4 0 1/due dates: 10 20", "line 4.*due dates"),
    ],
)
def test_warnings(shop, text, message):
    with pytest.warns(InputWarning, match=message):
        assert shop(text).jobs == 2


def test_an_ambiguity_is_reported_and_the_format_settles_it(shop, routes):
    text = "2 2/1 5/2 7/2 1/1 2"
    assert routes(shop(text, format="taillard")) == [[(1, 1), (0, 5)], [(0, 2), (1, 7)]]
    assert routes(shop(text, format="Standard")) == [[(0, 5), (1, 7)], [(1, 1), (0, 2)]]
    with pytest.raises(InputError, match="--format standard") as error:
        shop(text)
    assert "--format taillard" in str(error.value)
    with pytest.raises(InputError, match="Did you mean 'taillard'"):
        shop(text, format="tailard")


def test_machines_from_one_keep_their_numbers_as_names(shop):
    assert shop("1 3/1 3 3 2").names.machines == ("1", "2", "3")
    idle = shop("1 3/1 3 2 2")
    assert (idle.machines, idle.machine.tolist(), idle.names.machines) == (3, [1, 2], None)


def test_bounds_in_a_file_are_not_believed(shop):
    assert shop(TAILLARD).known == (None, None)


def test_a_named_collection(file, routes):
    path = file(ORLIB)
    assert routes(read(f"{path}:MT06")) == SMALL
    assert read(f"{path}:ft06").known == (None, None)
    assert read(f"{path}:2").name == "tiny"
    with pytest.raises(InputError, match="holds 2 shops: 'ft06', 'tiny'"):
        read(path)
    with pytest.raises(InputError, match="Did you mean 'tiny'"):
        read(f"{path}:tinny")


@pytest.mark.parametrize("one", [TAILLARD, "2 2/3 2/4 1/1 2/2 1", "2 2/0 3 1 2/1 4 0 1"])
def test_a_collection_without_names(file, routes, one):
    path = file(f"{one.replace('4', '9')}/{one}")
    second = read(f"{path}:2")
    assert (second.name, routes(second)) == ("shop-2", SMALL)
    with pytest.raises(InputError, match="no shop '3'"):
        read(f"{path}:3")


def test_standard_input(monkeypatch, routes):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"2 2\n0 3 1 2\n1 4 0 1")))
    assert routes(read("-")) == SMALL


def test_a_file_goes_before_a_benchmark_and_a_folder_does_not(file, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    file("1 1/0 9", "la01")
    (tmp_path / "la02").mkdir()
    assert (read("la01").jobs, read("la02").jobs) == (1, 10)


@pytest.mark.parametrize(
    ("source", "message"),
    [("la41", "Did you mean"), (".", "folder"), ("x" * 5000, "neither"), ("a\0", "neither")],
    ids=range(4),
)
def test_missing_sources(source, message):
    with pytest.raises(InputError, match=message):
        read(source)


def test_a_huge_file_is_refused_unread(tmp_path):
    with (tmp_path / "huge").open("wb") as huge:
        huge.truncate(2**28 + 1)
    with pytest.raises(InputError, match="limit of 256 MB"):
        read(tmp_path / "huge")


@pytest.mark.parametrize(
    ("head", "piece", "count"),
    [("1 1", " 0", 6_000_001), ("1 1", "\n", 2_100_001), ("job,machine,time\n", ",", 20_000_001)],
    ids=["numbers", "lines", "cells"],
)
def test_too_much_of_anything(shop, head, piece, count):
    with pytest.raises(InputError, match="limit"):
        shop((head + piece * count).encode())


def test_a_hundred_thousand_operations(shop):
    row = " ".join(f"{machine} 7" for machine in range(100))
    assert shop("/".join(["1000 100", *[row] * 1000])).duration.sum() == 700_000
