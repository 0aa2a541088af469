"""Which swarms hear which."""

from collections.abc import Iterable
from typing import Protocol, runtime_checkable

import numpy as np

from swarmshop.solver.swarms.round import Round


@runtime_checkable
class Neighbours(Protocol):
    def listeners(self, swarm: int, round: Round) -> Iterable[int]:
        """The swarms that get this one's letters in this round. It never gets its own."""


class All:
    def listeners(self, swarm: int, round: Round) -> Iterable[int]:
        return range(round.swarms)


class Ring:
    def listeners(self, swarm: int, round: Round) -> Iterable[int]:
        return [(swarm - 1) % round.swarms, (swarm + 1) % round.swarms]


class Routes:
    """The machines that some job may visit just before or just after this one."""

    def listeners(self, swarm: int, round: Round) -> Iterable[int]:
        if str(swarm) not in round.memory:
            shop = round.shop
            own = shop.operation[round.edges[swarm] : round.edges[swarm + 1]]
            adjacent = shop.arcs[:, ::-1][np.isin(shop.arcs, own)]
            is_near = np.logical_or.reduceat(np.isin(shop.operation, adjacent), round.edges[:-1])
            round.memory[str(swarm)] = np.flatnonzero(is_near)
        near: list[int] = round.memory[str(swarm)].tolist()
        return near


NEIGHBOURS: dict[str, Neighbours] = {"all": All(), "ring": Ring(), "routes": Routes()}
