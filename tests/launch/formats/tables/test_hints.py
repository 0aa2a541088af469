"""Every flag that a warning can suggest gives the right plan."""

import re
import shlex
import warnings

import pytest

from swarmshop import InputWarning, Instance
from swarmshop.formats.tables.columns import KINDS

# For each role that has a hint: A's cell, B's cell, an objective, and the least cost by hand.
# Both jobs take 4 on one machine, and are due at 4 unless that is the hinted column.
PLANS = {
    "release": (10, 0, "makespan", 14),
    "due": (1, 20, "tardiness", 3),
    "weight": (5, 3, "tardiness", 12),
    "setup": (1, 2, "makespan", 11),
}
HINTS = [
    (kind.name, column.role, heading.replace("_", " ").title())
    for kind in KINDS.values()
    for column in kind.columns
    for heading in (column.hint.headings.split() if column.hint else ())
]


def suggested(**tables):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        said = " ".join(Instance.from_tables(**tables).warnings)
    flags = re.findall(r"--column ('[^']*'|[\w.]+=\w+)", said)
    return dict(shlex.split(flag)[0].split("=") for flag in flags)


def two_jobs(**more):
    return [{"job": job, "machine": "M", "duration": 4, **more} for job in "AB"]


@pytest.mark.parametrize(("table", "role", "heading"), HINTS)
def test_every_hint_gives_the_right_plan(best, table, role, heading):
    *cells, objective, cost = PLANS[role]
    tables = {"operations": two_jobs(**({} if role == "due" else {"due": 4}))}
    for row, cell in zip(tables.setdefault(table, [{"job": j} for j in "AB"]), cells, strict=True):
        row[heading] = cell
    assert (columns := suggested(**tables)) == {f"{table}.{role}": heading}
    assert best(Instance.from_tables(**tables, columns=columns), objective) == cost


def test_the_hint_for_a_time_per_piece_gives_the_right_plan(best):
    columns = suggested(operations=two_jobs(qty=3))
    assert best(Instance.from_tables(two_jobs(qty=3), columns=columns)) == 24


def test_a_matrix_has_no_heading_to_suggest():
    assert suggested(operations=[{"job": "A", "step": 1, "qty": 3, "M1": 2, "M2": 3}]) == {}


@pytest.mark.parametrize(
    "more",
    [
        *({h: 2} for h in ["Max wait", "Qty left", "Scrap qty", "Setup cost", "Weight (kg)"]),
        *({h: 2} for h in ["Priority (1 = first)", "Delivery time", "Alt. routing", "Released by"]),
        {"Priority": 1},
        {"Late penalty": "high"},
        {"Late penalty": 1, "Penalty weight": 2},
    ],
)
def test_what_is_not_sure_is_not_suggested(more):
    assert suggested(operations=two_jobs(**more)) == {}


def test_a_role_that_another_table_gives_is_not_suggested():
    jobs = [{"job": job, "due": 9} for job in "AB"]
    with pytest.warns(InputWarning, match="not used: 'Ship'.$"):
        Instance.from_tables(two_jobs(Ship=5), jobs=jobs)
