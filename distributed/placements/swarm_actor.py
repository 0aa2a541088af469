"""A machine's swarm as a Ray actor, and all of an island's as its coordinator sees them.

A swarm calls its coordinator, and the call returns with the next feedback. The other way round it
would sit idle between rounds, and Ray wakes an idle actor a hundred times a second: twenty of
them cost the tabu search a tenth of a core.
"""

import time
from collections.abc import Sequence
from queue import Empty, SimpleQueue
from threading import Thread
from typing import Any, NoReturn

import ray

from swarmshop.distributed.cluster.countdown import Countdown
from swarmshop.distributed.compiling.kernels import warm_up
from swarmshop.distributed.placements.recovery import LostError
from swarmshop.distributed.placements.shell import Shell
from swarmshop.distributed.placements.wire import pack, unpack
from swarmshop.solver.arrays import Indices
from swarmshop.solver.islands.warmup import for_swarms
from swarmshop.solver.messages import Envelope, Message, Post, addressed_to, part, whole
from swarmshop.solver.swarms.algorithm import Algorithm
from swarmshop.solver.swarms.swarm import Swarms

Request = tuple[str, bytes]  # the name of a SwarmActor's method, and its argument


class SwarmActor(Shell):
    def build(
        self, algorithm: Algorithm, seed: int, island: int, edges: Indices, which: range
    ) -> None:
        warm_up(for_swarms(algorithm))
        self.swarms = Swarms(algorithm, seed, island, edges, which)

    def serve(self, coordinator: Any, index: int, patience: float) -> NoReturn:
        """Do as the coordinator asks, until this actor is killed."""
        exchange, reply, self._busy = coordinator.exchange, b"", False
        Thread(target=self._reassure, args=(coordinator, index, patience), daemon=True).start()
        while True:
            method, packed = ray.get(exchange.remote(index, reply))
            self._busy = True
            reply = getattr(self, method)(packed)
            self._busy = False

    def step(self, feedback: bytes) -> bytes:
        lists, outbox = self.swarms.step(*unpack(feedback))
        return pack({"lists": Message(by_operation=lists)}, outbox)

    def save(self, feedback: bytes) -> bytes:
        return pack(self.swarms.save(unpack(feedback)[0]))

    def load(self, state: bytes) -> bytes:
        self.swarms.load(unpack(state)[0])
        return b""

    def _reassure(self, coordinator: Any, index: int, patience: float) -> None:
        """Show that a long step is no freeze."""
        while True:
            time.sleep(patience / 4)
            if self._busy:
                coordinator.hear.remote(index)


class RemoteSwarms:
    """One exchange with each actor a round: the feedback goes out, and priority lists come in."""

    def __init__(self, groups: Sequence[range], edges: Indices, patience: float) -> None:
        self._parts = [
            (slice(g.start, g.stop), slice(int(edges[g.start]), int(edges[g.stop]))) for g in groups
        ]
        self._patience = patience
        self._requests: list[SimpleQueue[Request]] = [SimpleQueue() for _ in groups]
        self._replies: list[SimpleQueue[bytes | None]] = [SimpleQueue() for _ in groups]
        self._arrived = [False] * len(groups)

    def exchange(self, index: int, reply: bytes) -> Request:
        """Take an actor's reply to the last request, and wait for the next."""
        if self._arrived[index]:
            self._replies[index].put(reply)
        self._arrived[index] = True
        return self._requests[index].get()

    def hear(self, index: int) -> None:
        """This actor is still at work."""
        self._replies[index].put(None)

    def step(self, feedback: Post, inbox: Sequence[Envelope]) -> tuple[Indices, list[Envelope]]:
        replies = [unpack(reply) for reply in self._ask("step", feedback, inbox)]
        lists = whole([post for post, _ in replies])["lists"].by_operation
        assert lists is not None
        return lists, [letter for _, outbox in replies for letter in outbox]

    def save(self, feedback: Post) -> Post:
        return whole([unpack(reply)[0] for reply in self._ask("save", feedback)])

    def load(self, state: Post) -> None:
        self._ask("load", state)

    def _ask(self, method: str, post: Post, inbox: Sequence[Envelope] = ()) -> list[bytes]:
        if not inbox and all(m.by_swarm is None and m.by_operation is None for m in post.values()):
            packets = [pack(post)] * len(self._parts)
        else:
            packets = [
                pack(part(post, swarms, columns), addressed_to(swarms, inbox))
                for swarms, columns in self._parts
            ]
        for requests, packet in zip(self._requests, packets, strict=True):
            requests.put((method, packet))
        return [self._reply(index) for index in range(len(packets))]

    def _reply(self, index: int) -> bytes:
        countdown = Countdown(self._patience)
        while not countdown.is_over():
            try:
                reply = self._replies[index].get(timeout=countdown.step)
            except Empty:
                continue
            if reply is not None:
                return reply
            countdown = Countdown(self._patience)  # the actor is still at work
        swarm = self._parts[index][0].start
        raise LostError(f"the actor of swarm {swarm} does not answer")
