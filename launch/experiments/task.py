"""What an experiment does on a node."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from swarmshop.conf.planning import make_algorithms, shop_to_search
from swarmshop.conf.schema import Settings
from swarmshop.distributed.compiling.kernels import distinct
from swarmshop.distributed.cpsat.process import require_ortools
from swarmshop.distributed.fanout.cores import Share
from swarmshop.experiments.design.bounds import contradiction
from swarmshop.experiments.design.plan import Plan
from swarmshop.experiments.folder import Run, pack
from swarmshop.runs import running
from swarmshop.solver.errors import NoScheduleError, RunError
from swarmshop.solver.islands.warmup import (
    Rehearsal,
    for_algorithms,
    for_any_run,
    for_dispatch,
    for_given_schedules,
    for_plugins,
)
from swarmshop.solver.model.instance import Instance

# So many moves leave out no local search.
_SIZES = {"swarm.particles": 1, "tabu.moves": 10**9, "tabu.sweeps": 10**9}


def rehearsals(plan: Plan, runs: Iterable[Run]) -> list[Rehearsal]:
    """For all the runs, so that a node compiles their kernels once and not on every core."""
    found = []
    for instance, variant in dict.fromkeys((run.instance, run.variant) for run in runs):
        settings = plan.variants[variant].settings
        shop = shop_to_search(plan.instances[instance], settings)
        if settings.method == "swarms":
            found += for_algorithms(shop, make_algorithms(shop, settings, _SIZES))
        if settings.method == "dispatch":
            found += for_dispatch(shop, settings.rule)
        if settings.plugins:
            found += for_plugins(shop)
        if settings.prove:
            found += for_given_schedules(shop)
        found += for_any_run(shop)
    return distinct(found)


def get_ready(warm_up: Callable[[], None], *, uses_cpsat: bool) -> None:
    """Before the node's first run."""
    if uses_cpsat:
        require_ortools()
    warm_up()


def do_run(share: Share, run: Run, shop: Instance, settings: Settings) -> bytes | str:
    """The run's packed record, or an error that trying again would not cure."""
    nodes = None if settings.placement == "local" else share
    try:
        result = running.run(shop, replace(settings, seed=run.seed), nodes=nodes)
    except NoScheduleError as error:
        return str(error)
    record = result.to_dict()
    if result.stopped_by in ("failure", "interrupted"):
        raise RunError(record["failure"] or "The run was interrupted.")
    if problem := contradiction(shop, result.makespan, result.lower_bound):
        return f"{problem} Correct the bound in the experiment's `bounds` file."
    return pack({**record, "variant": run.variant})
