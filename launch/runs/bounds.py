"""The check that every method's bounds pass on their way to the user."""

import logging
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from swarmshop.solver.bounds.cost import cost_bound
from swarmshop.solver.bounds.makespan import makespan_bound
from swarmshop.solver.islands.outcome import Outcome

log = logging.getLogger("swarmshop")


def unrefuted(bound: int, reached: int, instead: Callable[[], int] = int) -> int:
    """The bound, unless a schedule beats it. Then another that it does not beat, or else 0.

    A false bound is never lowered to the schedule's value, as that would claim a proof.
    """
    return bound if bound <= reached else unrefuted(instead(), reached)


def with_true_bounds(outcome: Outcome) -> Outcome:
    """Without any bound or proof that the outcome's own verified schedule refutes."""
    outcome = _for_any_feeders(outcome)
    schedule, objective = outcome.schedule, outcome.objective
    shop = schedule.instance
    cost = objective.cost_ticks(schedule)
    checked = replace(
        outcome,
        lower_bound=unrefuted(
            outcome.lower_bound, schedule.makespan_ticks, partial(makespan_bound, shop)
        ),
        cost_bound=unrefuted(outcome.cost_bound, cost, partial(cost_bound, shop, objective)),
    )
    if outcome.lower_bound > checked.lower_bound or outcome.cost_bound > checked.cost_bound:
        log.warning("The schedule beats a lower bound, which is therefore wrong and is left out.")
    if outcome.stopped_by == "lower_bound" and checked.cost_bound < cost:
        return replace(checked, stopped_by="false_bound")
    return checked


def _for_any_feeders(outcome: Outcome) -> Outcome:
    """The search's bounds hold only for the places that a freeze chose for its feeders."""
    freeze = outcome.schedule.instance.freeze
    if freeze is None or freeze.unfrozen is None:
        return outcome
    bound = cost_bound(freeze.unfrozen, outcome.objective)
    is_unproved = outcome.stopped_by == "lower_bound" and bound < outcome.cost_bound
    return replace(
        outcome,
        lower_bound=makespan_bound(freeze.unfrozen),
        cost_bound=bound,
        stopped_by="finished" if is_unproved else outcome.stopped_by,
    )
