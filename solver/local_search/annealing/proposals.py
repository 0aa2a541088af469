"""Random moves for annealing. Each takes one or a few operations to another place or machine."""

from numpy import uint32 as index

from swarmshop.solver.compiled.chance import Keys, below, chance
from swarmshop.solver.compiled.jit import step
from swarmshop.solver.compiled.plant import Plant, changeover
from swarmshop.solver.local_search.annealing import tuning
from swarmshop.solver.local_search.annealing.evaluation import Evaluation
from swarmshop.solver.local_search.annealing.restoring import restore
from swarmshop.solver.local_search.annealing.routes import shift_route
from swarmshop.solver.local_search.annealing.steps import Proposal, add_step, gap_at
from swarmshop.solver.local_search.graph import Graph
from swarmshop.solver.local_search.options import Options


@step
def propose(
    graph: Graph, plant: Plant, options: Options, evaluation: Evaluation, proposal: Proposal,
    restores: bool, threshold: float,
) -> int:  # fmt: skip
    """Write a move into the proposal, and return its length. It may close a cycle.

    A move that looks sure to raise the cost by more than `threshold` may be dropped at once.
    """
    random = proposal.random
    if restores and chance(random) < tuning.RESTORE:
        return restore(graph, plant, options, evaluation, proposal)
    is_flexible = len(options.tasks) > len(graph.task)
    wants_transfer = is_flexible and chance(random) < tuning.TRANSFER
    op = pick(graph, plant, options, evaluation, random, wants_transfer)
    if wants_transfer and choices(graph, options, op) > 1:
        return transfer(graph, plant, options, proposal, op)
    if chance(random) < tuning.ROUTE:
        return shift_route(graph, plant, options, evaluation, proposal, op, threshold)
    return reorder(graph, plant, proposal, op)


@step
def pick(
    graph: Graph, plant: Plant, options: Options, evaluation: Evaluation, random: Keys,
    to_transfer: bool,
) -> index:  # fmt: skip
    """Mostly an operation whose delay costs something, and that the move could help."""
    op = index(below(random, len(graph.task)))
    if chance(random) < tuning.ANY_OPERATION:
        return op
    for _ in range(tuning.PICKS):
        own = evaluation.nodes[op]
        waits_for_machine = own.critical == graph.machine_prev[op]
        if own.marginal > 0 and (
            choices(graph, options, op) > 1 if to_transfer else waits_for_machine
        ):
            break
        if own.changeover and plant.costs.rates.changeover:
            break
        op = index(below(random, len(graph.task)))
    return op


@step
def choices(graph: Graph, options: Options, op: index) -> int:
    return int(options.start[index(graph.source[op] + 1)] - options.start[graph.source[op]])


@step
def reorder(graph: Graph, plant: Plant, proposal: Proposal, op: index) -> int:
    """The operation goes ahead of the one before it, or that one goes behind it; or further."""
    random = proposal.random
    count = len(graph.task)
    forward = below(random, 2) == 0
    mover = graph.machine_prev[op] if forward else op
    onward = graph.machine_next if forward else graph.machine_prev
    back = graph.machine_prev if forward else graph.machine_next
    if mover >= count or onward[mover] >= count:
        return 0
    passed = onward[mover]
    has_families = len(plant.changeovers) > 1
    if has_families and chance(random) < tuning.TO_FAMILY:
        for _ in range(tuning.FAMILY_REACH):
            if onward[passed] >= count or same_family(graph, plant, mover, onward[passed]):
                break
            passed = onward[passed]
    while onward[passed] < count and chance(random) < tuning.FURTHER:
        passed = onward[passed]
    after = passed if forward else graph.machine_prev[passed]
    if passed != onward[mover] and chance(random) < tuning.EXCHANGE:
        length = add_step(proposal, 0, mover, graph.task[mover], after)
        return add_step(proposal, length, passed, graph.task[passed], graph.machine_prev[mover])
    takes_family = has_families and chance(random) < tuning.WITH_FAMILY
    most_steps = tuning.MOST_STEPS if takes_family else 1
    length = 0
    while True:
        length = add_step(proposal, length, mover, graph.task[mover], after)
        behind = back[mover]
        if length == most_steps or behind >= count or not same_family(graph, plant, mover, behind):
            return length
        if not forward:
            after = mover
        mover = behind


@step
def same_family(graph: Graph, plant: Plant, one: index, other: index) -> bool:
    return changeover(plant, graph.task[one], graph.task[other]) == 0


@step
def transfer(graph: Graph, plant: Plant, options: Options, proposal: Proposal, op: index) -> int:
    """To another machine, between when it is ready and when it ends. It may swap places there."""
    random = proposal.random
    old_task = graph.task[op]
    task = options.start[graph.source[op]] + below(random, choices(graph, options, op) - 1)
    task += task >= old_task
    ready = graph.end[graph.job_prev[op]]
    share = tuning.TRANSFER_REACH - tuning.TRANSFER_REACH * chance(random) ** 2
    after = gap_at(graph, options, op, task, ready + int((graph.end[op] - ready) * share))
    if len(plant.changeovers) > 1 and chance(random) < tuning.TO_FAMILY:
        after = gap_in_family(graph, plant, task, after)
    length = add_step(proposal, 0, op, task, after)
    partner = after if below(random, 2) else graph.machine_next[after]
    if partner < len(graph.task) and chance(random) < tuning.SWAP:
        source = graph.source[partner]
        for partner_task in range(options.start[source], options.start[source + 1]):
            if options.tasks[partner_task].anchor == options.tasks[old_task].anchor:
                return add_step(proposal, length, partner, partner_task, graph.machine_prev[op])
    return length


@step
def gap_in_family(graph: Graph, plant: Plant, task: int, after: index) -> index:
    """The nearest gap beside one of the alternative's own family, or else the one given."""
    count = len(graph.task)
    left, right = after, graph.machine_next[after]
    for _ in range(tuning.FAMILY_REACH // 2):
        if left < count:
            if changeover(plant, graph.task[left], task) == 0:
                return left
            left = graph.machine_prev[left]
        if right < count:
            if changeover(plant, task, graph.task[right]) == 0:
                return graph.machine_prev[right]  # type: ignore[no-any-return]
            right = graph.machine_next[right]
    return after
