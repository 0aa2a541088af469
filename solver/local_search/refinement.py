"""Improving one schedule by local search: sweeps and tabu search, or annealing in a plant."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from swarmshop.solver.arrays import Indices, Ints
from swarmshop.solver.checks import Auto, within, within_or_auto
from swarmshop.solver.clock import Clock
from swarmshop.solver.compiled.chance import stream
from swarmshop.solver.compiled.scores import goal_of, score
from swarmshop.solver.compiled.shop import Shop, is_flexible
from swarmshop.solver.local_search.annealing import cooling
from swarmshop.solver.local_search.graph import Graph
from swarmshop.solver.local_search.sweeps.melting import melted
from swarmshop.solver.local_search.tabu.search import MOVES, Limits, new_memory, search
from swarmshop.solver.local_search.tabu.transfers import new_options
from swarmshop.solver.local_search.windows import Layout, gather, lay_out, new_graph, spread

_SLICE = 10_000_000  # operations × moves between looks at the clock: about 20 ms
_TIES = 0.05  # the share of an annealing's moves that is kept for ties
_UNCHARGED = 3  # one in so many searches of a whole shop takes no account of added work


@dataclass
class Tabu:
    moves: Auto = 0  # for each decoded schedule; 0 turns tabu search off
    sweeps: Auto = 0  # of annealing through the whole schedule, before each tabu search
    tenure: int = 2  # the least number of moves for which a reversed pair stays reversed
    tenure_spread: float = 0.4  # up to this many more, for each machine arc on the critical path
    window: int = 2000  # a shop with more operations is searched in stretches of this many
    window_moves: int = 4000

    def __post_init__(self) -> None:
        within_or_auto("tabu.moves", self.moves, 0, 10**12)
        within_or_auto("tabu.sweeps", self.sweeps, 0, 10**12)
        within("tabu.tenure", self.tenure, 1, 10**6)
        within("tabu.tenure_spread", self.tenure_spread, 0, 10**6)
        within("tabu.window", self.window, 2, 5000)
        within("tabu.window_moves", self.window_moves, 1, 10**12)


class Job(NamedTuple):
    order: Indices
    tabu: Tabu
    goal: int  # a fitness at which to stop
    stream: tuple[int, ...]  # the seed, then the path to this job's random numbers
    spent: float = 0.0  # the share of the budget that is used, which cools the annealing
    cost_bound: int = 0
    is_first: bool = False  # of the first round
    is_timed: bool = False  # the run ends on time, so the clock may steer it


class Refined(NamedTuple):
    order: Indices
    scores: Ints
    moves: int


class Refiner(Protocol):
    def __call__(self, jobs: Sequence[Job], clock: Clock) -> Sequence[Refined | None]:
        """`refine` each job on whatever core is free. None for one that time ran out on."""


def refine(shop: Shop, job: Job, clock: Clock) -> Refined:
    """The result is never worse than the schedule given."""
    method = _by_makespan if shop.plant is None else _by_annealing
    return method(shop, job, stream(*job.stream), clock)


def _by_annealing(shop: Shop, job: Job, random: np.random.Generator, clock: Clock) -> Refined:
    """First for the cost, until that meets its bound; then for what decides between equal costs."""
    order, scores, budget = job.order, score(shop, job.order), int(job.tabu.moves)
    tried, cost_goal = 0, max(job.goal, goal_of(shop, job.cost_bound))
    has_ties = goal_of(shop, 0) > 0
    for is_tie, goal in ((False, cost_goal), (True, job.goal)):
        share = budget - tried if is_tie else budget - int(budget * _TIES * has_ties)
        if scores[0] <= goal or share <= 0 or (is_tie and not has_ties) or clock.is_up:
            continue
        count, moves = cooling.slices(share)
        heats = (
            cooling.tie_heats(shop, count) if is_tie else cooling.cost_heats(shop, job.spent, count)
        )
        seed = int(random.integers(2**63))
        found, made = cooling.annealed(shop, order, list(heats), moves, goal, seed, clock)
        tried, found_scores = tried + made, score(shop, found)
        if found_scores[0] <= scores[0]:
            order, scores = found, found_scores
    return Refined(order, scores, tried)


def _by_makespan(shop: Shop, job: Job, random: np.random.Generator, clock: Clock) -> Refined:
    """Sweeps settle the schedule's outline, and tabu search its critical paths."""
    if not job.tabu.sweeps:
        return _by_tabu_search(shop, job, random, clock)
    given = Refined(job.order, score(shop, job.order), 0)
    if job.is_first:  # many a large shop is so easy that this meets its bound
        given = _by_tabu_search(shop, job, random, clock)
    if given.scores[0] <= job.goal or clock.is_up:
        return given
    order, task = spread(shop, given.order)
    graph = new_graph(shop, lay_out(shop, order, task), 0, len(order))
    seed = int(random.integers(2**63))
    order = melted(graph, int(job.tabu.sweeps), job.spent, seed, clock, hurries=job.is_timed)
    found = _by_tabu_search(shop, job._replace(order=gather(order, task)), random, clock)
    best = found if found.scores[0] <= given.scores[0] else given
    return best._replace(moves=given.moves + found.moves)


