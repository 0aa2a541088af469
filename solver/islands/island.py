"""An island: a coordinator with its swarms, which searches one epoch at a time."""

from dataclasses import replace
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from swarmshop.solver.arrays import Indices
from swarmshop.solver.clock import Clock
from swarmshop.solver.compiled.chance import stream
from swarmshop.solver.compiled.scores import on_the_clock, score
from swarmshop.solver.compiled.shop import NEVER, is_flexible
from swarmshop.solver.decoding.first_schedules import first_schedules
from swarmshop.solver.islands import measures
from swarmshop.solver.islands.emulation import EmulatedClock, EmulatedRefiner, share_of_cores
from swarmshop.solver.islands.outcome import Diversity, Migration
from swarmshop.solver.islands.search import Search
from swarmshop.solver.local_search.chain import Refiner
from swarmshop.solver.swarms.batch import Batch, Migrants
from swarmshop.solver.swarms.coordinator import Coordinator
from swarmshop.solver.swarms.evaluator import Counters, Evaluator, Find
from swarmshop.solver.swarms.positions import positions_of, priority_lists
from swarmshop.solver.swarms.recording import Value
from swarmshop.solver.swarms.swarm import SwarmGroup, Swarms

_WARM = 0.5  # the share of the annealing that a user's schedule stands for


class Epoch(NamedTuple):
    """What an island is asked to do before it reports again."""

    until: int  # the iteration to reach
    clock: Clock
    immigrants: list[Migrants]
    emigrate: bool  # on reaching `until`
    emulated_start: float = 0.0  # An emulated island waits until then.


class Report(NamedTuple):
    """The counters are for the whole run; the rest is what happened in the epoch."""

    counters: Counters
    improvements: list[Find]
    best_order: Indices | None
    diversity: list[Diversity]
    measured: measures.Measured
    migrations: list[Migration]
    emigrants: Migrants | None


def finished(search: Search, counters: Counters) -> str | None:
    """Why an island with these counters cannot go on, if it cannot."""
    if counters.best <= search.goal:
        return "goal"
    if search.emulated_cores and counters.emulated_seconds >= (search.stop.time_limit or 0):
        return "time_limit"
    count = len(search.algorithms)
    # Among several islands, stagnation is judged for all together.
    stagnant = counters.iterations - counters.best_iteration if count == 1 else 0
    return search.stop.exhausted(counters.iterations, counters.evaluations * count, stagnant)


