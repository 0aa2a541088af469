"""The machine swarms: particles, their pBests and the gBest. They never see a schedule."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any, Protocol

import numpy as np

from swarmshop.solver.arrays import Flags, Floats, Indices, Ints
from swarmshop.solver.compiled.scores import costs_of, fitness_of, makespans_of, unscored
from swarmshop.solver.compiled.shop import NEVER
from swarmshop.solver.messages import Array, Envelope, Message, Post
from swarmshop.solver.swarms.draws import Draws
from swarmshop.solver.swarms.letters import Letter, Swarm, Talker
from swarmshop.solver.swarms.particles import kick
from swarmshop.solver.swarms.positions import priority_lists
from swarmshop.solver.swarms.view import ShopView

# With a mode's name, an empty message: the coordinator updated the pBests as that mode wrote.
REMEMBER_BEFORE = "remember before "


class Behaviour(Protocol):
    """What swarms need of an `Algorithm`, whose moves and modes are in turn written for swarms."""

    @property
    def particles(self) -> int: ...
    @property
    def score_width(self) -> int: ...
    @property
    def owners(self) -> Indices | None: ...
    @property
    def move(self) -> Any: ...
    @property
    def modes(self) -> Mapping[str, Any]: ...
    @property
    def talkers(self) -> Mapping[str, Talker]: ...
    @property
    def view(self) -> ShopView | None: ...


class SwarmGroup(Protocol):
    """All swarms of an island as its coordinator sees them, wherever they live."""

    def step(self, feedback: Post, inbox: Sequence[Envelope]) -> tuple[Indices, list[Envelope]]:
        """Learn, move, and return the priority lists and the letters, in the senders' order."""

    def save(self, feedback: Post) -> Post:
        """Learn from the feedback, and return the whole state."""

    def load(self, state: Post) -> None: ...


