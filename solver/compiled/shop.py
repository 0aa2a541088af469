"""A shop as the kernels see it."""

from typing import Any, NamedTuple

import numpy as np

from swarmshop.solver.arrays import Flags, Indices, Ints, Records, indices
from swarmshop.solver.compiled.network import compile_network
from swarmshop.solver.compiled.plant import Plant, compile_plant, needs_plant
from swarmshop.solver.model.columns import Affects
from swarmshop.solver.model.fixed_starts import usable_alternatives
from swarmshop.solver.model.flow_shops import started_jobs
from swarmshop.solver.model.instance import Instance
from swarmshop.solver.model.limits import NEVER as NEVER
from swarmshop.solver.model.limits import UNSET
from swarmshop.solver.model.objective import MAKESPAN, Objective


class Shop(NamedTuple):
    """The work that is left to plan. A *column* is an alternative's place when sorted by machine.

    Idle machines and unusable alternatives are left out. Kernels are compiled once for shops with
    a plant and once for those without.
    """

    job_start: Indices  # [jobs + 1] where each job's operations begin
    job: Indices  # [operations]
    release: Ints  # [operations] 0 where a predecessor's says as much
    predecessors: Indices  # [operations] how many
    successor_start: Indices  # [operations + 1] where each one's successors begin
    successors: Indices  # [arcs]
    topological: Indices  # [operations] an order that respects the arcs
    alternative_start: Indices  # [operations + 1]
    owner: Indices  # [alternatives] the operation
    machine: Indices  # [alternatives]
    duration: Ints  # [alternatives]
    wait: Ints  # [alternatives] 0 if nothing follows
    column: Indices  # [alternatives]
    source: Ints  # [alternatives] its number in the Instance
    alternative: Indices  # [columns] the inverse of `column`
    machine_start: Indices  # [machines + 1] where each machine's columns begin
    nodes: Records  # the arcs as the local search sees them; see network.py
    is_textbook: bool  # jobs are chains on given machines, with no waits and no plant
    is_permutation: bool  # every machine must take the jobs in one order
    started_jobs: Indices  # if so, the jobs under way that have work left; they go first, in order
    plant: Plant | None


def is_flexible(shop: Shop) -> bool:
    return len(shop.owner) > len(shop.job)


def compile_shop(instance: Instance, objective: Objective = MAKESPAN) -> Shop:
    """The instance must have an operation that has not started."""
    is_open = ~instance.started
    number = np.cumsum(is_open) - 1
    source = np.flatnonzero(_usable(instance))
    owner = number[instance.owner[source]]
    job = instance.job[is_open]
    arcs = number[instance.arcs[is_open[instance.arcs].all(axis=1)]]
    machines, machine, widths = np.unique(
        instance.machine[source], return_inverse=True, return_counts=True
    )
    alternative = np.argsort(machine, kind="stable")
    edges = np.arange(len(job) + 1)
    has_plant = needs_plant(instance, objective)
    release = _releases(instance, arcs)
    successor_start = np.searchsorted(arcs[:, 0], edges)
    wait = instance.wait[source] * (np.diff(successor_start) > 0)[owner]
    waits = np.bincount(owner[wait > 0], minlength=len(job)) > 0
    return Shop(
        job_start=indices(np.searchsorted(job, np.arange(instance.jobs + 1))),
        job=indices(job),
        release=release,
        predecessors=indices(np.bincount(arcs[:, 1], minlength=len(job))),
        successor_start=indices(successor_start),
        successors=indices(arcs[:, 1]),
        topological=indices(number[instance.topological[is_open[instance.topological]]]),
        alternative_start=indices(np.searchsorted(owner, edges)),
        owner=indices(owner),
        machine=indices(machine),
        duration=instance.duration[source],
        wait=wait,
        column=indices(np.argsort(alternative)),
        source=source,
        alternative=indices(alternative),
        machine_start=indices(np.cumsum([0, *widths])),
        nodes=compile_network(arcs, release, waits, job if has_plant else None),
        is_textbook=not (has_plant or instance.features_that(Affects.ROUTES)),
        is_permutation=instance.permutation,
        started_jobs=indices(started_jobs(instance) if instance.permutation else []),
        plant=compile_plant(instance, objective, source, machines) if has_plant else None,
    )


def _usable(instance: Instance) -> Flags:
    usable: Flags = ~instance.started[instance.owner]
    if instance.calendars:
        longest = np.array([calendar.longest_stretch for calendar in instance.calendars])
        usable &= ~instance.unbroken | (instance.duration <= longest[instance.machine])
        for operation in np.flatnonzero((instance.fixed_start != UNSET) & ~instance.started):
            usable[instance.alternatives_of(operation)] = False
            usable[usable_alternatives(instance, int(operation))] = True
    return usable


def _releases(instance: Instance, arcs: Ints) -> Ints:
    release = np.maximum(instance.not_before, instance.fixed_start)
    if instance.progress:
        before, after = instance.arcs[instance.started[instance.arcs[:, 0]]].T
        waits = instance.wait[instance.alternative_start[before]]
        np.maximum.at(release, after, instance.progress.finished[before] + waits)
    release = release[~instance.started]
    release[arcs[release[arcs[:, 0]] >= release[arcs[:, 1]], 1]] = 0
    return release


def writable(shop: Shop) -> Shop:
    """Ray delivers read-only arrays, for which numba would compile every kernel again."""

    def copied(part: Any) -> Any:
        if isinstance(part, tuple):
            return type(part)(*map(copied, part))
        return part.copy() if isinstance(part, np.ndarray) else part

    copy: Shop = copied(shop)
    return copy
