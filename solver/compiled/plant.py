"""What a real plant adds to a shop: changeovers, calendars, fixed starts, progress and costs."""

from typing import NamedTuple

import numpy as np
from numpy import uint32 as index

from swarmshop.solver.arrays import Ints, Records, records
from swarmshop.solver.compiled.calendars import Calendars, compile_calendars, work_through
from swarmshop.solver.compiled.costs import Costs, compile_costs
from swarmshop.solver.compiled.jit import step
from swarmshop.solver.model.columns import Affects
from swarmshop.solver.model.instance import Instance
from swarmshop.solver.model.limits import MAX_HORIZON, NEVER, UNSET
from swarmshop.solver.model.objective import Objective
from swarmshop.solver.model.schedule import Schedule


class Plant(NamedTuple):
    """Work that has started is not in the shop. It is in where machines and jobs begin."""

    # [alternatives + machines] After the alternatives, each machine's state at first.
    #   row, kind   changeovers[row of the one before + kind] is its changeover
    #   twin        there is none between equal twins: the same family, which no rule names
    #   prepare     its changeover begins no earlier; for a machine, when it is free
    #   calendar    or UNSET
    #   unbroken, fixed (or UNSET)
    #   previous    its start in the earlier plan; UNSET if it had none, ELSEWHERE if not here
    #   patience    with a price on moves, the most that it waits for that start
    #   reserved    for a machine or a fixed alternative, the next fixed one expected there
    tasks: Records
    first_machine: int  # its place among the tasks
    changeovers: Ints
    calendars: Calendars
    costs: Costs


ELSEWHERE = -2
_PATIENCE = 2.0  # times the gain at which a job's early start would just pay for its moves
_ON_TIME_SHARE = 0.1  # of a late job's gain, for one whose early end only makes room for others


def needs_plant(instance: Instance, objective: Objective) -> bool:
    return bool(instance.features_that(Affects.MACHINES)) or not objective.is_makespan


def compile_plant(instance: Instance, objective: Objective, source: Ints, machines: Ints) -> Plant:
    """For these alternatives and machines of the instance."""
    progress = instance.progress
    operation = instance.owner[source]
    machine = np.concatenate([instance.machine[source], machines])
    facts = Schedule(instance, np.where(instance.started, progress.started if progress else 0, 0))
    done = facts.sequence[instance.started[facts.sequence]] if progress else np.zeros(0, int)
    free = np.zeros(instance.machines, np.int64)
    prepare = np.zeros(len(source), np.int64)
    previous = np.full(len(source), UNSET)
    if progress:
        np.maximum.at(free, facts.machines[done], progress.finished[done])
        stays = progress.previous_machine[operation] == instance.machine[source]
        prepare = progress.changeover_release(operation, instance.machine[source])
        previous = progress.previous_start[operation]
        previous = np.where(stays | (previous == UNSET), previous, ELSEWHERE)
    distinct = {c: n for n, c in enumerate(dict.fromkeys(filter(None, instance.calendars)))}
    calendar = [distinct.get(c, UNSET) for c in instance.machine_calendars]
    changeovers, row, kind, twin = _changeovers(facts, done, source, machines)
    tasks = records(
        len(machine),
        row=row,
        kind=kind,
        twin=twin,
        prepare=np.concatenate([prepare, free[machines]]),
        calendar=np.array(calendar, np.int64)[machine],
        fixed=np.append(instance.fixed_start[operation], np.full(len(machines), UNSET)),
        previous=np.append(previous, np.full(len(machines), UNSET)),
        patience=np.int64(0),
        reserved=np.int64(UNSET),
        unbroken=np.append(instance.unbroken[source], np.zeros(len(machines))).astype(np.int64),
    )
    _reserve(instance, tasks, source, machines)
    costs = compile_costs(instance, objective, facts, done)
    if costs.rates.moved:
        tasks["patience"][: len(source)] = _patience(instance, costs)[operation]
    return Plant(tasks, len(source), changeovers, compile_calendars([*distinct]), costs)


