"""What becomes of an island's messages on their way: who gets them, when, and whether at all."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from swarmshop.solver.compiled.chance import stream
from swarmshop.solver.messages import Envelope, Message
from swarmshop.solver.swarms.batch import Batch
from swarmshop.solver.swarms.neighbours import All, Neighbours
from swarmshop.solver.swarms.round import Change, Round

_LOSSES = 3  # the purpose of their random stream


@dataclass(frozen=True)
class Network:
    neighbours: Neighbours = field(default_factory=All)
    delay: int = 0  # rounds
    loss: float = 0.0


class Broadcast(NamedTuple):
    """A mode's message from the coordinator, and what it does to the coordinator's copy."""

    message: Message
    change: Change


class Traffic:
    """The messages in flight. They wait at the coordinator, so the placement cannot matter."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self.broadcasts: dict[tuple[str, int], Broadcast] = {}  # by mode and round of arrival
        self.letters: list[Envelope] = []
        self._random: np.random.Generator | None = None

    def begin(self, round: Round) -> None:
        if self.network.loss:
            self._random = stream(round.seed, round.island, round.iteration, 0, _LOSSES)

    def relay(self, mode: str, iteration: int, sent: Broadcast | None) -> Broadcast | None:
        """Take what a mode has sent in this round, and give what arrives from it."""
        if sent is not None and self._is_lost():
            sent = None
        if not self.network.delay:
            return sent
        if sent is not None and not sent.change.is_urgent:
            self.broadcasts[mode, iteration + self.network.delay] = _loaded(_saved(sent))
        return self.broadcasts.pop((mode, iteration), None)

    def post(self, letter: Envelope, listeners: Iterable[int]) -> None:
        reached = [listener for listener in listeners if not self._is_lost()]
        if reached:
            self.letters.append(letter._replace(listeners=reached))

    def collect(self, iteration: int) -> list[Envelope]:
        """The letters that the swarms get in this round. With no delay, those of the last."""
        sent = iteration - 1 - self.network.delay
        due = [letter for letter in self.letters if letter.iteration <= sent]
        del self.letters[: len(due)]
        return due

    def save(self) -> dict[str, Any]:
        return {
            "broadcasts": [[*key, _saved(each)] for key, each in self.broadcasts.items()],
            "letters": [list(letter) for letter in self.letters],
        }

    def load(self, state: dict[str, Any]) -> None:
        broadcasts = state.get("broadcasts", [])
        self.broadcasts = {(mode, due): _loaded(each) for mode, due, each in broadcasts}
        self.letters = [Envelope(*letter) for letter in state.get("letters", [])]

    def _is_lost(self) -> bool:
        return self._random is not None and self._random.random() < self.network.loss


def _saved(broadcast: Broadcast) -> list[Any]:
    """A list of arrays. An urgent change is never in flight."""
    change = broadcast.change
    return [*broadcast.message, change.forgotten, *(change.rewritten or ())]


def _loaded(saved: list[Any]) -> Broadcast:
    """It shares no array with what it was saved from."""
    arrays: list[Any] = [None if array is None else np.array(array) for array in saved]
    to_all, by_swarm, by_operation, forgotten, *sets = arrays
    change = Change(forgotten=forgotten, rewritten=Batch(*sets) if sets else None)
    return Broadcast(Message(to_all, by_swarm, by_operation), change)
