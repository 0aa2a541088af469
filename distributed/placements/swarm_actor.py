"""A machine's swarm as a Ray actor, and all of an island's as its coordinator sees them."""

import os
from collections.abc import Sequence
from typing import Any

import numpy as np
import ray

from swarmshop.distributed.placements.wire import pack, unpack
from swarmshop.solver.arrays import Indices
from swarmshop.solver.islands.warmup import warm_up_swarms
from swarmshop.solver.messages import Post, part, whole
from swarmshop.solver.swarms.algorithm import Algorithm
from swarmshop.solver.swarms.swarm import Swarms


class SwarmActor:
    def __init__(
        self, algorithm: Algorithm, seed: int, island: int, edges: Indices, which: range
    ) -> None:
        warm_up_swarms()
        self.swarms = Swarms(algorithm, seed, island, edges, which)

    def pid(self) -> int:
        return os.getpid()

    def step(self, feedback: bytes) -> bytes:
        return self.swarms.step(unpack(feedback)).tobytes()

    def save(self, feedback: bytes) -> bytes:
        return pack(self.swarms.save(unpack(feedback)))

    def load(self, state: bytes) -> None:
        self.swarms.load(unpack(state))


class RemoteSwarms:
    """One call to each actor a round: the feedback goes in, the next priority lists come out."""

    def __init__(self, actors: Sequence[Any], groups: Sequence[range], edges: Indices) -> None:
        # Ray would build a method's stub anew at every call.
        self._steps, self._saves, self._loads = (
            [getattr(actor, name) for actor in actors] for name in ("step", "save", "load")
        )
        self._parts = [
            (slice(g.start, g.stop), slice(int(edges[g.start]), int(edges[g.stop]))) for g in groups
        ]

    def step(self, feedback: Post) -> Indices:
        replies = self._call(self._steps, feedback)
        lists = [
            np.frombuffer(reply, np.uint32).reshape(-1, columns.stop - columns.start)
            for reply, (_, columns) in zip(replies, self._parts, strict=True)
        ]
        return np.concatenate(lists, axis=1)

    def save(self, feedback: Post) -> Post:
        return whole([unpack(reply) for reply in self._call(self._saves, feedback)])

    def load(self, state: Post) -> None:
        self._call(self._loads, state)

    def _call(self, methods: Sequence[Any], post: Post) -> list[Any]:
        if all(m.by_swarm is None and m.by_operation is None for m in post.values()):
            letters = [pack(post)] * len(methods)
        else:
            letters = [pack(part(post, *where)) for where in self._parts]
        calls = zip(methods, letters, strict=True)
        return ray.get([method.remote(letter) for method, letter in calls])
