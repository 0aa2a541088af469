"""Compiling the kernels that a search needs, or loading them from the cache, before a clock starts.

They are found by rehearsing the search's steps on a tiny shop of the same kind.
"""

from contextlib import suppress
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from swarmshop.solver.bounds.edge_finding import later_heads
from swarmshop.solver.clock import Clock
from swarmshop.solver.compiled import chance
from swarmshop.solver.compiled.cache import CACHE
from swarmshop.solver.compiled.orders import relaxed, respecting_precedence
from swarmshop.solver.compiled.scores import score
from swarmshop.solver.compiled.shop import Shop, compile_shop, is_flexible
from swarmshop.solver.decoding.decoders import KINDS, Decoder
from swarmshop.solver.decoding.dispatch import dispatch
from swarmshop.solver.decoding.first_schedules import first_schedules
from swarmshop.solver.islands.search import Search
from swarmshop.solver.local_search.method import Request
from swarmshop.solver.local_search.portfolio import built_in
from swarmshop.solver.local_search.tabu import Tabu
from swarmshop.solver.model.instance import Instance
from swarmshop.solver.model.progress import Progress
from swarmshop.solver.swarms import particles
from swarmshop.solver.swarms.modes.bottleneck import critical_blocks
from swarmshop.solver.swarms.modes.diversity import traits
from swarmshop.solver.swarms.positions import positions_of


class Needs(NamedTuple):
    """By default, those of every built-in search on a textbook shop."""

    junctions: bool = False
    choices: bool = False
    plant: bool = False
    replans: bool = False
    local_search: bool = True
    bottleneck: bool = True
    decoders: tuple[str, ...] = KINDS

    @classmethod
    def of(cls, search: Search | None) -> "Needs":
        if search is None:
            return cls()
        shop, algorithms = search.shop, search.algorithms
        return cls(
            len(shop.nodes) > len(shop.job),
            is_flexible(shop),
            shop.plant is not None,
            shop.plant is not None and shop.plant.costs.moved_base > 1,
            any(each.local_search for each in algorithms),
            any("bottleneck" in each.modes for each in algorithms),
            tuple(sorted({each.decoder.kind for each in algorithms})),
        )

    @property
    def receipt(self) -> Path:
        return CACHE / "-".join(["compiled", *(str(int(n)) for n in self[:-1]), *self.decoders])


def is_compiled(search: Search | None = None) -> bool:
    needs = Needs.of(search)
    with suppress(OSError):
        return needs.receipt.exists() or (not any(needs[:4]) and Needs().receipt.exists())
    return False


def warm_up(search: Search | None = None) -> None:
    _rehearse(Needs.of(search))


@cache
def warm_up_swarms() -> None:
    """The kernels that a swarm needs."""
    position = chance.uniform(np.ones(1, np.uint64), np.ones(1, np.uint32), 0, 2)
    chance.other_rows(position, position)
    particles.fly(position[:1], position[:1], position[:1], 0, position, np.ones((4, 1)))
    particles.kick(position, position > 0, np.arange(2, dtype=np.uint32), np.ones((4, 1)))
    particles.greatest_value_first(position, np.arange(2, dtype=np.uint32))


@cache
def _rehearse(needs: Needs) -> None:
    warm_up_swarms()
    shop, ones = _tiny_shop(needs), np.ones(1, np.int64)
    orders = np.array([*first_schedules(shop, 0, -1, Clock()), dispatch(shop, "fifo")])
    lists = particles.greatest_value_first(positions_of(shop, orders, 0.5), shop.machine_start)
    for kind in needs.decoders:
        Decoder(kind).decode(shop, shop.machine_start, lists)
    score(shop, respecting_precedence(relaxed(shop), orders[0]))
    particles.spread_out(particles.distances(traits(shop, orders[:1])), ones * 0, 1.0, 1)
    if shop.is_textbook:
        later_heads(ones, ones, ones, 1)
    if needs.bottleneck:
        critical_blocks(relaxed(shop), orders, np.zeros(len(orders)))
    if needs.local_search:
        for method in built_in(Tabu()).values():
            if not method.objection(shop):
                request = Request(orders[0], -1, (0,), cost_bound=-1)
                method.refine(shop, request, 2, chance.stream(0), Clock())
    with suppress(OSError):
        needs.receipt.touch()


def _tiny_shop(needs: Needs) -> Shop:
    instance = Instance.from_jobs([[(0, 1), (1, 1)]])
    if needs.choices:
        instance = Instance(
            np.array([0, 2]), np.array([0, 1, 0]), np.ones(3, int), np.zeros(1, int), 2,
            alternative_start=np.array([0, 2, 3]),
        )  # fmt: skip
    progress = Progress.blank(2)._replace(replans=needs.replans) if needs.plant else None
    wait = np.full(instance.alternatives, int(needs.junctions))
    return compile_shop(replace(instance, wait=wait, progress=progress))
