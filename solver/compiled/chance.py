"""Random numbers that depend on a key and a counter alone, never on who asks or when."""

import numpy as np
from numpy import uint64
from numpy.typing import NDArray

from swarmshop.solver.arrays import Floats, Indices
from swarmshop.solver.compiled.jit import kernel, step

Keys = NDArray[np.uint64]


def stream(seed: int, *path: int) -> np.random.Generator:
    """The generator for one purpose, such as (island, iteration, particle)."""
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=path))


@step
def mix(key: uint64, counter: uint64) -> uint64:
    """Output number `counter` of the SplitMix64 generator seeded with `key`."""
    bits = key + (counter + uint64(1)) * uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> uint64(30))) * uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> uint64(27))) * uint64(0x94D049BB133111EB)
    return bits ^ (bits >> uint64(31))


@step
def below(state: Keys, bound: int) -> int:
    """The next of a stream of integers in [0, bound), from a linear congruential generator."""
    state[0] = state[0] * uint64(6364136223846793005) + uint64(1442695040888963407)
    return np.int64(((state[0] >> uint64(32)) * uint64(bound)) >> uint64(32))  # type: ignore[return-value]


@step
def chance(state: Keys) -> float:
    """The next of that stream, in [0, 1)."""
    return below(state, 1 << 30) * 2.0**-30


@kernel
def uniform(keys: Keys, counters: Indices, draw: int, rows: int) -> Floats:
    """[rows, columns] Numbers in [0, 1); columns with the same key and counter get the same."""
    numbers = np.empty((rows, len(keys)), np.float64)
    streams = np.empty_like(keys)
    for column in range(len(keys)):
        streams[column] = mix(mix(keys[column], uint64(draw)), uint64(counters[column]))
    for row in range(rows):
        for column in range(len(keys)):
            numbers[row, column] = (
                np.int64(mix(streams[column], uint64(row)) >> uint64(11)) * 2.0**-53
            )
    return numbers


@kernel
def other_rows(array: Floats, chance: Floats) -> Floats:
    """Each cell's value from another row of its column, which its number in `chance` picks."""
    values = np.empty_like(array)
    rows = len(array)
    for row in range(rows):
        for column in range(array.shape[1]):
            other = row + 1 + int(chance[row, column] * (rows - 1))
            values[row, column] = array[uint64(other - rows if other >= rows else other), column]
    return values
