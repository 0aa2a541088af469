"""The coordinator of one island: it gathers priority lists, decodes them, and tells the swarms."""

from itertools import groupby
from typing import Any

import numpy as np

from swarmshop.solver.compiled.scores import unscored
from swarmshop.solver.messages import Array, Envelope, Message, Post, payload_bytes
from swarmshop.solver.swarms.batch import Batch, Migrants
from swarmshop.solver.swarms.evaluator import Counters, Evaluator
from swarmshop.solver.swarms.modes import Mode
from swarmshop.solver.swarms.network import Broadcast, Traffic
from swarmshop.solver.swarms.recording import Entry
from swarmshop.solver.swarms.round import NO_CHANGE, Round
from swarmshop.solver.swarms.swarm import REMEMBER_BEFORE, SwarmGroup
from swarmshop.solver.swarms.view import ShopView

_NEIGHBOURS = "communication.neighbours"  # the name of their memory


class Coordinator:
    def __init__(self, swarms: SwarmGroup, evaluate: Evaluator) -> None:
        self.swarms = swarms
        self.evaluate = evaluate
        shop = evaluate.shop
        algorithm = evaluate.algorithm
        self.edges = algorithm.edges(shop)
        self.view = ShopView(shop)
        self.traffic = Traffic(algorithm.network)
        self.feedback: Post = {}
        orders = np.tile(shop.alternative_start[shop.topological], (algorithm.particles, 1))
        lists = np.zeros((algorithm.particles, len(shop.owner)), np.uint32)
        self.pbests = Batch(lists, orders, unscored(algorithm.particles, algorithm.score_width))
        self.memory: dict[str, dict[str, Array]] = {
            name: {} for name in [*algorithm.modes, _NEIGHBOURS]
        }
        self.recorded: list[Entry] = []  # by the modes, in this epoch

    def run_round(self, spent: float, given: Batch | None = None) -> Batch:
        """One iteration of Yen and Ivers' method."""
        self.evaluate.begin_round(spent)
        inbox = self.traffic.collect(self.evaluate.counters.iterations)
        priorities, outbox = self.swarms.step(self.feedback, inbox)
        schedules = self.evaluate(priorities, given)
        self.feedback = self.communicate(schedules, outbox, spent)
        return schedules

    def communicate(self, schedules: Batch, outbox: list[Envelope], spent: float) -> Post:
        """The fitness, and whatever each mode adds to it. The swarms' letters are sent on."""
        evaluator = self.evaluate
        counters = evaluator.counters
        round = Round(
            shop=self.view,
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
        counters.messages += 2 * round.swarms
        counters.message_bytes += schedules.lists.nbytes + payload_bytes(feedback, round.swarms)
        self.traffic.begin(round)
        for name, mode in evaluator.algorithm.modes.items():
            feedback |= self._broadcast(name, mode, round)
        round.remember()
        if outbox:
            self._forward(outbox, round)
        return feedback

    def _broadcast(self, name: str, mode: Mode, round: Round) -> Post:
        """What the swarms get from this mode in this round. The copy of their pBests follows it."""
        round.memory = self.memory[name]
        round.change = NO_CHANGE
        was_remembered = round.is_remembered
        sent = None
        if (message := mode.send(round)) is not None:
            sent = Broadcast(message, round.change)
            self._count(name, payload_bytes({name: message}, round.swarms))
        self.memory[name] = round.memory  # The mode may have put another dict in its place.
        post = {} if round.is_remembered == was_remembered else {REMEMBER_BEFORE + name: Message()}
        if arrived := self.traffic.relay(name, round.iteration, sent):
            round.follow(arrived.change)
            post[name] = arrived.message
        return post

    def _forward(self, outbox: list[Envelope], round: Round) -> None:
        """A letter counts once on its way up, and once for each listener."""
        round.memory = self.memory[_NEIGHBOURS]
        neighbours = self.traffic.network.neighbours
        for sender, letters in groupby(outbox, key=lambda letter: letter.sender):
            listeners = sorted(set(neighbours.listeners(sender, round)) - {sender})
            for letter in letters:
                self._count(letter.mode, letter.values.nbytes * (1 + len(listeners)))
                self.traffic.post(letter, listeners)

    def _count(self, mode: str, size: int) -> None:
        """Reports and snapshots share the dict of the counters that they were copied from."""
        counters = self.evaluate.counters
        counters.message_bytes += size
        counters.mode_bytes = counters.mode_bytes | {mode: counters.mode_bytes.get(mode, 0) + size}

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
            "in_flight": self.traffic.save(),
        }

    def load(self, state: dict[str, Any]) -> None:
        self.swarms.load({subject: Message(**parts) for subject, parts in state["swarms"].items()})
        self.pbests = Batch(**_copied(state["pbests"]))
        self.memory = {name: _copied(state["memory"].get(name, {})) for name in self.memory}
        self.evaluate.counters = Counters(**state["counters"])
        self.traffic.load(state.get("in_flight", {}))

    def _settle(self) -> Post:
        """Deliver the last feedback early, and fetch the swarms' state."""
        state = self.swarms.save(self.feedback)
        self.feedback = {}
        return state


def _copied(arrays: dict[str, Any]) -> dict[str, Any]:
    return {name: np.array(array, order="C") for name, array in arrays.items()}
