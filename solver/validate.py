"""Whether a schedule is feasible, judged from the definition and apart from the decoders."""

from collections.abc import Iterator

import numpy as np

from swarmshop.solver.schedule import Schedule


def violations(schedule: Schedule) -> list[str]:
    """One sentence for each broken rule; none if the schedule is feasible."""
    shop = schedule.instance
    if schedule.starts.shape != (shop.operations,):
        return [f"The schedule has {schedule.starts.size} starts for {shop.operations} operations."]
    return [*_before_release(schedule), *_out_of_route_order(schedule), *_overlaps(schedule)]


def _before_release(schedule: Schedule) -> Iterator[str]:
    shop = schedule.instance
    for operation in np.flatnonzero(schedule.starts < shop.release[shop.job]):
        yield (
            f"{shop.describe(operation)} starts at {shop.time(schedule.starts[operation])}, "
            f"before the job's release at {shop.time(shop.release[shop.job[operation]])}."
        )


def _out_of_route_order(schedule: Schedule) -> Iterator[str]:
    shop, starts, ends = schedule.instance, schedule.starts, schedule.ends
    same_job = shop.job[1:] == shop.job[:-1]
    for earlier in np.flatnonzero(same_job & (starts[1:] < ends[:-1])):
        yield (
            f"{shop.describe(earlier + 1)} starts at {shop.time(starts[earlier + 1])}, "
            f"before the job's previous operation ends at {shop.time(ends[earlier])}."
        )


def _overlaps(schedule: Schedule) -> Iterator[str]:
    """Each operation that starts while its machine is busy, with the one that holds it longest.

    Sorting by end within a start lets a zero duration stand at either edge of another operation,
    but not inside it.
    """
    shop = schedule.instance
    order = np.lexsort((schedule.ends, schedule.starts, shop.machine)).tolist()
    machine, starts, ends = shop.machine.tolist(), schedule.starts.tolist(), schedule.ends.tolist()

    def span(operation: int) -> str:
        return f"from {shop.time(starts[operation])} to {shop.time(ends[operation])}"

    holder = order[0]
    for operation in order[1:]:
        same_machine = machine[operation] == machine[holder]
        if same_machine and starts[operation] < ends[holder]:
            yield (
                f"{shop.describe(operation)} runs {span(operation)} and overlaps "
                f"{shop.describe(holder)}, which runs {span(holder)}."
            )
        if not same_machine or ends[operation] > ends[holder]:
            holder = operation
