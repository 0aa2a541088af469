"""Random moves for annealing. Each takes one or a few operations to another place or machine."""

from typing import NamedTuple

import numpy as np
from numpy import uint32 as index

from swarmshop.solver.arrays import Indices
from swarmshop.solver.compiled.chance import Keys, below, chance
from swarmshop.solver.compiled.jit import step
from swarmshop.solver.compiled.plant import Plant, changeover, run
from swarmshop.solver.compiled.shop import NEVER
from swarmshop.solver.tabu.graph import Graph
from swarmshop.solver.tabu.transfers import Options
from swarmshop.solver.tabu.trials import NOW, URGENT, Trials, state

LONGEST = 16  # the most operations in a move
_TRIES = 100  # at finding an operation that matters
_GAPS = 6
_REACH = 12  # how many places away a family is looked for


class Dice(NamedTuple):
    random: Keys  # [1]
    steps: Indices  # [LONGEST, 3] the move: an operation, its alternative, and the node it follows


@step
def propose(
    graph: Graph, plant: Plant, options: Options, trials: Trials, dice: Dice, restores: bool, limit: float
) -> int:
    """Write a move into `dice.steps`, and return its length. It may close a cycle."""
    if restores and chance(dice.random) < 0.5:
        return restore(graph, plant, options, trials, dice)
    wants_transfer = len(options.tasks) > len(graph.task) and chance(dice.random) < options.tune[11]
    op = pick(graph, plant, options, trials, dice.random, wants_transfer)
    if wants_transfer and choices(graph, options, op) > 1:
        return transfer(graph, plant, options, trials, dice, op)
    if chance(dice.random) < options.tune[13]:
        return shift_route(graph, plant, options, trials, dice, op, limit)
    return reorder(graph, plant, options, trials, dice, op)


@step
def pick(
    graph: Graph, plant: Plant, options: Options, trials: Trials, random: Keys, to_transfer: bool
) -> index:
    """Mostly one that costs something, and that has a choice or else waits for its machine."""
    least = URGENT / 2 if trials.totals[NOW].overrun else 0.0
    op = index(below(random, len(graph.task)))
    for _ in range(0 if chance(random) < options.tune[10] else _TRIES):
        own = trials.nodes[op]
        is_held = own.cause == graph.machine_prev[op]
        if own.flow > least and (choices(graph, options, op) > 1 if to_transfer else is_held):
            break
        if own.change and plant.costs.rates.changeover and least == 0:
            break
        op = index(below(random, len(graph.task)))
    return op


@step
def choices(graph: Graph, options: Options, op: index) -> int:
    return int(options.start[index(graph.source[op] + 1)] - options.start[graph.source[op]])


@step
def reorder(
    graph: Graph, plant: Plant, options: Options, trials: Trials, dice: Dice, op: index
) -> int:
    """The operation goes ahead of the one before it, or that one goes behind it; or further."""
    count, forward = len(graph.task), below(dice.random, 2) == 0
    mover = graph.machine_prev[op] if forward else op
    onward, back = (
        (graph.machine_next, graph.machine_prev)
        if forward
        else (graph.machine_prev, graph.machine_next)
    )
    if mover >= count or onward[mover] >= count:
        return 0
    passed, has_families = onward[mover], len(plant.changeovers) > 1
    if has_families and chance(dice.random) < options.tune[14]:
        for _ in range(_REACH):
            if onward[passed] >= count or are_kin(graph, plant, mover, onward[passed]):
                break
            passed = onward[passed]
    while onward[passed] < count and chance(dice.random) < options.tune[16]:
        passed = onward[passed]
    after = passed if forward else graph.machine_prev[passed]
    longest, length = LONGEST if has_families and chance(dice.random) < options.tune[15] else 1, 0
    while True:  # those of its family that stand behind it may come along
        length = add(dice, length, mover, graph.task[mover], after)
        if (
            length == longest
            or back[mover] >= count
            or not are_kin(graph, plant, mover, back[mover])
        ):
            return length
        after, mover = after if forward else mover, back[mover]


@step
def are_kin(graph: Graph, plant: Plant, one: index, other: index) -> bool:
    return changeover(plant, graph.task[one], graph.task[other]) == 0


