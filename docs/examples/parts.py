"""A local search, a decoder, a policy of migration, a topology and a rival algorithm."""

import numpy as np


def by_priority(shop, priority):
    """Of the columns whose predecessors are placed, the one of the least priority goes next."""
    waiting = np.bincount(shop.arcs[:, 1], minlength=shop.operation.max() + 1)
    order = []
    for _ in waiting:
        ready = np.flatnonzero(waiting[shop.operation] == 0)
        order.append(ready[priority[ready].argmin()])
        operation = shop.operation[order[-1]]
        waiting[operation] = -1
        waiting[shop.arcs[shop.arcs[:, 0] == operation, 1]] -= 1
    return np.array(order)


def shaken(shop, order, random):
    """The order with one operation of a critical path brought forward."""
    priority = np.full(len(shop.operation), np.inf)
    priority[order] = np.arange(len(order))
    column = random.choice(shop.schedules(order).critical_path(0))
    priority[column] -= random.uniform(1, len(order) / 4 + 1)
    return by_priority(shop, priority)


class Descent:
    def __init__(self, tries=5):
        self.tries = tries

    def improve(self, order, search):
        for _ in range(self.tries):
            if search.is_over:
                break
            other = shaken(search.shop, order, search.random)
            before, after = search.shop.schedules([order, other]).fitness
            order = other if after <= before else order
        return order


class ByRank:
    def decode(self, lists, shop):
        return by_priority(shop, lists)


class Tournament:
    def select(self, residents, count, random):
        drawn = random.permutation(len(residents.fitness))[: 2 * count]
        return drawn[residents.fitness[drawn].argsort()[:count]]

    def replace(self, residents, newcomers, random):
        return [(residents.fitness.argmax(), newcomers.fitness.argmin())]


class ToTheWorst:
    def destinations(self, island, count, random, costs):
        return [costs.argmax()]


class Walk:
    def solve(self, search):
        order = by_priority(search.shop, search.random.random(len(search.shop.operation)))
        (fitness,) = search.evaluate(order).fitness
        while not search.is_over:
            other = shaken(search.shop, order, search.random)
            (its_fitness,) = search.evaluate(other).fitness
            search.record("gain", fitness - its_fitness)
            if its_fitness <= fitness:
                order, fitness = other, its_fitness
