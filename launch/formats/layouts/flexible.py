"""The layout of flexible job shops (.fjs).

A job's line has its number of operations, and for each one a count and that many pairs of machine
and duration.
"""

from itertools import chain
from typing import Any

import numpy as np

from swarmshop.formats.collection import Found
from swarmshop.formats.errors import CUT_SHORT, at
from swarmshop.formats.layouts.blocks import Cursor, Header, shop_of
from swarmshop.formats.layouts.lines import Line
from swarmshop.solver.arrays import Ints
from swarmshop.solver.errors import ShopError
from swarmshop.solver.model.instance import Instance


def fits(rows: list[Line]) -> bool:
    return bool(rows) and all(map(_operations, rows))


def read_body(header: Header, cursor: Cursor) -> Found:
    rows = cursor.rows(header.jobs, "jobs")
    machines, durations, lengths, counts = [], [], [0], [0]
    for row in rows:
        if not (operations := _operations(row)):
            cut = f" {CUT_SHORT}" if row is cursor.lines[-1] else ""
            raise at(row.number, f"its counts do not match the numbers that follow.{cut}")
        words = list(chain.from_iterable(operations))
        machines.append((row, words[::2]))
        durations.append((row, words[1::2]))
        lengths.append(len(operations))
        counts += [len(pairs) // 2 for pairs in operations]
    flat, job_start = shop_of(header, machines, durations), np.cumsum(lengths)
    try:
        return Found(regrouped(flat, job_start, np.cumsum(counts)))
    except ShopError as error:
        job = np.searchsorted(job_start, error.operations[0], "right") - 1
        raise at(rows[job].number, str(error)) from None


def regrouped(flat: Instance, job_start: Ints, alternative_start: Ints, **others: Any) -> Instance:
    """A shop whose alternatives are the operations of `flat`."""
    fields = {"machine": flat.machine, "duration": flat.duration, "names": flat.names, **others}
    return Instance(
        job_start,
        release=np.zeros(len(job_start) - 1, np.int64),
        machines=flat.machines,
        decimals=flat.decimals,
        alternative_start=alternative_start,
        **fields,
    )


def count(word: str) -> int:
    """The word as a count, or 0 if it is none."""
    return int(word) if word.isdecimal() and len(word) < 10 else 0


def _operations(row: Line) -> list[list[str]] | None:
    words, position = row.words, 1
    operations = []
    while position < len(words) and (choices := count(words[position])):
        operations.append(words[position + 1 : position + 1 + 2 * choices])
        position += 1 + 2 * choices
    return operations if position == len(words) and len(operations) == count(words[0]) else None