class Island:
    def __init__(
        self, search: Search, index: int, refiner: Refiner, swarms: SwarmGroup | None = None
    ) -> None:
        """Without `swarms`, they live inside the island."""
        self.search = search
        self.index = index
        self.policy = search.policies[index]
        algorithm = search.algorithms[index]
        if swarms is None:
            edges = algorithm.edges(search.shop)
            swarms = Swarms(algorithm, search.seed, index, edges, range(len(edges) - 1))
        self.evaluator = Evaluator(
            shop=search.shop,
            algorithm=algorithm,
            refiner=EmulatedRefiner(search.shop, refiner) if search.emulated_cores else refiner,
            seed=search.seed,
            island=index,
            goal=search.goal,
            cost_bound=search.cost_bound,
            head_start=0.0 if search.initial is None else _WARM,
            is_timed=not search.is_counted,
            calendar=search.calendar,
        )
        self.coordinator = Coordinator(swarms, self.evaluator)
        self._real_clock = Clock()

    def advance(self, epoch: Epoch) -> Report:
        evaluator = self.evaluator
        self._real_clock = epoch.clock
        clock = self._clock_for(epoch)
        evaluator.begin_epoch(clock)
        counters = evaluator.counters
        migrations = self._welcome(epoch.immigrants)
        diversity = []
        recording = self.search.recording
        measured = measures.Measured(own=[], due=[], last=[])
        self.coordinator.recorded = measured.own
        schedules = None
        while counters.iterations < epoch.until and not finished(self.search, counters):
            if clock.is_up and (counters.iterations > 0 or self.index > 0):
                break  # the first island always makes one round, so that there is a schedule
            evaluations = counters.evaluations * len(self.search.algorithms)
            spent = self.search.stop.spent(counters.iterations, evaluations, clock.elapsed)
            given = self._head_start() if counters.iterations == 0 else None
            schedules = self.coordinator.run_round(spent, given)
            if _is_sampled(counters.iterations):
                diversity.append(self._diversity(schedules.lists))
            if recording.is_due(counters.iterations):
                measured.due.append(self._sample(schedules.lists))
        if schedules is not None and recording.interval:
            measured.last.append(self._sample(schedules.lists))
        if self.search.emulated_cores:
            counters.emulated_seconds = clock.elapsed
        counters.leader_cost = self._leader_cost()
        emigrants = (
            self._emigrants() if epoch.emigrate and counters.iterations == epoch.until else None
        )
        return Report(
            counters=replace(counters),
            improvements=evaluator.improvements,
            best_order=evaluator.best_order,
            diversity=diversity,
            measured=measured,
            migrations=migrations,
            emigrants=emigrants,
        )

    def halt(self) -> None:
        """End the epoch at once. It is called from another thread."""
        self._real_clock.halted = True

    def save(self) -> dict[str, Any]:
        return self.coordinator.save()

    def load(self, state: dict[str, Any]) -> None:
        self.coordinator.load(state)

    def _clock_for(self, epoch: Epoch) -> Clock:
        search = self.search
        if not search.emulated_cores:
            return epoch.clock
        elapsed = max(self.evaluator.counters.emulated_seconds, epoch.emulated_start)
        cores = share_of_cores(search.emulated_cores, self.index, len(search.algorithms))
        return EmulatedClock(search.stop.time_limit or 0, elapsed, cores, epoch.clock)

    def _head_start(self) -> Batch | None:
        """Put the user's schedule and the constructed ones in the first rows."""
        search = self.search
        shop = search.shop
        algorithm = self.evaluator.algorithm
        starts = [] if search.initial is None else [search.initial]
        if shop.plant is not None and shop.plant.costs.rates.moved:
            # A constructed schedule moves nearly all, which pays only if the price is low.
            starts *= max(algorithm.particles // 2, 1)
        if algorithm.constructed_start:
            goal = search.calendar.worked(search.goal)
            starts += first_schedules(shop, search.own_bound, goal, self.evaluator.clock)
        if not starts:
            return None
        orders = np.array(starts[: algorithm.particles])
        positions = positions_of(shop, orders, 0.5)
        lists = priority_lists(positions, self.coordinator.edges, is_flexible(shop))
        scores = np.array([score(shop, order) for order in orders])
        given = Batch(lists, orders, on_the_clock(search.calendar, scores))
        if search.initial is not None:
            self.evaluator.counters.is_initial_outdone = bool(given.fitness.argmin() > 0)
        self.coordinator.immigrate(np.arange(len(orders)), positions, given)
        return given

    def _emigrants(self) -> Migrants:
        rows = self.policy.select(self.coordinator.pbests, self._random(0))
        return self.coordinator.emigrate(rows)

    def _welcome(self, immigrants: list[Migrants]) -> list[Migration]:
        if not immigrants:
            return []
        counters = self.evaluator.counters
        counters.messages += len(immigrants)
        size = sum(group.nbytes for group in immigrants)
        counters.message_bytes += size
        counters.migrant_bytes += size
        newcomers = reduce(Batch.followed_by, (group.schedules for group in immigrants))
        pairs = self.policy.replace(self.coordinator.pbests, newcomers, self._random(1))
        rows, taken = np.array(pairs, np.int64).reshape(-1, 2).T
        counters.migrants_accepted += len(pairs)
        if pairs:
            positions = np.concatenate([group.positions for group in immigrants])
            self.coordinator.immigrate(rows, positions[taken], newcomers.take(taken))
        sources = [group.source for group in immigrants for _ in group.positions]
        arrivals = zip(sources, newcomers.makespans.tolist(), newcomers.costs.tolist(), strict=True)
        return [
            Migration(counters.iterations, source, self.index, makespan, row in taken, cost)
            for row, (source, makespan, cost) in enumerate(arrivals)
        ]

    def _random(self, purpose: int) -> np.random.Generator:
        return stream(self.search.seed, self.index, self.evaluator.counters.iterations, 0, purpose)

    def _diversity(self, lists: Indices) -> Diversity:
        values, _ = measures.spread(lists, self.coordinator.edges)
        return Diversity(self.evaluator.counters.iterations, self.index, values.round(3).tolist())

    def _leader_cost(self) -> int:
        pbests = self.coordinator.pbests
        return int(pbests.costs[pbests.fitness.argmin()])

    def _sample(self, lists: Indices) -> measures.Sample:
        counters = self.evaluator.counters
        cost = self._leader_cost()
        swarms, centre = measures.spread(lists, self.coordinator.edges)
        values: dict[str, Value] = {
            measures.BEST: None if cost == NEVER else cost,  # A mode may have all pBests forgotten.
            measures.WITHIN: round(sum(swarms.tolist()) / len(swarms), 4),
        }
        for mode in self.evaluator.algorithm.mode_names:
            name = measures.MODE_BYTES + mode.rpartition(":")[2]
            values[name] = counters.mode_bytes.get(mode, 0)
        if len(self.search.algorithms) > 1:
            values[measures.ACCEPTED] = counters.migrants_accepted
            values[measures.MIGRATION_BYTES] = counters.migrant_bytes
        return measures.Sample(counters.iterations, self.index, values, centre)


def _is_sampled(iteration: int) -> bool:
    """1, 2, 3, 4, 6, 8, 12, 16, 24 ..., so that the trace stays short however long the run."""
    return iteration // (iteration & -iteration) <= 3
