"""Random streams that are the same under every placement."""

import numpy as np

from swarmshop.solver.arrays import Floats, Indices, Ints
from swarmshop.solver.compiled.chance import Keys, other_rows, uniform


class Draws:
    """Uniform numbers in [0, 1) for some swarms, from (seed, island, machine, iteration).

    Each call gives new ones, as an array that broadcasts to [particles, columns].
    """

    def __init__(self, seed: int, island: int, swarms: range, widths: Ints, particles: int) -> None:
        keys = np.random.SeedSequence(seed, spawn_key=(island,)).generate_state(
            swarms.stop, np.uint64
        )
        self._keys: Keys = np.repeat(keys[swarms.start :].astype(np.uint64), widths)
        self._dimension: Indices = np.concatenate([np.arange(n, dtype=np.uint32) for n in widths])
        self._same: Indices = np.zeros_like(self._dimension)
        self._particles = particles
        self._draw = 0
        self.shared_key: int | None = None  # if set, linked particles get the same coefficients

    def begin(self, iteration: int) -> None:
        self._draw = iteration << 20

    def per_dimension(self, sets: int = 1) -> Floats:
        """[sets × particles, columns] A number for each dimension. These are never shared."""
        self._draw += 1
        return uniform(self._keys, self._dimension, self._draw, sets * self._particles)

    def per_particle(self, sets: int = 1) -> Floats:
        """[sets × particles, columns] A number for each particle, alike in all its dimensions."""
        return self.per_operation(self._same, sets)

    def per_operation(self, owners: Indices, sets: int = 1) -> Floats:
        """If coefficients are shared, all swarms draw alike for an operation."""
        self._draw += 1
        keys = self._keys if self.shared_key is None else np.full_like(self._keys, self.shared_key)
        return uniform(keys, owners, self._draw, sets * self._particles)

    def private(self, sets: int = 1) -> Floats:
        """Like `per_particle`, but never shared."""
        self._draw += 1
        return uniform(self._keys, self._same, self._draw, sets * self._particles)

    def coefficients(self, sets: int = 1) -> Floats:
        """A number for each dimension, or if they are shared, one for each linked set."""
        return self.per_dimension(sets) if self.shared_key is None else self.per_particle(sets)

    def guides(self, array: Floats) -> Floats:
        """[particles, columns] For each particle, another particle's values in `array`."""
        return other_rows(array, self.per_particle())
