"""The wait after a step, and what becomes of it when the step is done but its end is not known."""

from collections.abc import Callable, Iterator, Sequence

from swarmshop.formats.shops.operations import Operation
from swarmshop.formats.shops.precedences import Arc
from swarmshop.formats.shops.timeline import Ticks
from swarmshop.formats.tables.values import Values


def wait_of(values: Values, row: int, ticks: Ticks) -> int:
    return ticks((values.get("wait", row) or 0) + (values.get("move", row) or 0))


def still_waited_for(
    operations: Sequence[Operation], arcs: Sequence[Arc], has_started: Callable[[Operation], bool]
) -> Iterator[Operation]:
    """The work with no known end that has successors, of which none has started."""
    following: dict[int, list[int]] = {}
    for before, after in arcs:
        following.setdefault(before, []).append(after)
    for index, operation in enumerate(operations):
        if not operation.is_done or operation.span or operation.has_ended:
            continue
        successors, pending, seen = [], list(following.get(index, ())), set()
        while pending:
            seen.add(other := pending.pop())
            if operations[other].is_gone and not operations[other].is_done:  # It is cancelled.
                pending += set(following.get(other, ())) - seen
            else:
                successors.append(operations[other])
        if successors and not any(map(has_started, successors)):
            yield operation
