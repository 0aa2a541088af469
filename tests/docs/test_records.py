"""The schedules in docs/records, against the figures on their page.

The shops are not in the project. SWARMSHOP_INSTANCES names a folder that has them.
"""

import os
import re
from pathlib import Path
from statistics import mean
from typing import NamedTuple

import pytest

from swarmshop.cli import main

ROOT = Path(__file__).parents[2]
RECORDS = ROOT / "docs/records"
SHOPS = Path(os.environ.get("SWARMSHOP_INSTANCES", ROOT.parent / "shared/data/instances"))
PAGE = (RECORDS / "README.md").read_text()


class Claim(NamedTuple):
    makespan: float
    table: float
    gap_to_table: float
    rival: float
    gap_to_rival: float


CLAIMS = {
    name: Claim(*map(float, cells.replace(",", "").split("|")))
    for name, cells in re.findall(r"^\| \[(\w+)\]\S+ \|(.*)\|$", PAGE, re.M)
}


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
    for name, claim in CLAIMS.items():
        assert claim.makespan < claim.table
        assert [sorted(line) for line in numbers(RECORDS / f"{name}.txt")] == [[*range(100)]] * 100


def test_the_gaps_and_the_count_of_records_follow_from_the_makespans():
    claims = CLAIMS.values()
    to_table = [100 * (claim.makespan / claim.table - 1) for claim in claims]
    to_rival = [100 * (claim.makespan / claim.rival - 1) for claim in claims]
    assert [claim.gap_to_table for claim in claims] == [round(gap, 2) for gap in to_table]
    assert [claim.gap_to_rival for claim in claims] == [round(gap, 2) for gap in to_rival]
    assert f"| mean | | | {mean(to_table):+.2f} | | {mean(to_rival):+.2f} |" in PAGE
    assert f"**{mean(to_table):.2f}** on" in (ROOT / "docs/benchmarks.md").read_text()
    assert f"| {mean(to_table):.1f} on" in (ROOT / "README.md").read_text()
    beaten = [name for name, claim in CLAIMS.items() if claim.rival <= claim.makespan]
    assert beaten == ["tai_100_100_2", "tai_100_100_6"]


@pytest.mark.parametrize("name", CLAIMS)
def test_a_record_has_the_makespan_that_is_claimed(name, capsys):
    shop, record = SHOPS / f"{name}.txt", RECORDS / f"{name}.txt"
    if not shop.exists():
        pytest.skip("SWARMSHOP_INSTANCES names no folder with the 100 x 100 shops")
    claimed = int(CLAIMS[name].makespan)
    assert makespan(numbers(shop)[1:], numbers(record)) == claimed
    assert main(["check", str(shop), str(record)]) == 0
    assert capsys.readouterr().out.replace(",", "").startswith(f"feasible: makespan {claimed}")
