import pytest

from swarmshop.cli import main


@pytest.fixture
def check(tmp_path, capsys):
    def run(shop, schedule, *flags):
        (tmp_path / "shop").write_text(shop)
        (tmp_path / "plan").write_text(schedule)
        status = main(["check", str(tmp_path / "shop"), str(tmp_path / "plan"), *flags])
        return status, "".join(capsys.readouterr())

    return run


SHOP = "2 2\n0 1.5 1 1\n1 2 0 0.25\n"


def test_a_feasible_schedule(check):
    assert check(SHOP, "0 1\n1 0\n") == (0, "feasible: makespan 3\n")


def test_violations(check):
    status, output = check(SHOP, "job,operation,start\n0,0,0\n0,1,1.5\n1,0,0\n")
    assert status == 1
    assert output.splitlines() == [
        "infeasible: 2 violations",
        "  job 1, operation 1 on machine 0 is missing.",
        "  job 0, operation 1 on machine 1 runs from 1.5 to 2.5 and overlaps "
        "job 1, operation 0 on machine 1, which runs from 0 to 2.",
    ]


def test_the_format_is_that_of_the_instance(check):
    ambiguous = "2 2\n1 5\n2 7\n2 1\n1 2\n"
    assert check(ambiguous, "1 0\n0 1\n")[0] == 2
    assert check(ambiguous, "1 0\n0 1\n", "--format", "taillard") == (0, "feasible: makespan 9\n")
