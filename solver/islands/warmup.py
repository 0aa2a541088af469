"""Rehearsals, which get a search's kernels compiled or loaded before its clock starts.

A rehearsal is one part of the search, run on a tiny shop of the same kind. Parts that wait for no
other have one each, so that their kernels can be compiled side by side. See docs/compiling.md.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from swarmshop.solver.arrays import Indices
from swarmshop.solver.bounds.edge_finding import later_heads
from swarmshop.solver.clock import Clock
from swarmshop.solver.compiled.chance import stream
from swarmshop.solver.compiled.gaps import with_gaps_filled
from swarmshop.solver.compiled.orders import relaxed, respecting_precedence
from swarmshop.solver.compiled.scores import score, score_width
from swarmshop.solver.compiled.shop import Shop
from swarmshop.solver.decoding import prices
from swarmshop.solver.decoding.backlogs import is_crowded, new_backlogs
from swarmshop.solver.decoding.calm_plan import calm_plan
from swarmshop.solver.decoding.decoders import KINDS, Decoder
from swarmshop.solver.decoding.dispatch import RULES, dispatch
from swarmshop.solver.decoding.first_schedules import first_schedules
from swarmshop.solver.decoding.giffler_thompson import giffler_thompson
from swarmshop.solver.decoding.routes import earliest_starts
from swarmshop.solver.decoding.rule import Rule
from swarmshop.solver.decoding.sequences import direct
from swarmshop.solver.islands.kinds import Kind, every_kind, tiny_shop
from swarmshop.solver.islands.measures import spread
from swarmshop.solver.islands.search import Search
from swarmshop.solver.local_search.chain import Chain, Stage
from swarmshop.solver.local_search.method import Method, Request
from swarmshop.solver.local_search.portfolio import built_in
from swarmshop.solver.local_search.relaxed import Relaxed
from swarmshop.solver.local_search.tabu import Tabu
from swarmshop.solver.swarms.algorithm import Algorithm, Communication, SwarmSettings
from swarmshop.solver.swarms.coordinator import Coordinator
from swarmshop.solver.swarms.evaluator import Evaluator
from swarmshop.solver.swarms.modes import Mode
from swarmshop.solver.swarms.moves import MoveRule
from swarmshop.solver.swarms.moves.scatter import Scatter
from swarmshop.solver.swarms.positions import positions_of
from swarmshop.solver.swarms.swarm import Swarms
from swarmshop.solver.swarms.view import Schedules, ShopView

Rehearsal = Callable[[], object]  # two that do the same have the same `repr`

_OUT_OF_REACH = -1  # a goal that ends no rehearsal early
_MOVES = 2  # of a local search


def for_search(search: Search) -> list[Rehearsal]:
    rehearsals = for_algorithms(search.shop, search.algorithms)
    if any(map(_is_plugin, search.policies)):
        rehearsals += for_plugins(search.shop)
    if search.initial is not None:
        rehearsals += for_given_schedules(search.shop)
    return rehearsals


def for_algorithms(shop: Shop, algorithms: Iterable[Algorithm]) -> list[Rehearsal]:
    """Those that take the longest to compile come first."""
    kind = Kind.of(shop)
    rehearsals: list[Rehearsal] = []
    for algorithm in {id(each): each for each in algorithms}.values():
        for stage in reversed(algorithm.local_search.stages):
            rehearsals += [] if _is_plugin(stage.method) else _for_stage(shop, stage)
        decoder = Decoder() if _is_plugin(algorithm.decoder) else algorithm.decoder
        if is_crowded(shop):
            rehearsals.append(partial(_backlogs, kind, decoder))
        rehearsals += _for_decoder(kind, decoder)
        rehearsals += for_swarms(algorithm)
        if algorithm.constructed_start:
            rehearsals += [partial(_first_schedules, kind), partial(_positions, kind)]
            rehearsals += [partial(_prices, kind)] if prices.suits(shop) else []
        for name, mode in algorithm.modes.items():
            if not _is_plugin(mode):
                rehearsals.append(partial(_mode, kind, name, mode, decoder))
        methods = (stage.method for stage in algorithm.local_search.stages)
        if any(map(_is_plugin, [*algorithm.modes.values(), algorithm.decoder, *methods])):
            rehearsals += for_plugins(shop)
    return [*rehearsals, _spread, partial(_gaps, kind), *for_any_run(shop)]


def for_swarms(algorithm: Algorithm) -> list[Rehearsal]:
    """All that a swarm needs. A plug-in is not rehearsed, so it gets whatever it might call."""
    if any(map(_is_plugin, [algorithm.move, *algorithm.modes.values()])):
        return _for_any_swarm()
    return [partial(_move, algorithm.move, kicks="bottleneck" in algorithm.modes)]


def for_plugins(shop: Shop) -> list[Rehearsal]:
    """What a plug-in may ask of the public view."""
    kind = Kind.of(shop)
    return [partial(_view, kind), partial(_score, kind)]


def for_any_run(shop: Shop) -> list[Rehearsal]:
    """The bound and the earlier plan, which come before the search, and the result's times."""
    kind = Kind.of(shop)
    return [partial(_bound, kind), partial(_earlier_plan, kind), partial(_score, kind)]


