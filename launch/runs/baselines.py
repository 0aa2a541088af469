"""The methods that have no swarms: a dispatching rule, and CP-SAT."""

from dataclasses import replace

from swarmshop.conf.planning import make_search
from swarmshop.conf.schema import Settings
from swarmshop.distributed.placements.site import compile_kernels, usable_cores
from swarmshop.solver.clock import Clock
from swarmshop.solver.compiled.scores import schedule_of
from swarmshop.solver.decoding.dispatch import dispatch
from swarmshop.solver.errors import InputError
from swarmshop.solver.islands.outcome import Improvement, Outcome
from swarmshop.solver.model.instance import Instance
from swarmshop.solver.model.schedule import Schedule


def run_baseline(instance: Instance, settings: Settings, initial: Schedule | None) -> Outcome:
    if initial is not None:
        raise InputError(f"The {settings.method} baseline cannot start from an initial schedule.")
    compile_kernels()
    unused = dict.fromkeys(("islands.count", "swarm.particles", "tabu.moves"), 1)
    search = make_search(instance, settings, unused, None)
    if settings.method == "cpsat":
        from swarmshop.distributed.cpsat.process import solve_with_cpsat

        outcome = solve_with_cpsat(
            instance,
            time_limit=settings.stop.time_limit or 0,
            workers=settings.workers or usable_cores(),
            seed=settings.seed,
            stop_at=search.goal,
        )
    else:
        clock = Clock()
        schedule = schedule_of(
            instance, search.shop, dispatch(search.shop, settings.rule, search.seed)
        )
        found = Improvement(
            clock.elapsed, 1, 1, 0, schedule.makespan_ticks, schedule.makespan_ticks
        )
        outcome = Outcome(
            schedule, "iterations", found.seconds, [found], iterations=1, evaluations=1
        )
    bound = max(outcome.lower_bound, search.lower_bound)
    is_optimal = outcome.schedule.makespan_ticks <= bound
    return replace(
        outcome,
        lower_bound=bound,
        cost_bound=bound,
        stopped_by="lower_bound" if is_optimal else outcome.stopped_by,
    )
