"""Which islands send migrants to which."""

from math import isqrt
from typing import Any, Protocol

from numpy.random import Generator


class Topology(Protocol):
    def destinations(
        self, island: int, count: int, random: Generator, **standing: Any
    ) -> list[int]:
        """Where the migrants of `island` go this time, among `count` islands.

        The `standing` is the `iteration`, and the `costs` of all islands' gBests.
        """


class Isolated:
    def destinations(self, island: int, count: int, random: Generator, **_: Any) -> list[int]:
        return []


class Ring:
    def destinations(self, island: int, count: int, random: Generator, **_: Any) -> list[int]:
        return [(island + 1) % count]


class Torus:
    """The four neighbours on the squarest grid that the count allows."""

    def destinations(self, island: int, count: int, random: Generator, **_: Any) -> list[int]:
        rows = max(n for n in range(1, isqrt(count) + 1) if count % n == 0)
        width = count // rows
        row, column = divmod(island, width)
        steps = ((0, 1), (0, -1), (1, 0), (-1, 0))
        return [(row + down) % rows * width + (column + right) % width for down, right in steps]


class Full:
    def destinations(self, island: int, count: int, random: Generator, **_: Any) -> list[int]:
        return list(range(count))


class Random:
    """One other island, drawn anew each time."""

    def destinations(self, island: int, count: int, random: Generator, **_: Any) -> list[int]:
        return [(island + int(random.integers(1, count))) % count]


TOPOLOGIES: dict[str, Topology] = {
    "none": Isolated(),
    "ring": Ring(),
    "torus": Torus(),
    "full": Full(),
    "random": Random(),
}
