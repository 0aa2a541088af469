"""Whether a timetable is a feasible schedule of a shop."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from swarmshop.formats.errors import quoted
from swarmshop.formats.schedules.matching import Match, match_rows
from swarmshop.formats.schedules.timetable import Timetable
from swarmshop.solver.arrays import Ints
from swarmshop.solver.model.instance import Instance
from swarmshop.solver.model.limits import check_horizon
from swarmshop.solver.model.neighbours import with_best_turns
from swarmshop.solver.model.schedule import Schedule
from swarmshop.solver.model.timescale import moment, refined
from swarmshop.solver.model.validator import violations


class Verdict(NamedTuple):
    schedule: Schedule | None  # None unless it is feasible
    violations: list[str]


def judge(table: Timetable, shop: Instance) -> Verdict:
    """Times that are finer than the shop's are judged as they are, in a shop of finer ticks."""
    times = {role: each.in_shop(shop) for role, each in table.times.items() if role != "changeover"}
    match = match_rows(table, shop)
    shop = refined(shop, (time for column in times.values() for time in column))
    ticks = {role: [int(t * shop.resolution) for t in column] for role, column in times.items()}
    check_horizon(max(abs(tick) for column in ticks.values() for tick in column), shop.decimals)
    chosen, misplaced = _chosen(table, shop, match)
    starts, among = np.zeros(shop.operations, np.int64), np.array(sorted(match.row_of), np.int64)
    starts[among] = [ticks["start"][match.row_of[operation]] for operation in among.tolist()]
    schedule = with_best_turns(Schedule(shop, starts, chosen))
    by_row = table.contradictions | match.strangers | match.doubles | misplaced
    faults = [f"{table.places[row]}: {by_row[row]}" for row in sorted(by_row)]
    missing = (o for o in range(shop.operations) if o not in match.row_of)
    faults += [f"{shop.describe(operation)} is missing." for operation in missing]
    faults += _wrong_lengths(schedule, match.row_of, ticks)
    faults += violations(schedule, among)
    return Verdict(None if faults else schedule, faults)


def _chosen(table: Timetable, shop: Instance, match: Match) -> tuple[Ints, dict[int, str]]:
    """Each operation's alternative, and the rows that name none of them."""
    first, machine = shop.alternative_start.tolist(), shop.machine.tolist()
    cells = table.names.get("machine")
    chosen, faults = first[:-1], {}
    for operation, row in match.row_of.items():
        options = machine[first[operation] : first[operation + 1]]
        if match.machines[row] in options:
            chosen[operation] += options.index(match.machines[row])
        elif cells:
            wrong = quoted(cells[row])
            faults[row] = f"{shop.describe(operation)} is put on the wrong machine, {wrong}."
        elif len(options) > 1:
            faults[row] = f"{shop.describe(operation)} has a choice of machines, but names none."
    return np.array(chosen, np.int64), faults


def _wrong_lengths(
    schedule: Schedule, row_of: dict[int, int], ticks: dict[str, list[int]]
) -> Iterator[str]:
    shop, durations, ends = schedule.instance, schedule.durations.tolist(), schedule.ends.tolist()
    for operation, row in sorted(row_of.items()):
        start, duration, end = ticks["start"][row], durations[operation], ends[operation]
        stated = (
            {ticks["duration"][row]} - {duration, end - start} if "duration" in ticks else set()
        )
        stated_end = ticks["end"][row] if "end" in ticks else end
        if not stated and stated_end == end:
            continue
        name = shop.describe(operation, int(schedule.machines[operation]))
        if stated_end != end and end - start == duration:
            stated.add(stated_end - start)
        elif stated_end != end:
            why = "by the tables" if shop.started[operation] else "with the machine's breaks"
            yield f"{name} ends at {moment(shop, stated_end)}, but {why} at {moment(shop, end)}."
        for length in sorted(stated):
            yield f"{name} lasts {shop.time(length)}, but its duration is {shop.time(duration)}."
