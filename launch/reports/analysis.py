"""What a schedule says about its shop: how busy each machine is, and what holds up the end."""

import numpy as np

from swarmshop.solver.arrays import Floats, Ints
from swarmshop.solver.model.schedule import Schedule


def busy_ticks(schedule: Schedule) -> Ints:
    """[machines] The time that each machine works."""
    shop = schedule.instance
    busy = np.zeros(shop.machines, dtype=np.int64)
    np.add.at(busy, shop.machine, shop.duration)
    return busy


def busy_percent(schedule: Schedule) -> Floats:
    """[machines] The share of the makespan in which each machine works."""
    return busy_ticks(schedule) / max(schedule.makespan_ticks, 1) * 100


def critical_path(schedule: Schedule) -> list[int]:
    """Operations that follow one another without a pause, by job or machine, up to the makespan.

    The chain begins at time 0 or at its job's release. In a schedule with needless waits there may
    be no such chain, and then this is the one whose first operation waits least.
    """
    shop = schedule.instance
    starts, ends = schedule.starts.tolist(), schedule.ends.tolist()
    jobs, machines = shop.job.tolist(), shop.machine.tolist()
    wait = (schedule.starts - shop.release[shop.job]).tolist()  # of the chain that ends here
    held_by: dict[int, int] = {}
    last_of_job: dict[int, int] = {}
    last_on_machine: dict[int, int] = {}
    order = np.lexsort((schedule.ends, schedule.starts)).tolist()
    for step in order:
        for before in (last_of_job.get(jobs[step]), last_on_machine.get(machines[step])):
            if before is not None and ends[before] == starts[step] and wait[before] <= wait[step]:
                held_by[step], wait[step] = before, wait[before]
        last_of_job[jobs[step]] = last_on_machine[machines[step]] = step

    path = [max(reversed(order), key=lambda step: (ends[step], -wait[step]))]
    while path[-1] in held_by:
        path.append(held_by[path[-1]])
    return path[::-1]
