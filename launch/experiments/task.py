"""What an experiment does on a node."""

from collections.abc import Iterable
from dataclasses import replace

from swarmshop.conf.planning import make_search
from swarmshop.conf.schema import Settings
from swarmshop.distributed.cpsat.process import require_ortools
from swarmshop.distributed.fanout.cores import Share
from swarmshop.experiments.design.bounds import contradiction
from swarmshop.experiments.design.plan import Plan
from swarmshop.experiments.folder import Run, pack
from swarmshop.runs import running
from swarmshop.solver.errors import NoScheduleError, RunError
from swarmshop.solver.islands.search import Search
from swarmshop.solver.islands.warmup import Needs, warm_up
from swarmshop.solver.model.instance import Instance


def rehearsals(plan: Plan, runs: Iterable[Run]) -> list[Search | None]:
    """A search for each set of kernels, so that a node compiles it once and not on every core."""
    kinds, searches = {}, dict[Needs, Search | None]()
    for run in runs:
        shop, settings = plan.instances[run.instance], plan.variants[run.variant].settings
        if settings.method == "swarms":
            kind = str(settings.objective), settings.decoder.kind, not settings.tabu.moves
            kinds[shop.features, *kind] = shop, settings
        else:
            searches[Needs()] = None
    sizes = dict.fromkeys(("islands.count", "swarm.particles", "tabu.moves"), 1)
    for shop, settings in kinds.values():
        search = make_search(shop, settings, sizes, None)
        searches[Needs.of(search)] = search
    return list(searches.values())


def get_ready(searches: list[Search | None], *, uses_cpsat: bool) -> None:
    """Before the node's first run."""
    if uses_cpsat:
        require_ortools()
    for search in searches:
        warm_up(search)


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
