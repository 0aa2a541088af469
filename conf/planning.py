"""From settings and a shop to a search."""

from dataclasses import replace
from math import ceil
from typing import Any

from swarmshop.conf.own_parts import OwnDecoder, OwnPolicy, OwnSearch
from swarmshop.conf.schema import IslandSettings, Settings
from swarmshop.distributed.placements.site import Site
from swarmshop.solver.arrays import Indices
from swarmshop.solver.bounds.cost import cost_bound
from swarmshop.solver.bounds.makespan import makespan_bound
from swarmshop.solver.bounds.refutation import raised_bound
from swarmshop.solver.checks import AUTO, Auto, one_of
from swarmshop.solver.compiled.scores import order_of, score_width
from swarmshop.solver.compiled.shop import Shop, compile_shop, is_flexible
from swarmshop.solver.decoding.decoders import Decoder
from swarmshop.solver.decoding.earlier_plan import first_plan
from swarmshop.solver.islands import sizing
from swarmshop.solver.islands.migration import Policy
from swarmshop.solver.islands.search import Search
from swarmshop.solver.islands.topologies import TOPOLOGIES
from swarmshop.solver.local_search.portfolio import Portfolio
from swarmshop.solver.model.calendar import ALWAYS, Calendar
from swarmshop.solver.model.instance import Instance
from swarmshop.solver.model.neighbours import with_one_job_order
from swarmshop.solver.model.objective import Objective
from swarmshop.solver.model.schedule import Schedule
from swarmshop.solver.model.working_time import common_calendar, in_working_time
from swarmshop.solver.swarms.algorithm import Algorithm, Communication
from swarmshop.solver.swarms.letters import Talker
from swarmshop.solver.swarms.modes import Mode
from swarmshop.solver.swarms.moves.blend import Blend
from swarmshop.solver.swarms.neighbours import NEIGHBOURS
from swarmshop.solver.swarms.network import Network
from swarmshop.solver.swarms.view import ShopView


def shop_to_search(instance: Instance, settings: Settings) -> Shop:
    """It is in working time, if a calendar changes nothing but the clock."""
    searched = in_working_time(instance, _calendar(instance, settings))
    return compile_shop(searched, Objective.of(settings.objective))


def resolve(shop: Shop, settings: Settings, site: Site) -> dict[str, int]:
    """The number for each setting that is on `auto`."""
    islands = [settings, *settings.by_island]
    portfolio = _portfolio(shop, settings)
    particles = settings.swarm.particles
    cores = settings.emulate.cores or site.cores
    resolved = {}
    count = settings.islands.count
    if count == AUTO:
        # Without local search, an island fills just one core.
        busy = 1 if portfolio.is_off else particles
        has_island_on_each_node = site.placement == "islands" and not settings.emulate.cores
        at_least = len(site.nodes) if has_island_on_each_node else 1
        count = sizing.island_count(portfolio, settings.stop, cores, busy, at_least)
        resolved["islands.count"] = count
    sizes = sizing.sizes(portfolio, settings.stop, cores / int(count), particles)
    if any(island.swarm.particles == AUTO for island in islands):
        resolved["swarm.particles"] = sizes.particles
    if any(_portfolio(shop, island).is_auto for island in islands):
        resolved[portfolio.last.setting] = sizes.moves
    return resolved


def make_search(
    instance: Instance,
    settings: Settings,
    resolved: dict[str, int],
    initial: Schedule | None,
    shop: Shop | None = None,
) -> Search:
    objective, target = Objective.of(settings.objective), settings.stop.target
    shop = shop or shop_to_search(instance, settings)
    calendar = _calendar(instance, settings)
    algorithms = make_algorithms(shop, settings, resolved, calendar)
    count = _number(settings.islands.count, resolved.get("islands.count"))
    searched = in_working_time(instance, calendar)
    own_bound = makespan_bound(searched)
    published = instance.known.lower or 0
    least_work = raised_bound(searched, max(own_bound, calendar.worked(published)))
    lower_bound = max(calendar.finish(0, least_work), published)
    policies = [_policy(shop, island, settings) for island in settings.by_island or [settings]]
    return Search(
        shop=shop,
        seed=settings.seed,
        algorithms=[algorithms[island % len(algorithms)] for island in range(count)],
        islands=settings.islands,
        policies=[policies[island % len(policies)] for island in range(count)],
        topology=(TOPOLOGIES | settings.plugins)[settings.islands.topology],
        stop=settings.stop,
        own_bound=own_bound,
        lower_bound=lower_bound,
        cost_bound=lower_bound if objective.is_makespan else cost_bound(instance, objective),
        target=None if target is None else objective.ticks(instance, target),
        initial=_first_order(instance, shop, initial),
        calendar=calendar,
        recording=settings.records,
        emulated_cores=settings.emulate.cores,
    )


