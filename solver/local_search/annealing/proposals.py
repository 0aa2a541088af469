"""Random moves for annealing. Each takes one or a few operations to another place or machine."""

from numpy import uint32 as index

from swarmshop.solver.compiled.chance import Keys, below, chance
from swarmshop.solver.compiled.jit import step
from swarmshop.solver.compiled.plant import Plant, changeover
from swarmshop.solver.local_search.annealing.drafts import LONGEST, TRIES, Dice, add, gap_at
from swarmshop.solver.local_search.annealing.restoring import restore
from swarmshop.solver.local_search.annealing.routes import shift_route
from swarmshop.solver.local_search.annealing.trials import NOW, URGENT, Trials
from swarmshop.solver.local_search.graph import Graph
from swarmshop.solver.local_search.tabu.transfers import Options

_REACH = 12  # how many places away a family is looked for

# The chances that a move ...
_ANYWHERE = 0.15  # takes any operation, whatever it costs
_TRANSFER = 0.3  # changes machines
_TRADE = 0.3  # if so, trades places
_ROUTE = 0.35  # if not, takes the route along
_FURTHER = 0.6  # goes one place further
_TO_FAMILY = 0.3  # seeks the operation's family
_WITH_FAMILY = 0.3  # takes neighbours of that family along


@step
def propose(
    graph: Graph,
    plant: Plant,
    options: Options,
    trials: Trials,
    dice: Dice,
    restores: bool,
    limit: float,
) -> int:
    """Write a move into `dice.steps`, and return its length. It may close a cycle."""
    if restores and chance(dice.random) < 0.5:
        return restore(graph, plant, options, trials, dice)
    wants_transfer = len(options.tasks) > len(graph.task) and chance(dice.random) < _TRANSFER
    op = pick(graph, plant, options, trials, dice.random, wants_transfer)
    if wants_transfer and choices(graph, options, op) > 1:
        return transfer(graph, plant, options, trials, dice, op)
    if chance(dice.random) < _ROUTE:
        return shift_route(graph, plant, options, trials, dice, op, limit)
    return reorder(graph, plant, options, trials, dice, op)


@step
def pick(
    graph: Graph, plant: Plant, options: Options, trials: Trials, random: Keys, to_transfer: bool
) -> index:
    """Mostly one that costs something, and that has a choice or else waits for its machine."""
    least = URGENT / 2 if trials.totals[NOW].overrun else 0.0
    op = index(below(random, len(graph.task)))
    for _ in range(0 if chance(random) < _ANYWHERE else TRIES):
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
    onward = graph.machine_next if forward else graph.machine_prev
    back = graph.machine_prev if forward else graph.machine_next
    if mover >= count or onward[mover] >= count:
        return 0
    passed, has_families = onward[mover], len(plant.changeovers) > 1
    if has_families and chance(dice.random) < _TO_FAMILY:
        for _ in range(_REACH):
            if onward[passed] >= count or are_kin(graph, plant, mover, onward[passed]):
                break
            passed = onward[passed]
    while onward[passed] < count and chance(dice.random) < _FURTHER:
        passed = onward[passed]
    after = passed if forward else graph.machine_prev[passed]
    longest, length = LONGEST if has_families and chance(dice.random) < _WITH_FAMILY else 1, 0
    while True:  # those of its family that stand behind it may come along
        length = add(dice, length, mover, graph.task[mover], after)
        behind = back[mover]
        if length == longest or behind >= count or not are_kin(graph, plant, mover, behind):
            return length
        after, mover = after if forward else mover, behind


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
    time = ready + int((end - ready) * (1.2 - 1.2 * chance(dice.random) ** 2))
    after = gap_at(graph, options, op, task, time)
    if len(plant.changeovers) > 1 and chance(dice.random) < _TO_FAMILY:
        after = gap_in_family(graph, plant, task, after)
    length = add(dice, 0, op, task, after)
    other = after if below(dice.random, 2) else graph.machine_next[after]
    if other < count and chance(dice.random) < _TRADE:
        source = graph.source[other]
        for back in range(options.start[source], options.start[source + 1]):
            if options.tasks[back].anchor == options.tasks[old].anchor:
                return add(dice, length, other, back, graph.machine_prev[op])
    return length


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
