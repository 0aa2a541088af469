"""Moving a whole route earlier or later, which one operation at a time would go far uphill."""

from typing import NamedTuple

import numpy as np
from numpy import uint32 as index

from swarmshop.solver.compiled.chance import below, chance
from swarmshop.solver.compiled.jit import step
from swarmshop.solver.compiled.plant import Plant, changeover, run
from swarmshop.solver.local_search.annealing.drafts import LONGEST, Dice, add, gap_at, reverse
from swarmshop.solver.local_search.annealing.trials import Trials, state
from swarmshop.solver.local_search.graph import Graph
from swarmshop.solver.local_search.tabu.transfers import Options

_GAPS = 6  # how many are weighed on each machine
_STOP = 0.2  # the chance, at each operation, that the rest of a route does not follow it ahead
_PUSH = 0.18  # the least cost of delaying another operation, in usual slopes
_LAG = 0.43  # that of letting the route itself fall behind
_HOPE = 4.0  # how much a jump's gain is overrated, as the route's gains come on top of it


class Gap(NamedTuple):
    task: index
    after: index
    end: int


@step
def shift_route(
    graph: Graph,
    plant: Plant,
    options: Options,
    trials: Trials,
    dice: Dice,
    op: index,
    limit: float,
) -> int:
    """A longer jump on one machine, with the rest of the route put where it does least harm."""
    count, forward = len(graph.task), below(dice.random, 2) == 0
    mover = graph.machine_prev[op] if forward else op
    onward = graph.machine_next if forward else graph.machine_prev
    if mover >= count or onward[mover] >= count:
        return 0
    passed = onward[mover]
    while onward[passed] < count and chance(dice.random) < dice.stride:
        passed = onward[passed]
    after = passed if forward else graph.machine_prev[passed]
    start = graph.end[after] - graph.duration[mover] * forward
    if not forward:
        start = max(start, graph.end[passed] - graph.duration[passed] - graph.duration[mover])
    # A late job may gain all the way, even if it now waits again further on.
    hope = trials.nodes[trials.sinks[options.tasks[graph.task[mover]].job]].slope * _HOPE
    if rise_on_machine(graph, plant, trials, mover, passed, forward, start, hope) > limit:
        return 0
    node, latest, length = mover, start, 0
    while length < LONGEST // 2 and graph.end[graph.job_prev[node]] > latest:
        if graph.job_prev[node] >= len(graph.order):
            start += graph.end[graph.job_prev[node]] - latest
            break
        node = graph.job_prev[node]
        if node < count:
            gap = cheapest_gap(graph, plant, options, trials, node, -1, latest, dice.slope)
            length, latest = add(dice, length, node, gap.task, gap.after), min(gap.end, latest)
        latest -= graph.duration[node]
    reverse(dice, length)
    length = add(dice, length, mover, graph.task[mover], after)
    node, ready = graph.job_next[mover], start + graph.duration[mover]
    while length < LONGEST and node < len(graph.order):
        if node < count:
            begins = graph.end[node] - graph.duration[node]
            if begins >= ready if forward else chance(dice.random) < _STOP:
                break
            gap = cheapest_gap(graph, plant, options, trials, node, ready, ready, dice.slope)
            length, ready = add(dice, length, node, gap.task, gap.after), gap.end
        else:
            ready += graph.duration[node]
        node = graph.job_next[node]
    reverse(dice, length * forward)
    return length


@step
def rise_on_machine(
    graph: Graph,
    plant: Plant,
    trials: Trials,
    mover: index,
    passed: index,
    forward: bool,
    start: int,
    hope: float,
) -> float:
    """What the jump costs by the flows that leave its machine, if the route gives way."""
    before, following = graph.machine_prev[mover if forward else passed], graph.machine_next
    node, stop = following[mover] if forward else mover, following[passed if forward else mover]
    rise, free, left = 0.0, graph.end[before], state(graph, plant, before)
    while node < len(graph.task):
        own, later, task = trials.nodes[node], following[node], graph.task[node]
        ready = start if node == mover and not forward else graph.end[graph.job_prev[node]]
        change = changeover(plant, left, task)
        _, free, worked = run(plant, task, change, graph.duration[node], free, ready)
        stays = node != stop and trials.nodes[later].cause == node
        flow = own.flow - stays * trials.nodes[later].flow
        rise += (max(flow, hope) if node == mover and not forward else flow) * (worked - own.worked)
        rise += plant.costs.rates.changeover * (change - own.change)
        if node == stop:
            break
        if node == mover:
            later = stop if forward else passed
        elif node == passed if forward else later == mover:
            later = mover if forward else stop
        node, left = later, state(graph, plant, node)
    return rise


@step
def cheapest_gap(
    graph: Graph,
    plant: Plant,
    options: Options,
    trials: Trials,
    op: index,
    ready: int,
    due: int,
    slope: float,
) -> Gap:
    """Weigh ending after `due` against delaying the next operation, by their flows."""
    count, least, best = len(graph.task), np.inf, Gap(graph.task[op], graph.machine_prev[op], due)
    for task in range(options.start[graph.source[op]], options.start[graph.source[op] + 1]):
        work = options.tasks[task].duration
        earliest = ready if ready >= 0 else due - 4 * work
        node = gap_at(graph, options, op, task, earliest)
        for _ in range(_GAPS):
            later = graph.machine_next[node]
            later = graph.machine_next[op] if later == op else later
            free = graph.end[node] + changeover(plant, state(graph, plant, node), task)
            end = max(free, earliest) + work
            harm = _LAG * slope * max(end - due, 0)
            if later < count:
                push = end + changeover(plant, task, graph.task[later]) + graph.duration[later]
                harm += (trials.nodes[later].flow + _PUSH * slope) * max(push - graph.end[later], 0)
            if harm < least:
                least, best = harm, Gap(index(task), node, end)
            if later >= count or harm == 0:
                break
            node = later
    return best