def _by_tabu_search(shop: Shop, job: Job, random: np.random.Generator, clock: Clock) -> Refined:
    """A large shop is searched a window at a time."""
    (order, task), tabu = spread(shop, job.order), job.tabu
    budget, spent, moves = int(tabu.moves), 0, 0
    while True:
        layout = lay_out(shop, order, task)
        makespan = layout.end.max(keepdims=True)
        if spent >= budget or makespan[0] <= job.goal or clock.is_up:
            return Refined(gather(order, task), makespan, moves)
        first, stop, allowance = 0, len(order), budget
        if len(task) > tabu.window:
            # The same schedule, with operations that can run at the same time close together.
            order[:] = order[np.argsort((layout.end - layout.tail)[order], kind="stable")]
            first, stop = _window(layout, tabu.window * len(order) // len(task), random)
            allowance = min(tabu.window_moves, budget - spent)
        graph = new_graph(shop, layout, first, stop)
        best, tasks, made = _search(shop, graph, job, allowance, int(random.integers(2**63)), clock)
        order[first:stop], task[graph.source[: len(tasks)]] = graph.source[best], tasks
        spent, moves = spent + allowance, moves + made


def _search(
    shop: Shop, graph: Graph, job: Job, moves: int, seed: int, clock: Clock
) -> tuple[Indices, Indices, int]:
    """The graph's best order and tasks, and the moves made."""
    # Where the quickest machines are the busiest, only a search that adds work freely spreads it.
    charges_work = seed % _UNCHARGED > 0 or len(graph.task) < len(shop.job)
    options = new_options(shop, graph, charges_work=charges_work) if is_flexible(shop) else None
    memory = new_memory(graph, len(shop.machine_start) - 1, is_flexible(shop), seed)
    going, tabu = True, job.tabu
    while going and memory.counts[MOVES] < moves and not clock.is_up:
        stretch = min(_SLICE // len(graph.order) + 1, moves - int(memory.counts[MOVES]))
        limits = Limits(stretch, job.goal, tabu.tenure, float(tabu.tenure_spread))
        going = search(graph, options, memory, limits)
    tasks = graph.task if options is None else options.best
    return memory.best_order, tasks, int(memory.counts[MOVES])


def _window(layout: Layout, size: int, random: np.random.Generator) -> tuple[int, int]:
    """A stretch of the order around a critical node."""
    critical = layout.end - layout.duration + layout.tail == layout.end.max()
    centre = int(random.choice(np.flatnonzero(critical[layout.order])))
    first = min(max(centre - size // 2, 0), len(layout.order) - size)
    return first, first + size
