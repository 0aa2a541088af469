"""After the search: what decides between schedules of equal fitness."""

from dataclasses import replace
from math import inf

from swarmshop.solver.arrays import Indices
from swarmshop.solver.clock import Clock
from swarmshop.solver.compiled.chance import stream
from swarmshop.solver.compiled.gaps import with_gaps_filled
from swarmshop.solver.compiled.scores import schedule_of
from swarmshop.solver.islands.history import History
from swarmshop.solver.islands.outcome import Improvement, Outcome
from swarmshop.solver.islands.search import Search
from swarmshop.solver.islands.stop import SHORTEST
from swarmshop.solver.local_search.annealing import Annealing, tuning
from swarmshop.solver.local_search.annealing.ties import annealed_for
from swarmshop.solver.local_search.method import draw_seed
from swarmshop.solver.local_search.relaxed import Relaxed
from swarmshop.solver.model.instance import Instance
from swarmshop.solver.model.objective import Objective
from swarmshop.solver.model.schedule import Schedule
from swarmshop.solver.model.validator import violations


def before_last_pass(search: Search) -> Search:
    """With a time limit that leaves time for the last pass."""
    limit = search.stop.time_limit
    if limit is None:
        return search
    kept = _annealing_seconds(search, tuning.LAST_PASS_SHARE * limit)
    return replace(search, stop=replace(search.stop, time_limit=max(limit - kept, SHORTEST)))


def finished_outcome(outcome: Outcome, search: Search, history: History) -> Outcome:
    """With the best schedule after the last pass, and what that has gained in its trace."""
    if history.best_order is None or not history.is_feasible:
        return outcome
    seconds = max((search.stop.time_limit or inf) - outcome.seconds, 0)
    if outcome.stopped_by in ("interrupted", "failure"):
        seconds = 0
    objective = outcome.objective
    schedule = _improved(outcome.schedule.instance, objective, search, history.best_order, seconds)
    if outcome.emulated_seconds is not None:
        annealed = _annealing_seconds(search, seconds)
        outcome = replace(outcome, emulated_seconds=outcome.emulated_seconds + annealed)
    last = outcome.trace[-1]
    found = Improvement(
        seconds=max(outcome.seconds, last.seconds),
        iteration=max(outcome.iterations, last.iteration),
        evaluations=max(outcome.evaluations, last.evaluations),
        island=last.island,
        makespan=schedule.makespan_ticks,
        cost=objective.cost_ticks(schedule),
    )
    is_news = (found.makespan, found.cost) != (last.makespan, last.cost)
    return replace(outcome, schedule=schedule, trace=outcome.trace + [found] * is_news)


def _improved(
    instance: Instance, objective: Objective, search: Search, order: Indices, seconds: float
) -> Schedule:
    """The order's schedule, or one that ranks higher. Annealing may take up to `seconds`."""
    shop = search.shop

    def rank(each: Indices) -> tuple[int, ...]:
        schedule = schedule_of(instance, shop, each, search.calendar)
        misses_start = "fixed_start" in instance.features and bool(violations(schedule))
        return misses_start, *objective.rank(schedule)

    def better(found: Indices) -> Indices:
        filled = with_gaps_filled(shop, found)
        # In a first plan, filling gaps cannot lower the rank.
        replans = instance.progress and instance.progress.replans
        return min(filled, found, key=rank) if replans else filled

    if not shop.is_permutation:
        order = better(order)
    aims = (True, False) if instance.changeovers else (False,)
    length = _annealing_seconds(search, seconds)
    moves = int(length and length * Annealing(0).moves_a_second(shop)) // len(aims)
    random = stream(search.seed)
    for changeovers in aims if moves else ():
        clock = Clock(None if search.emulated_cores else seconds / len(aims))
        found = annealed_for(shop, order, moves, draw_seed(random), clock, changeovers=changeovers)
        order = min(order, better(found), key=rank)
    return schedule_of(instance, shop, order, search.calendar)


def _annealing_seconds(search: Search, most: float) -> float:
    """The time of one local search on an ordinary core. Only a run that anneals has any."""
    chain = search.algorithms[0].local_search
    if not any(isinstance(stage.method, Annealing | Relaxed) for stage in chain.stages):
        return 0
    return min(chain.seconds(search.shop), tuning.LAST_PASS_SECONDS, most)
