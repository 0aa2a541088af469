"""Machines whose `status` is down, or whose downtime is for good."""

from collections.abc import Mapping, Sequence

from swarmshop.formats.cells.amounts import Number
from swarmshop.formats.cells.names import folded
from swarmshop.formats.errors import at, listed_in_full
from swarmshop.formats.shops.jobs import Job
from swarmshop.formats.shops.machines import Machines
from swarmshop.formats.shops.operations import Operation
from swarmshop.formats.shops.progress import BegunStep, key_of
from swarmshop.formats.shops.timeline import Ticks
from swarmshop.formats.tables.values import Values


def spare_machines_down(
    values: Values,
    jobs: Sequence[Job],
    operations: Sequence[Operation],
    machines: Machines,
    plan: Mapping[tuple[str, str], BegunStep],
    ticks: Ticks,
    now: Number,
) -> None:
    """Take them from the choices of all work that has not begun, by the tables or by the plan.

    If the plan turns out not to have held, `replan` takes them from the rest.
    """
    down, names = machines.down(), machines.names or [*map(str, range(machines.size))]
    for operation in operations if down else ():
        own = [each.machine for each in operation.alternatives]
        if operation.is_gone or down.isdisjoint(own):
            continue
        place, spared = values.place(operation.step.rows[0]), down
        if planned := None if operation.is_open else plan.get(key_of(jobs, operation)):
            spared = down.difference(machines.members.get(folded(planned.machine), own[:1]))
        goes_on = planned and planned.end > now and spared != down
        if (
            (not operation.is_done and operation.span[1] > ticks(now))
            if operation.span
            else goes_on
        ):
            values.notes.append(
                f"{place}: its machine is down, but it has begun, and goes on there."
            )
        if operation.span:
            continue
        if spared.issuperset(own):
            raise at(
                place,
                f"each machine that can do this is down: {listed_in_full(names[m] for m in own)}. "
                "Name another, or give the repair as downtime with an end, under the status up.",
            )
        operation.alternatives = [a for a in operation.alternatives if a.machine not in spared]
