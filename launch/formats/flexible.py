"""The layout of flexible job shops, recognised so that it is refused by name and never misread.

A job's line has its number of operations, and for each one a count and that many pairs of machine
and duration. If every count is 1, the shop is an ordinary one, and is read.
"""

from swarmshop.formats.blocks import Cursor, Header, shop_of
from swarmshop.formats.found import Found
from swarmshop.formats.lines import Line
from swarmshop.formats.problems import FLEXIBLE, at


def fits(rows: list[Line]) -> bool:
    return bool(rows) and all(map(_operations, rows))


def read_body(header: Header, cursor: Cursor) -> Found:
    machines, durations = [], []
    for row in cursor.rows(header.jobs, "jobs"):
        operations = _operations(row)
        if not operations:
            raise at(row.number, "the counts on this line do not match the numbers that follow.")
        if any(len(pairs) > 2 for pairs in operations):
            raise at(row.number, f"an operation lists several machines. {FLEXIBLE}")
        machines.append((row, [pairs[0] for pairs in operations]))
        durations.append((row, [pairs[1] for pairs in operations]))
    return Found(shop_of(header, machines, durations))


def _operations(row: Line) -> list[list[str]] | None:
    words, position = row.words, 1
    operations = []
    while position < len(words) and (choices := _count(words[position])):
        operations.append(words[position + 1 : position + 1 + 2 * choices])
        position += 1 + 2 * choices
    return operations if position == len(words) and len(operations) == _count(words[0]) else None


def _count(word: str) -> int:
    return int(word) if word.isdecimal() and len(word) < 10 else 0
