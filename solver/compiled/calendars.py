"""Working time as the kernels see it: a step through a calendar is one lookup."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy import uint32 as index

from swarmshop.solver.arrays import Indices, Records, indices, records
from swarmshop.solver.compiled.jit import step
from swarmshop.solver.model.calendar import Calendar
from swarmshop.solver.model.limits import NEVER


class Calendars(NamedTuple):
    """Each calendar's stretches of working time, up to one period past its last downtime."""

    tables: Records  # [calendars] with the fields of `_Table`
    stretches: Records  # opens, closes, and the time that was closed before
    lookup: Indices  # for each block of 2^bits ticks, the first stretch that closes after its start


class _Table(NamedTuple):
    """From `regular` on, the stretches `again` .. `last` repeat, with `work` in each period."""

    regular: int
    period: int
    work: int
    again: int
    last: int
    offset: int  # where its blocks begin in `lookup`
    bits: int


def compile_calendars(calendars: Sequence[Calendar]) -> Calendars:
    tables = []
    stretches = [np.zeros((0, 3), np.int64)]
    lookups = [np.zeros(0, np.int64)]
    for calendar in calendars:
        period = calendar.period
        first = sum(map(len, stretches))
        regular = calendar.regular_from
        if period:  # the repeating part begins at a closed moment, so that it cuts no stretch
            regular = -(-regular // period) * period + calendar.shifts[0][1]
        opens, closes = np.array([*calendar.open_spans(regular + period if period else NEVER)]).T
        closed = closes - np.cumsum(closes - opens)
        bits = int((regular + period) // (4 * len(opens))).bit_length()
        blocks = np.arange(((regular + period) >> bits) + 1) << bits
        again = first + int(np.searchsorted(closes, regular, "right"))
        last = first + len(opens) - 1
        offset = sum(map(len, lookups))
        tables.append(_Table(regular, period, calendar.work_per_period, again, last, offset, bits))
        stretches.append(np.stack([opens, closes, closed], axis=1))
        lookups.append(np.minimum(first + np.searchsorted(closes, blocks, "right"), last))
    opens, closes, closed = np.concatenate(stretches).T
    return Calendars(
        tables=np.array(tables, [(name, np.int64) for name in _Table._fields]),
        stretches=records(len(opens), opens=opens, closes=closes, closed=closed),
        lookup=indices(np.concatenate(lookups)),
    )


@step
def work_through(
    calendars: Calendars, which: int, time: int, work: int, unbroken: bool
) -> tuple[int, int, int]:
    """The start and end of work that may begin at `time`, and the working time up to its end."""
    table = calendars.tables[index(which)]
    periods = 0
    if table.period and time >= table.regular + table.period:
        periods = (time - table.regular) // table.period
    local = time - periods * table.period
    block = min(local, table.regular + table.period) >> table.bits
    at = np.int64(calendars.lookup[index(table.offset + block)])
    start = -1
    left = work
    while True:
        stretch = calendars.stretches[index(at)]
        begin = max(stretch.opens, local)
        room = stretch.closes - begin
        if room > 0 and (room >= left or not unbroken):
            shift = periods * table.period
            start = begin + shift if start < 0 else start
            if room >= left:
                worked = begin + left - stretch.closed + periods * table.work
                return (start, begin + left + shift, worked) if work else (time, time, worked)
            left -= room
        at += 1
        if at > table.last:
            skipped = 0 if start < 0 else (left - 1) // table.work
            at = table.again
            local = 0
            periods += 1 + skipped
            left -= skipped * table.work
