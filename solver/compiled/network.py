"""A shop's precedences as a network in which an operation has one arc in and one out.

Waits, releases within a route, and places where routes split or meet become *junctions*: nodes
with no machine, and up to two arcs each way. So the local search treats every shop as it does the
textbook one, which has no junctions. Operations keep their numbers, and junctions follow.
"""

import numpy as np

from swarmshop.solver.arrays import Flags, Ints, Records, records
from swarmshop.solver.model.limits import UNSET


def compile_network(arcs: Ints, release: Ints, waits: Flags, job: Ints | None) -> Records:
    """[nodes] With `job`, each job gets one node that ends when it does. Fields may be UNSET.

    before, before_too, after, after_too   its neighbours
    release                                of a node that follows nothing
    wait_node                              the junction that lasts as long as an operation's wait
    ends_job                               the job that ends with it
    """
    count = len(release)
    waiting = np.flatnonzero(waits)
    gated = np.flatnonzero((release > 0) & (np.bincount(arcs[:, 1], minlength=count) > 0))
    wait_node = np.full(count, UNSET)
    gate = count + len(waiting) + np.arange(len(gated))
    wait_node[waiting] = count + np.arange(len(waiting))
    size = count + len(waiting) + len(gated)
    before, after = arcs.T
    pairs = [(np.where(waits[before], wait_node[before], before), after)]
    pairs += [(waiting, wait_node[waiting]), (gate, gated)]
    sinks = ended = np.zeros(0, np.int64)
    if job is not None:
        sinks = np.setdiff1d(np.arange(count), before[job[before] == job[after]])
        ended = job[sinks]
        several = np.bincount(job[sinks]) > 1
        is_shared = several[ended]
        shared = size + np.cumsum(several)[ended[is_shared]] - 1
        pairs.append((sinks[is_shared], shared))
        sinks[is_shared] = shared
        size += int(several.sum())
    before, after = map(np.concatenate, zip(*pairs, strict=True))
    before, after, size = _forked(before, after, size)
    after, before, size = _forked(after, before, size)
    names = ("before", "before_too", "after", "after_too", "wait_node", "ends_job")
    nodes = records(size, release=np.int64(0), **dict.fromkeys(names, np.int32(UNSET)))
    for name, own, other in (("before", after, before), ("after", before, after)):
        nodes[name][own] = other
        is_second = nodes[name][own] != other
        nodes[f"{name}_too"][own[is_second]] = other[is_second]
    nodes["release"][:count] = release
    nodes["wait_node"][:count] = wait_node
    nodes["release"][gate] = release[gated]
    nodes["release"][gated] = 0
    nodes["ends_job"][sinks] = ended
    return nodes


def _forked(source: Ints, target: Ints, size: int) -> tuple[Ints, Ints, int]:
    """Where k arcs leave a node, a chain of k - 1 new junctions hands them out."""
    by_source = np.argsort(source, kind="stable")
    source = source[by_source]
    target = target[by_source]
    has_more = np.append(source[1:] == source[:-1], False)[: len(source)]
    is_later = np.roll(has_more, 1)
    fork = size + np.cumsum(has_more) - 1
    feeder = np.where(is_later, fork - 1, source)[has_more]
    source = np.where(has_more | is_later, fork, source)
    return np.append(source, feeder), np.append(target, fork[has_more]), size + len(feeder)
