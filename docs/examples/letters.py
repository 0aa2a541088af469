"""A variant of `write_back`, a mode in which swarms write letters, and a network for them."""

import numpy as np

from swarmshop.solver.messages import Message


class WriteLatest:
    """Positions become the latest times that keep the makespan."""

    acts_before = "diversity"

    def send(self, round):
        schedules = round.schedules(round.current)
        times = (schedules.starts + schedules.ends) / 2 + schedules.slack
        positions = 1 - times / schedules.ends.max(axis=1, keepdims=True)
        if round.shop.has_choices:
            positions += np.where(schedules.chosen, 1, -1)
        round.rewrite(positions)
        return Message(by_operation=positions)

    def receive(self, swarms, message):
        swarms.position = message.by_operation


class Favourite:
    """A swarm names the job that its gBest takes first, and its listeners favour that job."""

    def tell(self, swarm):
        return swarm.shop.job[swarm.columns][swarm.pbest[swarm.leader].argmax()]

    def hear(self, swarm, letters):
        jobs = [letter.values for letter in letters]
        swarm.position += 0.02 * np.isin(swarm.shop.job[swarm.columns], jobs)


class AnyOne:
    """One listener, drawn anew in each round."""

    def listeners(self, swarm, round):
        return [round.random.integers(round.swarms)]