@step
def transfer(
    graph: Graph, plant: Plant, options: Options, trials: Trials, dice: Dice, op: index
) -> int:
    """To another machine, between when it is ready and when it ends. It may trade places there."""
    count, old = len(graph.task), graph.task[op]
    task = options.start[graph.source[op]] + below(dice.random, choices(graph, options, op) - 1)
    task += task >= old
    ready, end = graph.end[graph.job_prev[op]], graph.end[op]
    after = gap_at(
        graph,
        options,
        op,
        task,
        ready + int((end - ready) * (1.2 - 1.2 * chance(dice.random) ** 2)),
    )
    if len(plant.changeovers) > 1 and chance(dice.random) < options.tune[14]:
        after = gap_in_family(graph, plant, task, after)
    length = add(dice, 0, op, task, after)
    other = after if below(dice.random, 2) else graph.machine_next[after]
    if other < count and chance(dice.random) < options.tune[12]:
        for back in range(
            options.start[graph.source[other]], options.start[graph.source[other] + 1]
        ):
            if options.tasks[back].anchor == options.tasks[old].anchor:
                return add(dice, length, other, back, graph.machine_prev[op])
    return length


@step
def gap_at(graph: Graph, options: Options, op: index, task: int, time: int) -> index:
    """The last other node on the alternative's machine whose middle is not after `time`."""
    own, count = options.tasks[task], len(graph.task)
    node = own.near
    if node < count and options.tasks[graph.task[node]].anchor != own.anchor:
        node = own.anchor
    while node < count and (node == op or graph.end[node] - graph.duration[node] // 2 > time):
        node = graph.machine_prev[node]
    later = graph.machine_next[node]
    while later < count and graph.end[later] - graph.duration[later] // 2 <= time:
        node, later = node if later == op else later, graph.machine_next[later]
    own.near = node
    return node  # type: ignore[no-any-return]


@step
def gap_in_family(graph: Graph, plant: Plant, task: int, after: index) -> index:
    """The nearest gap beside one of the alternative's own family, or else the one given."""
    count, left, right = len(graph.task), after, graph.machine_next[after]
    for _ in range(_REACH // 2):
        if left < count:
            if changeover(plant, graph.task[left], task) == 0:
                return left
            left = graph.machine_prev[left]
        if right < count:
            if changeover(plant, task, graph.task[right]) == 0:
                return graph.machine_prev[right]  # type: ignore[no-any-return]
            right = graph.machine_next[right]
    return after


@step
def shift_route(
    graph: Graph, plant: Plant, options: Options, trials: Trials, dice: Dice, op: index, limit: float
) -> int:
    """A longer jump on one machine, with the rest of the route put where it does least harm."""
    count, forward = len(graph.task), below(dice.random, 2) == 0
    mover = graph.machine_prev[op] if forward else op
    onward = graph.machine_next if forward else graph.machine_prev
    if mover >= count or onward[mover] >= count:
        return 0
    passed = onward[mover]
    while onward[passed] < count and chance(dice.random) < options.tune[3]:
        passed = onward[passed]
    after = passed if forward else graph.machine_prev[passed]
    start = graph.end[after] - graph.duration[mover] * forward
    if not forward:
        start = max(start, graph.end[passed] - graph.duration[passed] - graph.duration[mover])
    # A late job may gain all the way, even if it now waits again further on.
    hope = trials.nodes[trials.sinks[options.tasks[graph.task[mover]].job]].slope * options.tune[7]
    if rise_on_machine(graph, plant, trials, mover, passed, forward, start, hope) > limit:
        return 0
    node, latest, length = mover, start, 0
    while length < LONGEST // 2 and graph.end[graph.job_prev[node]] > latest:
        if graph.job_prev[node] >= len(graph.order):
            start += graph.end[graph.job_prev[node]] - latest
            break
        node = graph.job_prev[node]
        if node < count:
            gap = cheapest_gap(graph, plant, options, trials, node, -1, latest)
            length, latest = add(dice, length, node, gap.task, gap.after), min(gap.end, latest)
        latest -= graph.duration[node]
    reverse(dice, length)
    length = add(dice, length, mover, graph.task[mover], after)
    node, ready = graph.job_next[mover], start + graph.duration[mover]
    while length < LONGEST and node < len(graph.order):
        if node < count:
            begins = graph.end[node] - graph.duration[node]
            if begins >= ready if forward else chance(dice.random) < options.tune[5]:
                break
            gap = cheapest_gap(graph, plant, options, trials, node, ready, ready)
            length, ready = add(dice, length, node, gap.task, gap.after), gap.end
        else:
            ready += graph.duration[node]
        node = graph.job_next[node]
    reverse(dice, length * forward)
    return length


@step
def rise_on_machine(
    graph: Graph, plant: Plant, trials: Trials, mover: index, passed: index, forward: bool, start: int, hope: float
) -> float:
    """What the jump costs by the flows that leave its machine, if the route puts up no resistance."""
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
        node, left = later, np.int64(task)
    return rise


class Gap(NamedTuple):
    task: index
    after: index
    end: int


@step
def cheapest_gap(
    graph: Graph, plant: Plant, options: Options, trials: Trials, op: index, ready: int, due: int
) -> Gap:
    """Weigh ending after `due` against delaying the next operation, by their flows."""
    count, least, best = len(graph.task), np.inf, Gap(graph.task[op], graph.machine_prev[op], due)
    usual = options.tune[4] * 2
    weight = usual * options.tune[6] * 3
    for task in range(options.start[graph.source[op]], options.start[graph.source[op] + 1]):
        work = options.tasks[task].duration
        earliest = ready if ready >= 0 else due - 4 * work
        node = gap_at(graph, options, op, task, earliest)
        for _ in range(_GAPS):
            later = graph.machine_next[node]
            later = graph.machine_next[op] if later == op else later
            free = graph.end[node] + changeover(plant, state(graph, plant, node), task)
            end = max(free, earliest) + work
            harm = weight * max(end - due, 0)
            if later < count:
                push = end + changeover(plant, task, graph.task[later]) + graph.duration[later]
                harm += (trials.nodes[later].flow + usual) * max(push - graph.end[later], 0)
            if harm < least:
                least, best = harm, Gap(index(task), node, end)
            if later >= count or harm == 0:
                break
            node = later
    return best


@step
def reverse(dice: Dice, length: int) -> None:
    for turn in range(length // 2):
        for part in range(3):
            one, other = dice.steps[turn, part], dice.steps[length - 1 - turn, part]
            dice.steps[turn, part], dice.steps[length - 1 - turn, part] = other, one


@step
def restore(graph: Graph, plant: Plant, options: Options, trials: Trials, dice: Dice) -> int:
    """An operation that is out of place goes back to its machine and turn in the earlier plan."""
    count = len(graph.task)
    op = index(below(dice.random, count))
    for _ in range(_TRIES):
        op = op if trials.nodes[op].disorder else index(below(dice.random, count))
    if graph.machine_prev[op] < count and below(dice.random, 2):
        op = graph.machine_prev[op]
    for task in range(options.start[graph.source[op]], options.start[graph.source[op] + 1]):
        if plant.tasks[task].previous >= 0:
            after = gap_at(graph, options, op, task, graph.end[op] - graph.duration[op])
            after = gap_as_before(graph, plant, after, plant.tasks[task].previous)
            return add(dice, 0, op, task, graph.machine_prev[op] if after == op else after)
    return 0


@step
def gap_as_before(graph: Graph, plant: Plant, node: index, start: int) -> index:
    """Near this node, the last one that the earlier plan began no later than `start`."""
    while node < len(graph.task) and previous_start(graph, plant, node) > start:
        node = graph.machine_prev[node]
    while previous_start(graph, plant, graph.machine_next[node]) <= start:
        node = graph.machine_next[node]
    return node


@step
def previous_start(graph: Graph, plant: Plant, node: index) -> int:
    return plant.tasks[graph.task[node]].previous if node < len(graph.task) else NEVER  # type: ignore[no-any-return]


@step
def add(dice: Dice, length: int, op: index, task: int, after: index) -> int:
    dice.steps[length, 0], dice.steps[length, 1], dice.steps[length, 2] = op, task, after
    return length + 1