def for_given_schedules(shop: Shop) -> list[Rehearsal]:
    """Taking in a schedule from the user or from the prover."""
    kind = Kind.of(shop)
    return [partial(_positions, kind), partial(_repair, kind)]


def for_dispatch(shop: Shop, rule: str) -> list[Rehearsal]:
    kind = Kind.of(shop)
    backlogs = [partial(_backlogs, kind, Decoder())] if is_crowded(shop) else []
    return [*backlogs, partial(_dispatch, kind, rule), *for_any_run(shop)]


def for_everything() -> Iterator[Rehearsal]:
    """Every built-in part, on every kind of shop."""
    for kind in every_kind():
        shop = tiny_shop(kind)
        for method in built_in(Tabu()).values():
            if not method.objection(shop):
                yield partial(_local_search, kind, method)
        for name in KINDS:
            yield from _for_decoder(kind, Decoder(name, reverse_every=1))
        yield partial(_backlogs, kind, Decoder("direct"))
        yield partial(_first_schedules, kind)
        if kind.has_plant:
            yield partial(_prices, kind)
        yield partial(_gaps, kind)
        for name, mode in Communication().built_in().items():
            if isinstance(mode, Mode):
                yield partial(_mode, kind, name, mode, Decoder())
        yield partial(_view, kind)
        for rule in RULES:
            yield from for_dispatch(shop, rule)
        yield from for_given_schedules(shop)
    yield from _for_any_swarm()
    yield _spread


def _for_stage(shop: Shop, stage: Stage) -> list[Rehearsal]:
    kind = Kind.of(shop)
    rehearsals: list[Rehearsal] = [partial(_local_search, kind, stage.method)]
    if isinstance(stage.method, Relaxed):
        # The plain shop may have junctions and sweeps where the tiny one has none.
        plain = kind._replace(
            has_junctions=True, has_plant=False, replans=False, prices_moves=False
        )
        parts = stage.method.plain_chain(shop, stage.moves).stages
        rehearsals += [partial(_local_search, plain, part.method) for part in parts]
    return rehearsals


def _for_any_swarm() -> list[Rehearsal]:
    return [partial(_move, move, kicks=True) for move in SwarmSettings().built_in().values()]


def _for_decoder(kind: Kind, decoder: Decoder) -> list[Rehearsal]:
    rounds = [1, 1 + decoder.reverse_every]  # the first in each direction
    return [partial(_decode, kind, decoder, iteration) for iteration in rounds]


def _is_plugin(part: object) -> bool:
    return not type(part).__module__.startswith("swarmshop.solver.")


def _some_order(kind: Kind) -> Indices:
    shop = tiny_shop(kind)
    return shop.alternative_start[shop.topological]


def _local_search(kind: Kind, method: Method) -> None:
    request = Request(
        _some_order(kind), _OUT_OF_REACH, stream=(0,), cost_bound=_OUT_OF_REACH, is_first=True
    )
    method.refine(tiny_shop(kind), request, _MOVES, stream(0), Clock())


