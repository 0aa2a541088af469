"""Arithmetic on particles. Arrays are [particles, columns]; `edges` is where each swarm begins."""

import numpy as np

from swarmshop.solver.arrays import Floats, Indices, Ints
from swarmshop.solver.kernels.jit import kernel, step

_SHORT = 48  # up to this length, comparing all pairs is quicker than sorting


@kernel
def greatest_value_first(position: Floats, edges: Indices) -> Indices:
    """The GVP rule: within each swarm, rank 0 for a particle's greatest value, and so on."""
    ranks = np.empty(position.shape, np.uint32)
    for swarm in range(len(edges) - 1):
        first, stop = edges[swarm], edges[swarm + 1]
        for row in range(len(position)):
            values = position[row, first:stop]
            if len(values) <= _SHORT:
                count_greater(values, ranks[row, first:stop])
            else:
                for rank, place in enumerate(np.argsort(-values, kind="mergesort")):
                    ranks[row, first + place] = rank
    return ranks


@step
def count_greater(values: Floats, ranks: Indices) -> None:
    for one in range(len(values)):
        ahead = 0
        for other in range(len(values)):
            ahead += (values[other] > values[one]) | (
                (values[other] == values[one]) & (other < one)
            )
        ranks[one] = ahead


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
        x, v, own = position[row], velocity[row], pbest[row]
        r1, r2 = chance[row], chance[len(position) + row]
        for c in range(len(x)):
            pull = cognitive[c] * r1[c] * (own[c] - x[c]) + social[c] * r2[c] * (gbest[c] - x[c])
            v[c] = min(max(inertia[c] * v[c] + pull, -limit[c]), limit[c])
            x[c] += v[c]


@kernel
def distances(ranks: Indices) -> Ints:
    """[rows, rows] Spearman's footrule between machine sequences: how far operations moved."""
    apart = np.zeros((len(ranks), len(ranks)), np.int64)
    for one in range(len(ranks)):
        for other in range(one):
            a, b, total = ranks[one], ranks[other], 0
            for column in range(len(a)):
                total += abs(np.int32(a[column]) - np.int32(b[column]))
            apart[one, other] = apart[other, one] = total
    return apart


@kernel
def spread_out(apart: Ints, ranking: Ints, least: float, count: int) -> Ints:
    """Choose `count` rows: the best that is `least` from all chosen, or else the farthest."""
    chosen = np.empty(count, np.int64)
    nearest = np.full(len(apart), np.inf)
    for turn in range(count):
        pick = ranking[0]
        for row in ranking:
            if nearest[row] > nearest[pick]:
                pick = row
            if nearest[row] >= least:
                break
        chosen[turn] = pick
        for row in range(len(apart)):
            nearest[row] = min(nearest[row], apart[pick, row])
        nearest[pick] = -1
    return chosen
