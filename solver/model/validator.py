"""Whether a schedule is feasible, judged from the definition and apart from the decoders."""

from collections.abc import Iterator

import numpy as np

from swarmshop.solver.arrays import Ints
from swarmshop.solver.model.schedule import Schedule


def violations(schedule: Schedule, among: Ints | None = None) -> list[str]:
    """One sentence for each broken rule; none if the schedule is feasible.

    For an incomplete schedule, `among` lists the operations that it has, in rising order.
    """
    shop = schedule.instance
    if schedule.starts.shape != (shop.operations,):
        return [f"The schedule has {schedule.starts.size} starts for {shop.operations} operations."]
    if schedule.starts.dtype.kind != "i" or (schedule.ends < schedule.starts).any():
        return ["The schedule's times are not whole ticks that fit 64 bits."]
    among = np.arange(shop.operations) if among is None else among
    rules = (_before_release, _out_of_route_order, _overlaps)
    return [sentence for rule in rules for sentence in rule(schedule, among)]


def _before_release(schedule: Schedule, among: Ints) -> Iterator[str]:
    shop = schedule.instance
    for operation in among[schedule.starts[among] < shop.release[shop.job[among]]]:
        yield (
            f"{shop.describe(operation)} starts at {shop.time(schedule.starts[operation])}, "
            f"before the job's release at {shop.time(shop.release[shop.job[operation]])}."
        )


def _out_of_route_order(schedule: Schedule, among: Ints) -> Iterator[str]:
    shop, starts, ends = schedule.instance, schedule.starts, schedule.ends
    first, second = among[:-1], among[1:]
    broken = (shop.job[first] == shop.job[second]) & (starts[second] < ends[first])
    for earlier, later in zip(first[broken], second[broken], strict=True):
        yield (
            f"{shop.describe(later)} starts at {shop.time(starts[later])}, "
            f"before the job's previous operation ends at {shop.time(ends[earlier])}."
        )


def _overlaps(schedule: Schedule, among: Ints) -> Iterator[str]:
    """Each operation that starts while its machine is busy, with the one that holds it longest.

    Sorting by end within a start lets a zero duration stand at either edge of another operation,
    but not inside it.
    """
    shop = schedule.instance
    keys = (schedule.ends[among], schedule.starts[among], shop.machine[among])
    order = among[np.lexsort(keys)].tolist()
    machine, starts, ends = shop.machine.tolist(), schedule.starts.tolist(), schedule.ends.tolist()

    def span(operation: int) -> str:
        return f"from {shop.time(starts[operation])} to {shop.time(ends[operation])}"

    holder = order[0] if order else 0
    for operation in order[1:]:
        same_machine = machine[operation] == machine[holder]
        if same_machine and starts[operation] < ends[holder]:
            yield (
                f"{shop.describe(operation)} runs {span(operation)} and overlaps "
                f"{shop.describe(holder)}, which runs {span(holder)}."
            )
        if not same_machine or ends[operation] > ends[holder]:
            holder = operation