def _patience(instance: Instance, costs: Costs) -> Ints:
    """[operations] How much earlier each must be able to start, for that to be worth its price.

    It is a guess, as the job gains only if its later steps move too.
    """
    assert instance.progress is not None
    rates = costs.rates
    quickest = np.minimum.reduceat(instance.duration, instance.alternative_start[:-1])
    ends = np.maximum.reduceat(instance.progress.previous_start + quickest, instance.job_start[:-1])
    lateness = rates.tardiness + rates.max_tardiness + rates.late_jobs / max(quickest.mean(), 1)
    share = np.where(ends > instance.due, 1.0, _ON_TIME_SHARE)
    gain = instance.weight * (share * lateness + rates.flow_time) + rates.makespan * _ON_TIME_SHARE
    steps_left = instance.job_start[instance.job + 1] - np.arange(instance.operations)
    ticks = _PATIENCE * rates.moved * steps_left / np.maximum(gain[instance.job], 1e-9)
    patience: Ints = ticks.clip(max=MAX_HORIZON).astype(np.int64)
    return patience


def _changeovers(
    facts: Schedule, done: Ints, source: Ints, machines: Ints
) -> tuple[Ints, Ints, Ints, Ints]:
    table = facts.instance.changeovers
    size = len(source) + len(machines)
    if table is None:
        nothing = np.zeros(size, np.int64)
        return nothing[:1].copy(), nothing, nothing, nothing
    left = table.initial.copy()
    left[facts.machines[done]] = table.family[facts.alternatives[done]]  # the last one stays
    family = np.concatenate([table.family[source], left[machines]])
    matrix = table.matrix_of[np.concatenate([facts.instance.machine[source], machines])]
    kinds = table.matrices.shape[2]
    kind = np.where(family == UNSET, kinds, table.kind[family])
    twin = np.where(kind == kinds - 1, family, -1 - np.arange(size))
    return table.matrices.ravel().copy(), (matrix * (kinds + 1) + kind) * kinds, kind, twin


def _reserve(instance: Instance, tasks: Records, source: Ints, machines: Ints) -> None:
    """Expect each fixed operation on a machine, so that the decoders keep its time clear."""
    fixed = np.flatnonzero(tasks["fixed"] != UNSET)
    owner = instance.owner[source[fixed]]
    choices: dict[int, list[int]] = {}
    for each in fixed[np.lexsort((owner, tasks["fixed"][fixed]))].tolist():
        choices.setdefault(int(instance.owner[source[each]]), []).append(each)
    last = {int(machine): len(source) + place for place, machine in enumerate(machines)}
    busy = dict.fromkeys(last, -NEVER)
    for options in choices.values():
        each = min(options, key=lambda option: busy[int(instance.machine[source[option]])])
        machine = int(instance.machine[source[each]])
        tasks["reserved"][last[machine]] = each
        last[machine] = each
        busy[machine] = tasks["fixed"][each] + instance.duration[source[each]]


@step
def changeover(plant: Plant, before: int | index, after: int | index) -> int:
    one = plant.tasks[index(before)]
    other = plant.tasks[index(after)]
    return 0 if one.twin == other.twin else int(plant.changeovers[index(one.row + other.kind)])


@step
def run(
    plant: Plant, task: int | index, change: int, work: int, free: int, ready: int
) -> tuple[int, int, int]:
    """The earliest start after a changeover, the end, and the machine's working time until then."""
    own = plant.tasks[index(task)]
    free = max(free, own.prepare)
    if own.calendar < 0:
        start = max(free + change, ready)
        return start, start + work, start + work
    if change:
        _, free, _ = work_through(plant.calendars, own.calendar, free, change, False)
    return work_through(plant.calendars, own.calendar, max(free, ready), work, own.unbroken > 0)


@step
def span(
    plant: Plant | None, before: int | index, task: int | index, work: int, free: int, ready: int
) -> tuple[int, int]:
    """The earliest start and end of an alternative that follows `before` on its machine."""
    if plant is None:
        return max(free, ready), max(free, ready) + work
    start, end, _ = run(plant, task, changeover(plant, before, task), work, free, ready)
    return start, end


@step
def waits_for_plan(plant: Plant, task: int | index, after: int, work: int, start: int) -> bool:
    """With a price on moves: should it wait for its start in the earlier plan, if it could `start`?

    `after` is the next task on its machine, or UNSET. One that has gone ahead of it does not wait.
    """
    own = plant.tasks[index(task)]
    if not start < own.previous <= start + own.patience or own.fixed >= 0:
        return False
    if after >= 0 and 0 <= plant.tasks[index(after)].previous < own.previous:
        return False
    return bool(run(plant, task, 0, work, 0, own.previous)[0] == own.previous)


@step
def first_free(plant: Plant | None, state: int) -> int:
    """`state` is a machine's place among the tasks."""
    return 0 if plant is None else int(plant.tasks[index(state)].prepare)
