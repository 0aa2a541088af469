"""An island: a coordinator with its swarms, which searches one leg at a time."""

from dataclasses import replace
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from swarmshop.solver.arrays import Indices
from swarmshop.solver.batch import Batch
from swarmshop.solver.clock import Clock
from swarmshop.solver.construction import first_schedules, timed
from swarmshop.solver.coordinator import Coordinator
from swarmshop.solver.draws import stream
from swarmshop.solver.evaluator import Evaluator, Tally
from swarmshop.solver.kernels.orders import urgencies
from swarmshop.solver.kernels.particles import greatest_value_first
from swarmshop.solver.migration import Migrants
from swarmshop.solver.outcome import Diversity, Improvement, Migration
from swarmshop.solver.plan import Plan
from swarmshop.solver.refinement import Refiner
from swarmshop.solver.swarms import SwarmGroup, Swarms


class Leg(NamedTuple):
    """What an island is asked to do before it reports again."""

    until: int  # the iteration to reach
    clock: Clock
    immigrants: list[Migrants]
    emigrate: bool  # on reaching `until`


class Report(NamedTuple):
    """The tally is for the whole run; the rest is what happened in the leg."""

    tally: Tally
    improvements: list[Improvement]
    best_order: Indices | None
    diversity: list[Diversity]
    migrations: list[Migration]
    emigrants: Migrants | None


def finished(plan: Plan, tally: Tally) -> str | None:
    """Why an island with this tally cannot go on, if it cannot."""
    if tally.best <= plan.goal:
        return "goal"
    count = len(plan.recipes)
    # Among several islands, stagnation is judged for all together.
    stagnant = tally.iterations - tally.best_iteration if count == 1 else 0
    return plan.stop.exhausted(tally.iterations, tally.evaluations * count, stagnant)


class Island:
    def __init__(
        self, plan: Plan, index: int, refiner: Refiner, swarms: SwarmGroup | None = None
    ) -> None:
        """Without `swarms`, they live inside the island."""
        self.plan, self.index = plan, index
        recipe = plan.recipes[index]
        if swarms is None:
            edges = recipe.edges(plan.shop)
            swarms = Swarms(recipe, plan.seed, index, edges, range(len(edges) - 1))
        self.evaluator = Evaluator(plan.shop, recipe, refiner, plan.seed, index, plan.goal)
        self.coordinator = Coordinator(swarms, self.evaluator)

    def advance(self, leg: Leg) -> Report:
        evaluator, tally, clock = self.evaluator, self.evaluator.tally, leg.clock
        evaluator.clock, evaluator.improvements, evaluator.best_order = clock, [], None
        migrations, diversity = self._welcome(leg.immigrants), []
        stop, count = self.plan.stop, len(self.plan.recipes)
        while tally.iterations < leg.until and not finished(self.plan, tally):
            if clock.is_up and (tally.iterations > 0 or self.index > 0):
                break  # the first island always makes one round, so that there is a schedule
            spent = stop.spent(tally.iterations, tally.evaluations * count, clock.elapsed)
            given = self._head_start() if tally.iterations == 0 else None
            schedules = self.coordinator.run_round(spent, given)
            if _is_sampled(tally.iterations):
                diversity.append(self._diversity(schedules.lists))
        emigrants = self._emigrants() if leg.emigrate and tally.iterations == leg.until else None
        found = (evaluator.improvements, evaluator.best_order)
        return Report(replace(tally), *found, diversity, migrations, emigrants)

    def halt(self) -> None:
        """End the leg at once. It is called from another thread."""
        self.evaluator.clock.halted = True

    def save(self) -> dict[str, Any]:
        return self.coordinator.save()

    def load(self, state: dict[str, Any]) -> None:
        self.coordinator.load(state)

    def _head_start(self) -> Batch | None:
        """Seat the user's schedule and the constructed ones in the first rows."""
        plan, shop, recipe = self.plan, self.plan.shop, self.evaluator.recipe
        starts = [] if plan.initial is None else [timed(shop, plan.initial)]
        if recipe.constructed_start:
            starts += first_schedules(shop, plan.goal, self.evaluator.clock)
        if not starts:
            return None
        stacked, makespans = map(np.array, zip(*starts[: recipe.particles], strict=True))
        positions = urgencies(shop, stacked, makespans, 0.5)
        given = Batch(greatest_value_first(positions, self.coordinator.edges), stacked, makespans)
        self.coordinator.immigrate(np.arange(len(stacked)), positions, given)
        return given

    def _emigrants(self) -> Migrants:
        makespans = self.coordinator.pbests.makespans
        rows = self.plan.islands.select(makespans, self._random(0))
        return self.coordinator.emigrate(rows)

    def _welcome(self, immigrants: list[Migrants]) -> list[Migration]:
        if not immigrants:
            return []
        tally = self.evaluator.tally
        tally.messages += len(immigrants)
        tally.message_bytes += sum(group.nbytes for group in immigrants)
        newcomers = reduce(Batch.followed_by, (group.schedules for group in immigrants))
        pairs = self.plan.islands.replace(self.coordinator.pbests, newcomers, self._random(1))
        rows, taken = np.array(pairs, np.int64).reshape(-1, 2).T
        if pairs:
            positions = np.concatenate([group.positions for group in immigrants])
            self.coordinator.immigrate(rows, positions[taken], newcomers.take(taken))
        sources = [group.source for group in immigrants for _ in group.positions]
        return [
            Migration(tally.iterations, source, self.index, int(makespan), row in taken)
            for row, (source, makespan) in enumerate(zip(sources, newcomers.makespans, strict=True))
        ]

    def _random(self, purpose: int) -> np.random.Generator:
        return stream(self.plan.seed, self.index, self.evaluator.tally.iterations, 0, purpose)

    def _diversity(self, lists: Indices) -> Diversity:
        """In random lists of length n, a rank lies about n / 4 from its mean."""
        edges = self.coordinator.edges
        deviation = np.abs(lists - lists.mean(axis=0)).mean(axis=0)
        values = np.add.reduceat(deviation, edges[:-1]) * 4 / np.diff(edges).astype(float) ** 2
        return Diversity(self.evaluator.tally.iterations, self.index, values.round(3).tolist())


def _is_sampled(iteration: int) -> bool:
    """1, 2, 3, 4, 6, 8, 12, 16, 24 ..., so that the trace stays short however long the run."""
    return iteration // (iteration & -iteration) <= 3
