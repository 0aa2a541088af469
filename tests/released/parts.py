"""Plug-ins with every name of docs/extending.md in each release. Add, and never adapt them."""

import numpy as np

from swarmshop.solver.messages import Message


class Probe:
    def __init__(self, pull):
        self.pull = pull

    def send(self, round):
        for sets in (round.current, round.pbests):
            assert sets.makespans.shape == (4,)
            assert sets.lists.shape == (4, 100)
        assert round.swarms == 10
        assert list(round.edges[:10]) == list(range(0, 100, 10))
        assert round.island in (0, 1)
        assert 0 <= round.spent <= 1
        if round.iteration > 1:
            assert round.memory["seen"][0] == round.iteration - 1
        round.memory["seen"] = np.array([round.iteration])
        again = round.evaluate(round.current.lists[[round.leader]])
        assert again.lists.shape == (1, 100)
        assert 930 <= again.makespans[0] <= 5109  # ft10's optimum, and all of its work
        if round.iteration == 2:
            return None
        return Message(
            to_all=np.array([round.leader, round.random.integers(4)]),
            by_swarm=np.arange(round.swarms),
            by_operation=np.arange(100) // 10,
        )

    def receive(self, swarms, message):
        assert np.array_equal(np.repeat(message.by_swarm, swarms.widths), message.by_operation)
        leader, other = message.to_all
        swarms.velocity[other] += self.pull * (swarms.pbest[leader] - swarms.position[other])


class Wander:
    def move(self, swarms):
        shape, draws = (4, sum(swarms.widths)), swarms.draws
        parts = [swarms.position, swarms.velocity, swarms.pbest, draws.guides(swarms.pbest)]
        parts += [draws.per_dimension(), draws.per_particle()]
        assert all(part.shape == shape for part in parts)
        assert (swarms.pbest_makespans <= swarms.makespans).all()
        assert swarms.pbest_makespans[swarms.leader] == swarms.pbest_makespans.min() >= 930
        assert swarms.iteration >= 0
        swarms.velocity = 0.5 * swarms.velocity + parts[5] * (parts[3] - swarms.position)
        swarms.position = swarms.position + swarms.velocity + 0.1 * (parts[4] - 0.5)


class Anyone:
    def destinations(self, island, count, random):
        return [(island + 1 + int(random.integers(count - 1))) % count]


class Breaks:
    def move(self, swarms):
        raise ValueError("on purpose")


# The shop of the next two has six jobs, each for a saw, then one of two lathes, and then a mill.
FIRST_LATHE = slice(6, 12)
SECOND_LATHE = slice(12, 18)
UNCLAIMED = 2**31


class FirstLathe:
    def move(self, swarms):
        assert list(swarms.widths) == [6, 6, 6, 6]
        assert swarms.costs.shape == swarms.pbest_costs.shape == (4,)
        assert (swarms.pbest_costs <= swarms.costs).all()
        assert swarms.pbest_costs[swarms.leader] == swarms.pbest_costs.min()
        swarms.position = swarms.draws.per_dimension()
        swarms.position[:, FIRST_LATHE] = 0.5
        swarms.position[:, SECOND_LATHE] = 0.49


class Costs:
    def __init__(self, objective):
        self.objective = objective

    def check(self, makespans, costs):
        assert np.issubdtype(costs.dtype, np.integer)
        assert (costs == makespans if self.objective == "makespan" else costs > makespans).all()

    def send(self, round):
        again = round.evaluate(round.current.lists[[0]])
        assert list(again.costs) == [round.current.costs[0]]
        for sets in (round.current, again):
            self.check(sets.makespans, sets.costs)
        if round.iteration > 1:
            self.check(round.pbests.makespans, round.pbests.costs)
            for lists in round.current.lists:
                assert sorted(lists[FIRST_LATHE]) == list(range(6))
                assert sorted(lists[SECOND_LATHE]) == list(range(UNCLAIMED, UNCLAIMED + 6))
        return Message(to_all=round.current.costs.copy())

    def receive(self, swarms, message):
        assert np.array_equal(swarms.costs, message.to_all)
        self.check(swarms.makespans, swarms.costs)