def _decode(kind: Kind, decoder: Decoder, iteration: int) -> None:
    shop = tiny_shop(kind)
    lists = np.concatenate([np.arange(n, dtype=np.uint32) for n in np.diff(shop.machine_start)])
    decoder.decode(shop, shop.machine_start, np.array([lists]), iteration)


def _backlogs(kind: Kind, decoder: Decoder) -> None:
    """No tiny shop is crowded, so the decoders are handed backlogs here."""
    shop = tiny_shop(kind)
    no_lists = np.zeros((0, len(shop.owner)), np.uint32)
    giffler_thompson(shop, no_lists, Rule(), new_backlogs(shop))
    if decoder.kind in ("direct", "active"):
        direct(relaxed(shop), no_lists, new_backlogs(shop))


def _first_schedules(kind: Kind) -> None:
    first_schedules(tiny_shop(kind), 0, _OUT_OF_REACH, Clock())


def _prices(kind: Kind) -> None:
    """No tiny shop is large enough to get this first schedule by itself."""
    prices.by_prices(tiny_shop(kind), prices.Grid(slot=1, slots=2), Clock(limit=0))


def _dispatch(kind: Kind, rule: str) -> None:
    dispatch(tiny_shop(kind), rule)


def _score(kind: Kind) -> None:
    score(tiny_shop(kind), _some_order(kind))


def _gaps(kind: Kind) -> None:
    with_gaps_filled(tiny_shop(kind), _some_order(kind))


def _positions(kind: Kind) -> None:
    positions_of(tiny_shop(kind), np.array([_some_order(kind)]), 0.5)


def _view(kind: Kind) -> None:
    schedules = Schedules(ShopView(tiny_shop(kind)), np.array([_some_order(kind)]))
    for name in ("starts", "slack", "blocks"):
        getattr(schedules, name)
    schedules.positions()
    schedules.distances()
    score(relaxed(tiny_shop(kind)), _some_order(kind))  # for a plug-in's decoder


def _spread() -> None:
    spread(np.zeros((1, 1), np.uint32), np.arange(2, dtype=np.uint32))


def _repair(kind: Kind) -> None:
    respecting_precedence(relaxed(tiny_shop(kind)), _some_order(kind))


def _bound(kind: Kind) -> None:
    if kind.is_textbook:
        ones = np.ones(1, np.int64)
        later_heads(ones, ones, ones, 1)


def _earlier_plan(kind: Kind) -> None:
    if kind.replans:
        earliest_starts(tiny_shop(kind))
        _repair(kind)
    if kind.prices_moves:
        calm_plan(tiny_shop(kind), _some_order(kind))


def _move(move: MoveRule, kicks: bool) -> None:
    swarms = Swarms(_algorithm(move, {}), 0, 0, np.array([0, 2], np.uint32), range(1))
    swarms.step({})
    if kicks:
        swarms.loosen(np.ones(2, np.bool_))
    swarms.step({})


def _mode(kind: Kind, name: str, mode: Mode, decoder: Decoder) -> None:
    """Two rounds, so that the swarms receive what the mode sends."""
    shop = tiny_shop(kind)
    algorithm = replace(
        _algorithm(Scatter(), {name: mode}),
        decoder=decoder,
        score_width=score_width(shop),
        owners=shop.owner[shop.alternative] if kind.has_choices else None,
    )
    edges = algorithm.edges(shop)
    swarms = Swarms(algorithm, 0, 0, edges, range(len(edges) - 1))
    evaluator = Evaluator(shop, algorithm, lambda *_: [], seed=0, island=0, goal=_OUT_OF_REACH)
    coordinator = Coordinator(swarms, evaluator)
    for _ in range(2):
        coordinator.run_round(spent=0.0)


def _algorithm(move: MoveRule, modes: dict[str, Mode]) -> Algorithm:
    return Algorithm(
        particles=2,
        single_swarm=False,
        constructed_start=False,
        move=move,
        modes=modes,
        decoder=Decoder(),
        local_search=Chain(),
    )
