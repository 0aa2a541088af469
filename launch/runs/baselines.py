"""The methods that have no swarms: a dispatching rule, CP-SAT, and a plug-in."""

from dataclasses import replace

from swarmshop.conf.planning import make_search
from swarmshop.conf.schema import Settings
from swarmshop.distributed.compiling.kernels import warm_up
from swarmshop.distributed.cpsat.process import solve_with_cpsat
from swarmshop.distributed.placements.site import usable_cores
from swarmshop.runs.rivals import run_rival
from swarmshop.solver.clock import Clock
from swarmshop.solver.compiled.scores import schedule_of
from swarmshop.solver.decoding.dispatch import dispatch
from swarmshop.solver.errors import InputError
from swarmshop.solver.islands.outcome import Improvement, Outcome
from swarmshop.solver.islands.search import Search
from swarmshop.solver.islands.warmup import for_dispatch, for_plugins
from swarmshop.solver.model.instance import Instance
from swarmshop.solver.model.objective import Objective
from swarmshop.solver.model.schedule import Schedule


def run_baseline(instance: Instance, settings: Settings, initial: Schedule | None) -> Outcome:
    if initial is not None:
        raise InputError(f"The {settings.method} baseline cannot start from an initial schedule.")
    unused = dict.fromkeys(("islands.count", "swarm.particles", "tabu.moves"), 1)
    search = make_search(instance, settings, unused, None)
    if settings.prove and settings.method != "cpsat":
        what = "a dispatching rule" if settings.method == "dispatch" else settings.method
        raise InputError(f"--prove works beside the swarms, so {what} cannot have it.")
    method = {"cpsat": _cpsat, "dispatch": _dispatch}.get(settings.method, _rival)
    outcome = method(instance, Objective.of(settings.objective), settings, search)
    bound = max(outcome.cost_bound, search.cost_bound)
    is_optimal = outcome.trace[-1].cost <= bound
    return replace(
        outcome,
        lower_bound=max(outcome.lower_bound, search.lower_bound),
        cost_bound=bound,
        stopped_by="lower_bound" if is_optimal and not outcome.failure else outcome.stopped_by,
    )


def _cpsat(instance: Instance, objective: Objective, settings: Settings, search: Search) -> Outcome:
    has_ties = not objective.is_makespan or (instance.progress and instance.progress.replans)
    return solve_with_cpsat(
        instance,
        objective=objective,
        time_limit=settings.stop.time_limit or 0,
        workers=settings.workers or usable_cores(),
        seed=settings.seed,
        stop_at=search.target if has_ties else max(search.cost_bound, search.target or 0),
    )


def _rival(instance: Instance, objective: Objective, settings: Settings, search: Search) -> Outcome:
    warm_up(for_plugins(search.shop), settings.workers or usable_cores())
    return run_rival(settings.plugins[settings.method], instance, objective, search)


def _dispatch(
    instance: Instance, objective: Objective, settings: Settings, search: Search
) -> Outcome:
    warm_up(for_dispatch(search.shop, settings.rule), settings.workers or usable_cores())
    clock = Clock()
    schedule = schedule_of(instance, search.shop, dispatch(search.shop, settings.rule, search.seed))
    scores = schedule.makespan_ticks, objective.cost_ticks(schedule)
    found = Improvement(clock.elapsed, 1, 1, 0, *scores)
    return Outcome(
        schedule, "iterations", found.seconds, [found], objective, iterations=1, evaluations=1
    )
