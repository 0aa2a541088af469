"""Improving one schedule by tabu search, a window at a time if it is large."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from swarmshop.solver.arrays import Indices, Ints
from swarmshop.solver.checks import Auto, within, within_or_auto
from swarmshop.solver.clock import Clock
from swarmshop.solver.compiled.orders import heads, tails
from swarmshop.solver.compiled.shop import Shop
from swarmshop.solver.swarms.draws import stream
from swarmshop.solver.tabu.graph import Graph, new_graph
from swarmshop.solver.tabu.search import MOVES, new_memory, search

_SLICE = 10_000_000  # operations × moves between looks at the clock: about 20 ms


@dataclass
class Tabu:
    moves: Auto = 0  # for each decoded schedule; 0 turns tabu search off
    tenure: int = 2  # the least number of moves for which a reversed pair stays reversed
    tenure_spread: float = 0.4  # up to this many more, for each machine arc on the critical path
    window: int = 2000  # a shop with more operations is searched in stretches of this many
    window_moves: int = 4000

    def __post_init__(self) -> None:
        within_or_auto("tabu.moves", self.moves, 0, 10**12)
        within("tabu.tenure", self.tenure, 1, 10**6)
        within("tabu.tenure_spread", self.tenure_spread, 0, 10**6)
        within("tabu.window", self.window, 2, 5000)
        within("tabu.window_moves", self.window_moves, 1, 10**12)


class Job(NamedTuple):
    order: Indices
    tabu: Tabu
    goal: int  # a makespan at which to stop
    stream: tuple[int, ...]  # the seed, then the path to this job's random numbers


class Refined(NamedTuple):
    order: Indices
    makespan: int
    moves: int


class Refiner(Protocol):
    def __call__(self, jobs: Sequence[Job], clock: Clock) -> Sequence[Refined | None]:
        """`refine` each job on whatever core is free. None for one that time ran out on."""


def refine(shop: Shop, job: Job, clock: Clock) -> Refined:
    """The result is never longer than the schedule given."""
    random, order, tabu = stream(*job.stream), job.order.copy(), job.tabu
    budget, spent, moves = int(tabu.moves), 0, 0
    while True:
        head = heads(shop, order)
        makespan = int((head + shop.duration).max())
        if spent >= budget or makespan <= job.goal or clock.is_up:
            return Refined(order, makespan, moves)
        tail = tails(shop, order)
        first, stop, allowance = 0, len(order), budget
        if len(order) > tabu.window:
            order = _by_middle(shop, order, head, tail)
            first, stop = _window(order, head + tail == makespan, tabu.window, random)
            allowance = min(tabu.window_moves, budget - spent)
        graph = new_graph(shop, order, head, tail, first, stop)
        best, made = _search(graph, job, allowance, int(random.integers(2**63)), clock)
        order[first:stop] = order[first:stop][best]
        spent, moves = spent + allowance, moves + made


def _search(graph: Graph, job: Job, moves: int, seed: int, clock: Clock) -> tuple[Indices, int]:
    memory, tabu = new_memory(graph, seed), job.tabu
    going = True
    while going and memory.counts[MOVES] < moves and not clock.is_up:
        stretch = min(_SLICE // len(graph.order), moves - int(memory.counts[MOVES]))
        going = search(graph, memory, stretch, job.goal, tabu.tenure, tabu.tenure_spread)
    return memory.best_order, int(memory.counts[MOVES])


def _by_middle(shop: Shop, order: Indices, head: Ints, tail: Ints) -> Indices:
    """The same schedule, with operations that can run at the same time close together."""
    return order[np.argsort((head + shop.duration - tail)[order], kind="stable")]


def _window(
    order: Indices, critical: Ints, size: int, random: np.random.Generator
) -> tuple[int, int]:
    """A stretch of the order around a critical operation."""
    centre = int(random.choice(np.flatnonzero(critical[order])))
    first = min(max(centre - size // 2, 0), len(order) - size)
    return first, first + size
