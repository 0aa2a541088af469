"""Adapters that put a plug-in in the place of a built-in part, and check what it returns.

A plug-in gets copies, so that nothing it does to them reaches the search.
"""

import pickle
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np

from swarmshop.conf.plugins import Plugin
from swarmshop.solver.arrays import Indices, Ints
from swarmshop.solver.clock import Clock
from swarmshop.solver.compiled.orders import relaxed
from swarmshop.solver.compiled.scores import score
from swarmshop.solver.compiled.shop import Shop, writable
from swarmshop.solver.decoding.decoders import Decoder
from swarmshop.solver.decoding.job_orders import permitted
from swarmshop.solver.islands.migration import Islands
from swarmshop.solver.local_search.method import Refined, Request
from swarmshop.solver.swarms.batch import Batch
from swarmshop.solver.swarms.view import Schedules, ShopView, checked_orders


def returned_order(view: ShopView, order: Any, method: str) -> Indices:
    if order is None or np.ndim(order) != 1:
        raise TypeError(f"`{method}` must return one order, which is a flat list of columns.")
    checked: Indices = checked_orders(view, order)[0]
    return checked


@dataclass(frozen=True)
class Refining:
    """The `search` that a local search is given."""

    shop: ShopView
    random: np.random.Generator
    spent: float
    _clock: Clock

    @property
    def is_over(self) -> bool:
        return self._clock.is_up


@dataclass(frozen=True)
class OwnSearch:
    """A stage of a chain. It does as much work as it likes, so it takes no part in the sizing."""

    plugin: Plugin

    def moves_a_second(self, shop: Shop) -> float:
        return np.inf

    def refine(
        self, shop: Shop, request: Request, moves: int, random: np.random.Generator, clock: Clock
    ) -> Refined:
        search = Refining(ShopView(shop), random, request.spent, clock)
        with self.plugin.blamed():
            given = shop.column[request.order].astype(np.int64)
            found = self.plugin.instance.improve(given, search)
            order = returned_order(search.shop, found, "improve")
        return Refined.of(shop, permitted(shop, order))

    def __reduce__(self) -> tuple[Any, ...]:
        """It goes to a refiner with every request, but its files should run only once there."""
        return _known_search, (pickle.dumps(self.plugin),)


@lru_cache(maxsize=16)
def _known_search(pickled: bytes) -> OwnSearch:
    return OwnSearch(pickle.loads(pickled))


@dataclass(kw_only=True)
class OwnDecoder(Decoder):
    plugin: Plugin

    def _backward(self, shop: Shop, edges: Indices, lists: Indices) -> tuple[Indices, Ints]:
        """Due dates and weights mean nothing in the mirror, so the plug-in is shown none."""
        return super()._backward(relaxed(shop), edges, lists)

    def _forward(self, shop: Shop, edges: Indices, lists: Indices) -> tuple[Indices, Ints]:
        view = ShopView(shop)
        with self.plugin.blamed():
            found = (self.plugin.instance.decode(row, view) for row in lists.astype(np.int64))
            orders = np.array([returned_order(view, order, "decode") for order in found])
        return orders, np.concatenate([score(relaxed(shop), order) for order in orders])


class Sets(NamedTuple):
    """Linked sets, as selection and replacement see them."""

    lists: Indices
    makespans: Ints
    costs: Ints
    fitness: Ints
    schedules: Schedules


@dataclass(frozen=True)
class OwnPolicy:
    """Whichever of the two is no plug-in is left to the settings."""

    settings: Islands
    shop: Shop
    selection: Plugin | None
    replacement: Plugin | None

    def select(self, residents: Batch, random: np.random.Generator) -> Ints:
        if self.selection is None:
            return self.settings.select(residents, random)
        size = len(residents.lists)
        count = min(self.settings.migrants, size)
        with self.selection.blamed():
            rows = self.selection.instance.select(self._sets(residents), count, random)
            rows = _rows(rows, size, "select", "residents")
            if len(rows) > count:
                raise ValueError(f"`select` gave {len(rows)} rows, but `count` is {count}.")
        return rows

    def replace(
        self, residents: Batch, newcomers: Batch, random: np.random.Generator
    ) -> Sequence[tuple[int, int]]:
        if self.replacement is None:
            return self.settings.replace(residents, newcomers, random)
        with self.replacement.blamed():
            sets = self._sets(residents), self._sets(newcomers)
            answer = self.replacement.instance.replace(*sets, random)
            pairs = list(answer) if np.iterable(answer) else None
            if pairs is None or any(np.shape(pair) != (2,) for pair in pairs):
                raise TypeError("`replace` must return pairs of a resident's and a newcomer's row.")
            rows = _rows([row for row, _ in pairs], len(residents.lists), "replace", "residents")
            taken = _rows([row for _, row in pairs], len(newcomers.lists), "replace", "newcomers")
        return list(zip(rows.tolist(), taken.tolist(), strict=True))

    @cached_property
    def _view(self) -> ShopView:
        return ShopView(writable(self.shop))

    def _sets(self, batch: Batch) -> Sets:
        copy = batch.take(np.arange(len(batch.lists)))
        schedules = Schedules(self._view, copy.orders)
        return Sets(copy.lists, copy.makespans, copy.costs, copy.fitness, schedules)


def _rows(given: Any, size: int, method: str, sets: str) -> Ints:
    rows = np.asarray(given)
    if rows.ndim != 1 or (rows.size and rows.dtype.kind not in "iu"):
        raise TypeError(f"`{method}` must name rows in a list of whole numbers, not {given!r:.60}.")
    for row in rows[(rows < 0) | (rows >= size)][:1]:
        raise ValueError(f"`{method}` names row {row}, but the {sets} have rows 0 to {size - 1}.")
    if len(np.unique(rows)) < len(rows):
        raise ValueError(f"`{method}` names a row of the {sets} twice.")
    return rows.astype(np.int64)
