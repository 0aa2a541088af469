"""The schedules in docs/records, against the figures on their page.

The shops are not in the project. SWARMSHOP_INSTANCES names a folder that has them.
"""

import os
import re
from pathlib import Path

import pytest

from swarmshop.cli import main

ROOT = Path(__file__).parents[2]
RECORDS = ROOT / "docs/records"
SHOPS = Path(os.environ.get("SWARMSHOP_INSTANCES", ROOT.parent / "shared/data/instances"))
ROWS = re.findall(
    r"^\| \[(\w+)\]\S+ \| ([\d,]+) \| ([\d,]+) \|", (RECORDS / "README.md").read_text(), re.M
)
CLAIMS = {name: [int(each.replace(",", "")) for each in numbers] for name, *numbers in ROWS}


def numbers(path):
    return [[int(word) for word in line.split()] for line in path.read_text().splitlines()]


def makespan(routes, sequences):
    """Run whatever is next both in its job and on its machine, until nothing is."""
    steps = [list(zip(route[::2], route[1::2], strict=True)) for route in routes]
    job_free, machine_free = [0] * len(steps), [0] * len(sequences)
    going = True
    while going:
        going = False
        for machine, jobs in enumerate(sequences):
            while jobs and steps[jobs[0]][0][0] == machine:
                job, going = jobs.pop(0), True
                end = max(job_free[job], machine_free[machine]) + steps[job].pop(0)[1]
                job_free[job] = machine_free[machine] = end
    assert not any(steps), "a deadlock"
    return max(job_free)


def test_the_page_lists_every_file_and_each_has_every_job_on_every_machine():
    assert CLAIMS.keys() == {file.stem for file in RECORDS.glob("*.txt")} != set()
    for name, (ours, known) in CLAIMS.items():
        assert ours < known
        assert [sorted(line) for line in numbers(RECORDS / f"{name}.txt")] == [[*range(100)]] * 100


@pytest.mark.parametrize("name", CLAIMS)
def test_a_record_has_the_makespan_that_is_claimed(name, capsys):
    shop, record = SHOPS / f"{name}.txt", RECORDS / f"{name}.txt"
    if not shop.exists():
        pytest.skip(f"there is no {shop}")
    assert makespan(numbers(shop)[1:], numbers(record)) == CLAIMS[name][0]
    assert main(["check", str(shop), str(record)]) == 0
    assert (
        capsys.readouterr().out.replace(",", "").startswith(f"feasible: makespan {CLAIMS[name][0]}")
    )
