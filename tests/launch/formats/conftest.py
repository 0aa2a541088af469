import io
import warnings
from itertools import permutations, product

import pytest
from openpyxl import Workbook

from swarmshop import InputWarning, Instance, read
from swarmshop.solver.model.objective import Objective
from tests.oracle import brute_force


@pytest.fixture(autouse=True)
def _unexpected_warnings_fail():
    with warnings.catch_warnings():
        warnings.simplefilter("error", InputWarning)
        yield


@pytest.fixture
def unused_parts(_unexpected_warnings_fail):
    """Let the warnings about unused columns and sheets pass."""
    warnings.filterwarnings("ignore", ".* that are not used: ", InputWarning)


@pytest.fixture
def file(tmp_path):
    """Write text (/ is a line end), bytes or a dict of sheets, under a name that tells nothing."""

    def write(content, name="shop"):
        if isinstance(content, dict):
            book = Workbook()
            book.remove(book.active)
            for title, rows in content.items():
                sheet = book.create_sheet(title)
                for row in rows:
                    sheet.append(row)
            book.save(buffer := io.BytesIO())
            content = buffer.getvalue()
        if isinstance(content, str):
            content = f"{content.replace('/', chr(10))}\n".encode()
        (tmp_path / name).write_bytes(content)
        return tmp_path / name

    return write


@pytest.fixture
def shop(file):
    return lambda content, **options: read(file(content), **options)


@pytest.fixture(scope="session")
def routes():
    """A shop as plain lists of (machine, duration), in the user's units."""

    def of(shop):
        steps = list(zip(shop.machine.tolist(), map(shop.time, shop.duration), strict=True))
        return [steps[shop.job_start[j] : shop.job_start[j + 1]] for j in range(shop.jobs)]

    return of


@pytest.fixture(scope="session")
def optimum(routes):
    """The shortest makespan over every order on every machine."""

    def makespan(jobs, releases, orders):
        queues = [list(order) for order in orders]
        done, job_free, machine_free = [0] * len(jobs), list(releases), [0] * len(orders)
        while ready := [m for m, q in enumerate(queues) if q and done[q[0][0]] == q[0][1]]:
            job, step = queues[ready[0]].pop(0)
            end = max(job_free[job], machine_free[ready[0]]) + jobs[job][step][1]
            job_free[job] = machine_free[ready[0]] = end
            done[job] += 1
        return float("inf") if any(queues) else max(job_free)

    def of(shop):
        jobs, releases = routes(shop), list(map(shop.time, shop.release))
        visits = [
            [(j, s) for j, job in enumerate(jobs) for s, step in enumerate(job) if step[0] == m]
            for m in range(shop.machines)
        ]
        return min(makespan(jobs, releases, o) for o in product(*map(permutations, visits)))

    return of


def _rows(text):
    return [line.split(",") for line in text.split("/")]


@pytest.fixture
def tables():
    """A shop from tables in memory, each written with / for a line end and , between cells."""

    def build(operations, **others):
        def dicts(text):
            headings, *rows = _rows(text)
            return [dict(zip(headings, row, strict=False)) for row in rows]

        names = ("jobs", "machines", "changeovers", "shifts", "downtime")
        others = {key: dicts(value) if key in names else value for key, value in others.items()}
        return Instance.from_tables(dicts(operations), **others)

    return build


@pytest.fixture
def book(shop):
    """The same from a workbook, with a sheet for each table."""
    return lambda sheets, **options: shop({n: _rows(t) for n, t in sheets.items()}, **options)


@pytest.fixture(scope="session")
def choices():
    """For each operation, its machines by name with their durations in the user's units."""

    def of(shop):
        names, first = shop.names.machines or range(shop.machines), shop.alternative_start
        return [
            {names[shop.machine[a]]: shop.time(shop.duration[a]) for a in range(*first[o : o + 2])}
            for o in range(shop.operations)
        ]

    return of


@pytest.fixture(scope="session")
def best():
    """The least cost, by trying every schedule."""

    def of(shop, objective="makespan"):
        return shop.time(brute_force(shop, Objective.of(objective))[0])

    return of
