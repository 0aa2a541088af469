"""The layout of flexible shops with a precedence graph (Birgin and others, 2014).

After `operations arcs machines` comes a line `before after` for each arc, perhaps with its job.
Then each operation has a line with a count and that many pairs of machine and duration.
"""

from collections.abc import Sequence

import numpy as np

from swarmshop.formats.collection import Found
from swarmshop.formats.errors import CUT_SHORT, at, quoted
from swarmshop.formats.layouts.blocks import Cursor, Header, shop_of
from swarmshop.formats.layouts.flexible import count, regrouped
from swarmshop.formats.layouts.lines import Line
from swarmshop.solver.errors import ShopError
from swarmshop.solver.model.instance import Instance
from swarmshop.solver.model.limits import check_size


def fits(header: Line, rows: list[Line]) -> bool:
    """Whether the rows begin like this layout."""
    if not _is_header(header):
        return False
    arcs = count(header.words[1])
    if len(rows) <= arcs:
        return len(rows) > count(header.words[0]) and all(len(row.words) < 4 for row in rows)
    return all(len(row.words) in (2, 3) for row in rows[:arcs]) and _is_operation(rows[arcs])


def read(lines: list[Line]) -> list[Found]:
    cursor = Cursor(lines)
    cursor.text()
    (first,) = cursor.rows(1, "rows")
    if not _is_header(first):
        raise at(first.number, "expected the numbers of operations, arcs and machines.")
    operations, arcs, machines = map(count, first.words)
    check_size(operations=operations, arcs=arcs, machines=machines)
    links, rows = cursor.rows(arcs, "arcs"), cursor.rows(operations, "operations")
    if extra := cursor.row():
        raise at(extra.number, "there are more rows than the header promises. Correct it.")
    for row in rows:
        if not _is_operation(row):
            cut = f" {CUT_SHORT}" if row is lines[-1] else ""
            raise at(row.number, f"expected a count, and that many machines with durations.{cut}")
    flat = shop_of(
        Header(first, operations, machines),
        [(row, row.words[1::2]) for row in rows],
        [(row, row.words[2::2]) for row in rows],
    )
    pairs = [_arc(link, operations) for link in links]
    jobs = [link.words[2] if len(link.words) > 2 else "" for link in links]
    try:
        return [Found(graph_shop(flat, flat.job.tolist(), pairs, jobs))]
    except ShopError as error:
        raise at(rows[error.operations[0]].number, str(error)) from None


def graph_shop(
    flat: Instance,
    owner: Sequence[int],
    arcs: Sequence[tuple[int, int]],
    jobs: Sequence[str] | None,
    names: Sequence[str] | None = None,
) -> Instance:
    """Each operation of `flat` is an alternative of its `owner`. `jobs` has each arc's job.

    Operations are one job if arcs, or their arcs' jobs, connect them.
    """
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    size, first = max(owner) + 1, dict[str, int]()
    ties = [(first.setdefault(j, a), a) for (a, _), j in zip(arcs, jobs or (), strict=False) if j]
    edges = np.array([*arcs, *ties], np.int64).reshape(-1, 2)
    graph = coo_array((np.ones(len(edges)), tuple(edges.T)), shape=(size, size))
    job = connected_components(graph, directed=False)[1]
    order = np.argsort(job, kind="stable")
    place = np.argsort(order)
    moved = place[np.array(owner)]
    rows = np.argsort(moved, kind="stable")
    labels = tuple(names[index] if names else str(index) for index in order.tolist())
    try:
        return regrouped(
            flat,
            np.cumsum([0, *np.bincount(job)]),
            np.cumsum([0, *np.bincount(moved)]),
            machine=flat.machine[rows],
            duration=flat.duration[rows],
            after=place[edges[: len(arcs)]],
            names=flat.names._replace(operations=labels),
        )
    except ShopError as error:
        raise ShopError(str(error), order[error.operations]) from None


def _is_header(line: Line) -> bool:
    words = line.words
    return (
        len(words) == 3
        and all(count(word) or word == "0" for word in words)
        and "0" not in words[::2]
    )


def _is_operation(row: Line) -> bool:
    return len(row.words) == 1 + 2 * count(row.words[0]) > 1


def _arc(link: Line, operations: int) -> tuple[int, int]:
    if len(link.words) not in (2, 3):
        raise at(link.number, "expected an arc: two operations, and perhaps their job.")
    for word in link.words[:2]:
        if not (word == "0" or 0 < count(word) < operations):
            raise at(link.number, f"there is no operation {quoted(word)}. They count from 0.")
    return int(link.words[0]), int(link.words[1])
