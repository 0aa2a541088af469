"""Arithmetic on particles. Arrays are [particles, columns]; `edges` is where each swarm begins."""

import numpy as np
from numpy import uint32 as index

from swarmshop.solver.arrays import Flags, Floats, Indices, Ints
from swarmshop.solver.compiled.jit import kernel, step

_SHORT = 64  # up to this length, comparing all pairs is quicker than sorting


@kernel
def greatest_value_first(position: Floats, edges: Indices) -> Indices:
    """The GVP rule: within each swarm, rank 0 for a particle's greatest value, and so on."""
    ranks = np.zeros(position.shape, np.uint32)
    left = np.zeros(position.shape, np.uint32)  # how many of a short swarm's values follow
    longest = 0
    for swarm in range(len(edges) - 1):
        first, stop = np.int64(edges[swarm]), np.int64(edges[swarm + 1])
        for row in range(len(position)):
            if stop - first <= _SHORT:
                longest = max(longest, int(stop - first))
                for column in range(first, stop):
                    left[row, index(column)] = stop - 1 - column
            else:
                for rank, place in enumerate(
                    np.argsort(-position[row, first:stop], kind="mergesort")
                ):
                    ranks[row, first + place] = rank
    for shift in range(1, longest):
        compare(position.ravel(), left.ravel(), ranks.ravel(), shift)
    return ranks


@step
def compare(values: Floats, left: Indices, ranks: Indices, shift: int) -> None:
    """Each value meets the one `shift` further on, in loops long enough for vector instructions."""
    later = values[shift:]
    later_ranks = ranks[shift:]
    for one in range(len(later)):
        ranks[one] += (left[one] >= shift) & (later[one] > values[one])
    for one in range(len(later)):
        later_ranks[one] += (left[one] >= shift) & (not later[one] > values[one])


@kernel
def fly(
    position: Floats,
    velocity: Floats,
    pbest: Floats,
    leader: int,
    chance: Floats,
    constants: Floats,
) -> None:
    """The PSO equations. `chance` is r1 above r2; `constants` is [4, columns]."""
    inertia, cognitive, social, limit = constants[0], constants[1], constants[2], constants[3]
    gbest = pbest[leader]
    for row in range(len(position)):
        x = position[row]
        v = velocity[row]
        own = pbest[row]
        r1, r2 = chance[row], chance[len(position) + row]
        for c in range(len(x)):
            pull = cognitive[c] * r1[c] * (own[c] - x[c]) + social[c] * r2[c] * (gbest[c] - x[c])
            v[c] = min(max(inertia[c] * v[c] + pull, -limit[c]), limit[c])
            x[c] += v[c]


@kernel
def kick(position: Floats, loose: Flags, edges: Indices, chance: Floats) -> None:
    """Where a particle has loose dimensions, one jumps just past another. `chance` is two sets."""
    columns = np.empty(position.shape[1], np.int64)
    for row in range(len(position)):
        for swarm in range(len(edges) - 1):
            first = edges[swarm]
            count = 0
            for column in range(first, edges[swarm + 1]):
                columns[count] = column
                count += loose[row, column]
            if count > 1:
                one = int(chance[row, first] * count)
                other = (one + 1 + int(chance[len(position) + row, first] * (count - 1))) % count
                goal = position[row, columns[other]]
                position[row, columns[one]] = goal + 0.01 * (goal - position[row, columns[one]])


@kernel
def distances(ranks: Indices) -> Ints:
    """[rows, rows] Spearman's footrule between machine sequences: how far operations moved."""
    apart = np.zeros((len(ranks), len(ranks)), np.int64)
    for one in range(len(ranks)):
        for other in range(one):
            a, b = ranks[one], ranks[other]
            total = 0
            for column in range(len(a)):
                total += int(index(max(a[column], b[column]) - min(a[column], b[column])))
            apart[one, other] = apart[other, one] = total
    return apart