def make_algorithms(
    shop: Shop, settings: Settings, resolved: dict[str, int], calendar: Calendar = ALWAYS
) -> list[Algorithm]:
    """The islands take these in turn."""
    islands = settings.by_island or [settings]
    return [_algorithm(shop, island, settings, resolved, calendar) for island in islands]


def _calendar(instance: Instance, settings: Settings) -> Calendar:
    """The one in whose working time the swarms search. A baseline sees the shop as it is."""
    is_baseline = settings.method != "swarms"
    return ALWAYS if is_baseline else common_calendar(instance, Objective.of(settings.objective))


def _first_order(instance: Instance, shop: Shop, initial: Schedule | None) -> Indices | None:
    if initial is not None:
        return order_of(with_one_job_order(initial) if instance.permutation else initial, shop)
    replans = instance.progress and instance.progress.replans
    return first_plan(instance, shop) if replans else None


def _algorithm(
    shop: Shop,
    island: IslandSettings,
    settings: Settings,
    resolved: dict[str, int],
    calendar: Calendar,
) -> Algorithm:
    swarm = island.swarm
    communication = island.communication
    neighbours = (NEIGHBOURS | island.plugins)[communication.neighbours]
    portfolio = _portfolio(shop, island)
    sized_for = _portfolio(shop, settings)
    moves = _number(portfolio.last.moves, resolved.get(sized_for.last.setting, 0))
    if portfolio.is_auto:
        # An island with other methods gets the same time as those that the moves were sized for.
        moves = ceil(moves * (portfolio.moves_a_second / sized_for.moves_a_second))
        factor = portfolio.blend_factor(moves)
        swarm = replace(swarm, blend=Blend(swarm.blend.least * factor, swarm.blend.most * factor))
        communication = replace(communication, diversity=communication.diversity.for_blends(factor))
    modes = _modes(communication, island.plugins)
    talkers = _those_that_fill(Talker, modes)
    own_searches = {name: OwnSearch(plugin) for name, plugin in island.plugins.items()}
    return Algorithm(
        particles=_number(swarm.particles, resolved.get("swarm.particles")),
        single_swarm=swarm.layout == "single",
        constructed_start=swarm.start == "constructed",
        move=(swarm.built_in() | island.plugins)[swarm.move],
        modes=_those_that_fill(Mode, modes),
        talkers=talkers,
        network=Network(neighbours, communication.delay, communication.loss),
        view=ShopView(shop) if talkers else None,
        decoder=_decoder(island),
        local_search=portfolio.chain(moves, own_searches),
        score_width=score_width(shop, calendar),
        owners=shop.owner[shop.alternative] if is_flexible(shop) else None,
    )


def _modes(communication: Communication, plugins: dict[str, Any]) -> dict[str, Any]:
    """Those that are on, in the order in which they act."""
    built_in = communication.built_in()
    modes: dict[str, Any] = {}
    own = {name: plugins[name] for name in communication.modes if name not in built_in}
    places = {name: getattr(mode.instance, "acts_before", None) for name, mode in own.items()}
    for name, place in places.items():
        if place is not None:
            one_of(f"{name}.acts_before", str(place), built_in)
    for name, mode in built_in.items():
        modes |= {each: own[each] for each, place in places.items() if place == name}
        if name in communication.modes:
            modes[name] = mode
    return modes | own


def _those_that_fill(protocol: type, modes: dict[str, Any]) -> dict[str, Any]:
    """A plug-in is judged by the researcher's own object."""
    return {
        name: mode
        for name, mode in modes.items()
        if isinstance(getattr(mode, "instance", mode), protocol)
    }


def _decoder(island: IslandSettings) -> Decoder:
    plugin = island.plugins.get(island.decoder.kind)
    return OwnDecoder(**vars(island.decoder), plugin=plugin) if plugin else island.decoder


def _policy(shop: Shop, island: IslandSettings, settings: Settings) -> Policy:
    islands = settings.islands
    own = island.plugins.get(islands.selection), island.plugins.get(islands.replacement)
    return OwnPolicy(islands, shop, *own) if any(own) else islands


def check_local_search(instance: Instance, settings: Settings) -> None:
    """Refuse now what a run would refuse: a named method that cannot search this shop."""
    for island in [settings, *settings.by_island]:
        if island.local_search != AUTO:
            _portfolio(shop_to_search(instance, settings), island)


def _portfolio(shop: Shop, island: IslandSettings) -> Portfolio:
    return Portfolio(shop, island.local_search, island.tabu)


def _number(setting: Auto, automatic: int | None) -> int:
    return int(automatic if setting == AUTO and automatic is not None else setting)
