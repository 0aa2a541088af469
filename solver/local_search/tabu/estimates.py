"""The makespan after a move, estimated from heads and tails (Balas and Vazacopoulos, 1998).

Segments of a machine's sequence combine in constant time, so all moves of a critical block
together cost no more than its length.
"""

from typing import NamedTuple

from numpy import uint32 as index

from swarmshop.solver.compiled.jit import step
from swarmshop.solver.local_search.graph import Graph


class Segment(NamedTuple):
    """The longest paths through consecutive operations, by how they enter and leave them."""

    machine_to_machine: int
    job_to_machine: int
    machine_to_job: int
    job_to_job: int


@step
def single(graph: Graph, op: index) -> Segment:
    head = graph.end[graph.job_prev[op]]
    tail = graph.tail[graph.job_next[op]]
    duration = graph.duration[op]
    return Segment(duration, head + duration, duration + tail, head + duration + tail)


@step
def join(a: Segment, b: Segment) -> Segment:
    return Segment(
        a.machine_to_machine + b.machine_to_machine,
        max(a.job_to_machine + b.machine_to_machine, b.job_to_machine),
        max(a.machine_to_job, a.machine_to_machine + b.machine_to_job),
        max(max(a.job_to_job, b.job_to_job), a.job_to_machine + b.machine_to_job),
    )


@step
def estimate(graph: Graph, first: index, last: index, segment: Segment) -> int:
    """The longest path through the segment, were it to replace the operations first .. last."""
    head = graph.end[graph.machine_prev[first]]
    tail = graph.tail[graph.machine_next[last]]
    by_machine = head + max(segment.machine_to_job, segment.machine_to_machine + tail)
    return max(by_machine, max(segment.job_to_job, segment.job_to_machine + tail))
