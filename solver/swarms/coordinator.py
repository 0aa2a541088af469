"""The coordinator of one island: it gathers priority lists, decodes them, and tells the swarms."""

from typing import Any

import numpy as np

from swarmshop.solver.compiled.scores import unscored
from swarmshop.solver.messages import Array, Message, Post, payload_bytes
from swarmshop.solver.swarms.batch import Batch, Migrants
from swarmshop.solver.swarms.evaluator import Counters, Evaluator
from swarmshop.solver.swarms.recording import Entry
from swarmshop.solver.swarms.round import Round
from swarmshop.solver.swarms.swarm import SwarmGroup


class Coordinator:
    def __init__(self, swarms: SwarmGroup, evaluate: Evaluator) -> None:
        self.swarms = swarms
        self.evaluate = evaluate
        shop = evaluate.shop
        algorithm = evaluate.algorithm
        self.edges = algorithm.edges(shop)
        self.feedback: Post = {}
        orders = np.tile(shop.alternative_start[shop.topological], (algorithm.particles, 1))
        lists = np.zeros((algorithm.particles, len(shop.owner)), np.uint32)
        self.pbests = Batch(lists, orders, unscored(algorithm.particles, algorithm.score_width))
        self.memory: dict[str, dict[str, Array]] = {name: {} for name in algorithm.modes}
        self.recorded: list[Entry] = []  # by the modes, in this epoch

    def run_round(self, spent: float, given: Batch | None = None) -> Batch:
        """One iteration of Yen and Ivers' method."""
        self.evaluate.begin_round(spent)
        priorities = self.swarms.step(self.feedback)
        schedules = self.evaluate(priorities, given)
        self.feedback = self.communicate(schedules, spent)
        return schedules

    def communicate(self, schedules: Batch, spent: float) -> Post:
        """The fitness, and whatever each mode adds to them."""
        evaluator = self.evaluate
        counters = evaluator.counters
        round = Round(
            shop=evaluator.shop,
            edges=self.edges,
            seed=evaluator.seed,
            island=evaluator.island,
            iteration=counters.iterations,
            spent=spent,
            current=schedules,
            pbests=self.pbests,
            memory={},
            evaluate=evaluator,
            recorded=self.recorded,
        )
        feedback = {"scores": Message(schedules.scores)}
        for name, mode in evaluator.algorithm.modes.items():
            round.memory = self.memory[name]
            if (message := mode.send(round)) is not None:
                feedback[name] = message
        round.remember()
        swarms = len(self.edges) - 1
        counters.messages += 2 * swarms
        counters.message_bytes += schedules.lists.nbytes + payload_bytes(feedback, swarms)
        return feedback

    def emigrate(self, rows: Array) -> Migrants:
        """Copies of these linked sets' pBests."""
        positions = np.array(self._settle()["pbest"].by_operation)
        return Migrants(self.evaluate.island, positions[rows], self.pbests.take(rows))

    def immigrate(self, rows: Array, positions: Array, schedules: Batch) -> None:
        """These linked sets start afresh, at rest, from the given ones."""
        state: dict[str, Any] = {
            subject: Message(*(None if array is None else array.copy() for array in message))
            for subject, message in self._settle().items()
        }
        state["position"].by_operation[rows] = state["pbest"].by_operation[rows] = positions
        state["velocity"].by_operation[rows] = 0
        state["pbest"].to_all[rows] = schedules.scores
        self.swarms.load(state)
        self.pbests.put(rows, schedules, ...)

    def save(self) -> dict[str, Any]:
        """The whole island, as nested dicts of arrays and plain values."""
        return {
            "swarms": {subject: message._asdict() for subject, message in self._settle().items()},
            "pbests": self.pbests.take(np.arange(len(self.pbests.scores)))._asdict(),
            "memory": {name: _copied(arrays) for name, arrays in self.memory.items()},
            "counters": dict(vars(self.evaluate.counters)),
        }

    def load(self, state: dict[str, Any]) -> None:
        self.swarms.load({subject: Message(**parts) for subject, parts in state["swarms"].items()})
        self.pbests = Batch(**_copied(state["pbests"]))
        self.memory = {name: _copied(state["memory"].get(name, {})) for name in self.memory}
        self.evaluate.counters = Counters(**state["counters"])

    def _settle(self) -> Post:
        """Deliver the last feedback early, and fetch the swarms' state."""
        state = self.swarms.save(self.feedback)
        self.feedback = {}
        return state


def _copied(arrays: dict[str, Any]) -> dict[str, Any]:
    return {name: np.array(array, order="C") for name, array in arrays.items()}
