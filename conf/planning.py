"""From settings and a shop to the search of a search."""

from dataclasses import replace
from decimal import Decimal
from math import floor

import numpy as np

from swarmshop.conf.schema import IslandSettings, Settings
from swarmshop.distributed.placements.site import Site
from swarmshop.solver.bounds.makespan import lower_bound
from swarmshop.solver.checks import AUTO, Auto
from swarmshop.solver.compiled.shop import NEVER, compile_shop
from swarmshop.solver.islands import sizing
from swarmshop.solver.islands.search import Search
from swarmshop.solver.islands.topologies import TOPOLOGIES
from swarmshop.solver.model.instance import Instance
from swarmshop.solver.model.schedule import Schedule
from swarmshop.solver.swarms.algorithm import Algorithm


def resolve(instance: Instance, settings: Settings, site: Site) -> dict[str, int]:
    """The number for each setting that is on `auto`."""
    stop, count, particles = settings.stop, settings.islands.count, settings.swarm.particles
    islands = [settings, *settings.by_island]
    if count == AUTO:
        # Without tabu search, an island fills just one core.
        busy = particles if settings.tabu.moves else 1
        at_least = len(site.nodes) if site.placement == "islands" else 1
        count = sizing.island_count(instance.operations, stop, site.cores, busy, at_least)
    sizes = sizing.sizes(instance.operations, stop, site.cores / int(count), particles)
    values = {
        "islands.count": (int(count), [settings.islands.count]),
        "swarm.particles": (sizes.particles, [island.swarm.particles for island in islands]),
        "tabu.moves": (sizes.moves, [island.tabu.moves for island in islands]),
    }
    return {key: value for key, (value, given) in values.items() if AUTO in given}


def make_search(
    instance: Instance, settings: Settings, resolved: dict[str, int], initial: Schedule | None
) -> Search:
    shop = compile_shop(instance)
    algorithms = [
        _algorithm(island, settings, resolved) for island in settings.by_island or [settings]
    ]
    count = _number(settings.islands.count, resolved.get("islands.count"))
    return Search(
        shop=shop,
        seed=settings.seed,
        algorithms=[algorithms[island % len(algorithms)] for island in range(count)],
        islands=settings.islands,
        topology=(TOPOLOGIES | settings.plugins)[settings.islands.topology],
        stop=settings.stop,
        lower_bound=max(lower_bound(shop), instance.known.lower or 0),
        target=_ticks(settings.stop.target, instance),
        # By mid-time, so that an operation of no length keeps its turn.
        initial=None
        if initial is None
        else np.argsort(initial.starts + initial.ends, kind="stable").astype(np.uint32),
    )


def _algorithm(island: IslandSettings, settings: Settings, resolved: dict[str, int]) -> Algorithm:
    swarm, named = island.swarm, island.communication.modes
    built_in = island.communication.built_in()
    modes = {name: mode for name, mode in built_in.items() if name in named}
    return Algorithm(
        particles=_number(swarm.particles, resolved.get("swarm.particles")),
        single_swarm=swarm.layout == "single",
        constructed_start=swarm.start == "constructed",
        move=(swarm.built_in() | settings.plugins)[swarm.move],
        modes=modes | {name: settings.plugins[name] for name in named if name not in built_in},
        decoder=island.decoder,
        tabu=replace(island.tabu, moves=_number(island.tabu.moves, resolved.get("tabu.moves"))),
    )


def _number(setting: Auto, automatic: int | None) -> int:
    return int(automatic if setting == AUTO and automatic is not None else setting)


def _ticks(time: float | None, instance: Instance) -> int | None:
    if time is None:
        return None
    return min(floor(Decimal(str(time)).scaleb(instance.decimals)), NEVER - 1)