class Swarms:
    """One machine's swarm, or several side by side; either way each keeps to its own columns.

    Row p of every swarm belongs to linked set p. Rows start out independent and random, so this
    is the paper's random linking.
    """

    def __init__(
        self, algorithm: Behaviour, seed: int, island: int, edges: Indices, which: range
    ) -> None:
        self._algorithm = algorithm
        self._seed = seed
        self._island = island
        self._which = which
        self._columns = [slice(*pair) for pair in pairwise(edges.tolist())]  # of all swarms
        self.edges = edges[which.start : which.stop + 1] - edges[which.start]
        self.widths: Ints = np.diff(self.edges).astype(np.int64)
        self.draws = Draws(seed, island, which, self.widths, algorithm.particles)
        self.iteration = 0
        self.position = self.draws.per_dimension()  # [particles, columns]
        self.velocity = np.zeros_like(self.position)
        self.pbest = self.position.copy()
        self.scores = unscored(algorithm.particles, algorithm.score_width)  # of the positions
        self.pbest_scores = self.scores.copy()
        columns = slice(edges[which.start], edges[which.stop])
        self.owners = None if algorithm.owners is None else _own(algorithm.owners[columns])
        self.constants: dict[str, Floats] = {}  # [swarms] set by a mode for the next move
        self.loose: Flags | None = None  # [particles, columns] where that move ends with a kick
        self._remembered = True

    makespans = property(lambda self: makespans_of(self.scores))
    costs = property(lambda self: costs_of(self.scores))
    pbest_makespans = property(lambda self: makespans_of(self.pbest_scores))
    pbest_costs = property(lambda self: costs_of(self.pbest_scores))

    @property
    def leader(self) -> int:
        """The row whose pBest is the gBest."""
        return int(fitness_of(self.pbest_scores).argmin())

    def step(
        self, feedback: Post, inbox: Sequence[Envelope] = ()
    ) -> tuple[Indices, list[Envelope]]:
        self._learn(feedback)
        if self.iteration > 0:
            self.draws.begin(self.iteration)
            self._algorithm.move.move(self)
            if self.loose is not None:
                kick(self.position, self.loose, self.edges, self.draws.private(sets=2))
        self.iteration += 1
        self.constants = {}
        self.loose = None
        self.draws.shared_key = None
        outbox = self._talk(inbox) if self._algorithm.talkers else []
        return priority_lists(self.position, self.edges, self.owners is not None), outbox

    def constant(self, name: str, default: float) -> Floats | float:
        """A move's constant: [columns] if a mode gave each swarm its own, or the default."""
        return np.repeat(self.constants[name], self.widths) if name in self.constants else default

    def loosen(self, dimensions: Flags) -> None:
        """After the next move, one of these dimensions jumps past another of the same swarm."""
        loose = np.broadcast_to(dimensions, self.position.shape)
        self.loose = _own(loose if self.loose is None else loose | self.loose)

    def remember(self, keep: Ints | None = None) -> None:
        """Update the pBests, once a round: to rows `keep` of (pBests, positions), or if better."""
        if self._remembered:
            return
        self._remembered = True
        if keep is not None:
            self.pbest = np.concatenate([self.pbest, self.position])[keep]
            self.pbest_scores = np.concatenate([self.pbest_scores, self.scores])[keep]
            return
        for row in (fitness_of(self.scores) < fitness_of(self.pbest_scores)).nonzero()[0]:
            self.pbest[row] = self.position[row]
            self.pbest_scores[row] = self.scores[row]

    def forget(self, rows: Ints) -> None:
        """These pBests lose their fitness, so that any position replaces them."""
        self.pbest_scores[rows] = NEVER

    def save(self, feedback: Post) -> Post:
        self._learn(feedback)
        key = self.draws.shared_key
        return {
            "iteration": Message(np.array(self.iteration)),
            "shared_key": Message(None if key is None else np.array(key)),
            "loose": Message(by_operation=self.loose),
            "position": Message(by_operation=self.position.copy()),
            "velocity": Message(by_operation=self.velocity.copy()),
            "pbest": Message(self.pbest_scores.copy(), by_operation=self.pbest.copy()),
            **{
                f"constant {name}": Message(by_swarm=c.copy()) for name, c in self.constants.items()
            },
        }

    def load(self, state: Post) -> None:
        key = state["shared_key"].to_all
        self.iteration = int(np.array(state["iteration"].to_all))
        self.draws.shared_key = None if key is None else int(key)
        loose = state["loose"].by_operation
        self.loose = None if loose is None else _own(loose)
        self.position = _own(state["position"].by_operation)
        self.velocity = _own(state["velocity"].by_operation)
        self.pbest = _own(state["pbest"].by_operation)
        self.pbest_scores = _own(state["pbest"].to_all)
        self.constants = {
            subject.removeprefix("constant "): _own(message.by_swarm)
            for subject, message in state.items()
            if subject.startswith("constant ")
        }

    def _learn(self, feedback: Mapping[str, Message]) -> None:
        if not feedback:
            return
        self.scores = _own(feedback["scores"].to_all)
        self._remembered = False
        for name, mode in self._algorithm.modes.items():
            if REMEMBER_BEFORE + name in feedback:
                self.remember()
            if name in feedback:
                mode.receive(self, feedback[name])
        self.remember()

    def _talk(self, inbox: Sequence[Envelope]) -> list[Envelope]:
        heard: dict[tuple[str, int], list[Letter]] = {}
        for name, sender, iteration, listeners, values in inbox:
            values.flags.writeable = False  # All its listeners in this process share it.
            letter = Letter(sender, self._columns[sender], self.iteration - iteration, values)
            for listener in listeners:
                heard.setdefault((name, listener), []).append(letter)
        outbox = []
        for swarm in self._one_by_one():
            for name, talker in self._algorithm.talkers.items():
                if letters := heard.get((name, swarm.number)):
                    talker.hear(swarm, letters)
                if (told := talker.tell(swarm)) is not None:
                    outbox.append(Envelope(name, swarm.number, self.iteration, [], _own(told)))
        return outbox

    def _one_by_one(self) -> Iterator[Swarm]:
        assert self._algorithm.view is not None
        costs = self.pbest_costs.copy()
        costs.flags.writeable = False
        leader = self.leader
        for number, (first, stop) in zip(self._which, pairwise(self.edges.tolist()), strict=True):
            yield Swarm(
                number=number,
                columns=self._columns[number],
                shop=self._algorithm.view,
                iteration=self.iteration,
                position=self.position[:, first:stop],
                velocity=self.velocity[:, first:stop],
                pbest=self.pbest[:, first:stop],
                pbest_costs=costs,
                leader=leader,
                _seed=self._seed,
                _island=self._island,
            )


def _own(array: Array | None) -> Array:
    """A writable, contiguous copy, as the kernels are compiled for."""
    return np.array(array, order="C")
