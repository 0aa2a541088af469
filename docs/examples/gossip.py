"""A communication mode and a topology, outside the package."""

from dataclasses import dataclass

import numpy as np

from swarmshop.solver.messages import Message


@dataclass
class Gossip:
    """Pull the round's worst linked set toward the best one, in every swarm."""

    pull: float = 0.5

    def send(self, round):  # at the coordinator
        makespans = round.current.makespans
        return Message(to_all=np.array([makespans.argmin(), makespans.argmax()]))

    def receive(self, swarms, message):  # at each swarm
        best, worst = message.to_all
        swarms.velocity[worst] += self.pull * (swarms.position[best] - swarms.position[worst])


class Star:
    """Island 0 exchanges migrants with all the others."""

    def destinations(self, island, count, random):
        return list(range(1, count)) if island == 0 else [0]
