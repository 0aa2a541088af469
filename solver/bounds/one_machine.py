"""Jackson's preemptive schedule for one machine."""

from heapq import heappop, heappush

from swarmshop.solver.arrays import Ints
from swarmshop.solver.compiled.jit import kernel
from swarmshop.solver.compiled.shop import NEVER


@kernel
def preemptive_makespan(head: Ints, duration: Ints, tail: Ints) -> int:
    """Always run the released operation with the longest tail. `head` is in rising order."""
    released = [(0, 0)]  # (minus its tail, work left)
    time = makespan = 0
    for op in range(len(head) + 1):
        arrival = head[op] if op < len(head) else NEVER
        while released and time < arrival:
            minus_tail, left = heappop(released)
            worked = min(left, arrival - time)
            time += worked
            if worked < left:
                heappush(released, (minus_tail, left - worked))
            else:
                makespan = max(makespan, time - minus_tail)
        if op < len(head):
            time = arrival
            heappush(released, (-tail[op], duration[op]))
    return makespan
