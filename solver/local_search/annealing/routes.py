"""Moving a whole route earlier or later, which one operation at a time would go far uphill."""

from typing import NamedTuple

import numpy as np
from numpy import uint32 as index

from swarmshop.solver.compiled.chance import below, chance
from swarmshop.solver.compiled.jit import step
from swarmshop.solver.compiled.plant import Plant, changeover, run
from swarmshop.solver.local_search.annealing import tuning
from swarmshop.solver.local_search.annealing.evaluation import Evaluation, task_of
from swarmshop.solver.local_search.annealing.steps import Proposal, add_step, gap_at, reverse_steps
from swarmshop.solver.local_search.graph import Graph
from swarmshop.solver.local_search.options import Options
from swarmshop.solver.model.limits import UNSET


class Jump(NamedTuple):
    """An operation passes others on its machine, up to and including `passed`."""

    mover: index
    passed: index
    forward: bool  # toward later times
    start: int  # about when it would then begin


class Gap(NamedTuple):
    task: index
    after: index
    end: int


@step
def shift_route(
    graph: Graph, plant: Plant, options: Options, evaluation: Evaluation, proposal: Proposal,
    op: index, threshold: float,
) -> int:  # fmt: skip
    """A longer jump on one machine, with the rest of the route put where it does least harm."""
    count = len(graph.task)
    forward = below(proposal.random, 2) == 0
    mover = graph.machine_prev[op] if forward else op
    onward = graph.machine_next if forward else graph.machine_prev
    if mover >= count or onward[mover] >= count or evaluation.nodes[mover].is_fixed:
        return 0
    passed = onward[mover]
    while onward[passed] < count and chance(proposal.random) < proposal.route_further:
        passed = onward[passed]
    if forward:
        after = passed
        start = graph.end[passed] - graph.duration[mover]
    else:
        after = graph.machine_prev[passed]
        just_ahead = graph.end[passed] - graph.duration[passed] - graph.duration[mover]
        start = max(graph.end[after], just_ahead)
    # A late job may gain all the way, even if it now waits again further on.
    sink = evaluation.sinks[options.tasks[graph.task[mover]].job]
    gain = evaluation.nodes[sink].own_marginal * tuning.GAIN_FACTOR
    jump = Jump(mover, passed, forward, start)
    if rise_on_machine(graph, plant, evaluation, jump, gain) > threshold:
        return 0

    # The route's earlier steps go ahead, as far back as they would hold the mover up.
    length = 0
    node = mover
    due = start
    while length < tuning.MOST_STEPS // 2 and graph.end[graph.job_prev[node]] > due:
        node = graph.job_prev[node]
        if node >= len(graph.order):
            start += graph.end[node] - due  # The job's release does not give way.
            break
        if evaluation.nodes[node].is_fixed:
            return 0
        if node < count:
            gap = cheapest_gap(graph, plant, options, evaluation, proposal, node, UNSET, due)
            length = add_step(proposal, length, node, gap.task, gap.after)
            due = min(gap.end, due)
        due -= graph.duration[node]
    reverse_steps(proposal, length)
    length = add_step(proposal, length, mover, graph.task[mover], after)

    # Its later steps follow: as far as they must after a forward jump, and else by chance.
    node = graph.job_next[mover]
    ready = start + graph.duration[mover]
    while length < tuning.MOST_STEPS and node < len(graph.order):
        if evaluation.nodes[node].is_fixed:
            break
        if node < count:
            is_clear = graph.end[node] - graph.duration[node] >= ready
            if is_clear if forward else chance(proposal.random) < tuning.ROUTE_STOP:
                break
            gap = cheapest_gap(graph, plant, options, evaluation, proposal, node, ready, ready)
            length = add_step(proposal, length, node, gap.task, gap.after)
            ready = gap.end
        else:
            ready += graph.duration[node]
        node = graph.job_next[node]
    if forward:
        reverse_steps(proposal, length)  # The last step goes first, so that none closes a cycle.
    return length


@step
def rise_on_machine(
    graph: Graph, plant: Plant, evaluation: Evaluation, jump: Jump, gain: float
) -> float:
    """What the jump costs by the marginal costs that leave its machine, if the route gives way.

    A mover that goes ahead gains at least `gain` for each tick.
    """
    mover = jump.mover
    following = graph.machine_next
    before = graph.machine_prev[mover if jump.forward else jump.passed]
    stop = following[jump.passed if jump.forward else mover]
    free = graph.end[before]
    task_before = task_of(graph, plant, before)
    node = following[mover] if jump.forward else mover
    rise = 0.0
    while node < len(graph.task):
        own = evaluation.nodes[node]
        task = graph.task[node]
        later = following[node]
        goes_ahead = node == mover and not jump.forward
        ready = jump.start if goes_ahead else graph.end[graph.job_prev[node]]
        change = changeover(plant, task_before, task)
        start, free, worked = run(plant, task, change, graph.duration[node], free, ready)
        if own.is_fixed:
            rise += own.price * (start - plant.tasks[task].fixed - own.overrun)
            free = own.end
            worked = own.worked
        holds_later = node != stop and evaluation.nodes[later].critical == node
        marginal = own.marginal - holds_later * evaluation.nodes[later].marginal
        rise += (max(marginal, gain) if goes_ahead else marginal) * (worked - own.worked)
        rise += plant.costs.rates.changeover * (change - own.changeover)
        if node == stop:
            break
        # The walk follows the machine's sequence as it would be after the jump.
        if node == mover:
            later = stop if jump.forward else jump.passed
        elif jump.forward and node == jump.passed:
            later = mover
        elif not jump.forward and later == mover:
            later = stop
        task_before = task_of(graph, plant, node)
        node = later
    return rise


@step
def cheapest_gap(
    graph: Graph, plant: Plant, options: Options, evaluation: Evaluation, proposal: Proposal,
    op: index, ready: int, due: int,
) -> Gap:  # fmt: skip
    """Weigh ending after `due` against delaying the next operation. `ready` may be UNSET."""
    count = len(graph.task)
    usual = proposal.marginal_cost
    least = np.inf
    best = Gap(graph.task[op], graph.machine_prev[op], due)
    for task in range(options.start[graph.source[op]], options.start[graph.source[op] + 1]):
        work = options.tasks[task].duration
        earliest = ready if ready >= 0 else due - tuning.LOOK_BACK * work
        node = gap_at(graph, options, op, task, earliest)
        for _ in range(tuning.GAPS):
            later = graph.machine_next[node]
            if later == op:
                later = graph.machine_next[op]
            free = graph.end[node] + changeover(plant, task_of(graph, plant, node), task)
            end = max(free, earliest) + work
            harm = tuning.LAG_COST * usual * max(end - due, 0)
            if later < count:
                pushed = end + changeover(plant, task, graph.task[later]) + graph.duration[later]
                marginal = evaluation.nodes[later].marginal + tuning.PUSH_COST * usual
                if evaluation.nodes[later].is_fixed:
                    marginal = evaluation.nodes[later].price
                harm += marginal * max(pushed - graph.end[later], 0)
                if pushed > graph.end[later] and not evaluation.nodes[later].displaced:
                    harm += tuning.PUSHED_MOVES * plant.costs.rates.moved
            if harm < least:
                least = harm
                best = Gap(index(task), node, end)
            if later >= count or harm == 0:
                break
            node = later
    return best
