"""From priority lists to schedules."""

from dataclasses import dataclass

import numpy as np

from swarmshop.solver.arrays import Indices, Ints
from swarmshop.solver.checks import one_of, within
from swarmshop.solver.compiled.orders import heads
from swarmshop.solver.compiled.shop import Shop, mirrored
from swarmshop.solver.decoding.giffler_thompson import giffler_thompson
from swarmshop.solver.decoding.sequences import direct, semi_active

KINDS = ("non_delay", "active", "parameterized", "semi_active", "direct")


@dataclass
class Decoder:
    kind: str = "non_delay"
    delay: float = 0.5  # for `parameterized`: 0 is non-delay and 1 is active
    reverse_every: int = 0  # rounds between changes of direction in time; 0 is always forward

    def __post_init__(self) -> None:
        one_of("decoder.kind", self.kind, KINDS)
        within("decoder.delay", self.delay, 0, 1)
        within("decoder.reverse_every", self.reverse_every, 0)

    def decode(
        self, shop: Shop, edges: Indices, lists: Indices, iteration: int = 1
    ) -> tuple[Indices, Ints]:
        """An order and a makespan for each row of lists. `edges` says where each list begins."""
        if self.reverse_every and (iteration - 1) // self.reverse_every % 2:
            return self._backward(shop, edges, lists)
        return self._forward(shop, edges, lists)

    def _backward(self, shop: Shop, edges: Indices, lists: Indices) -> tuple[Indices, Ints]:
        """Build from the schedule's end, where the last of each list is the most urgent."""
        lengths = np.diff(edges)
        turned = np.repeat(lengths - 1, lengths) - lists
        orders, makespans = self._forward(mirrored(shop), edges, turned)
        orders = np.uint32(len(shop.job) - 1) - orders[:, ::-1]
        if shop.release.any():  # the mirror has none
            makespans = np.array([(heads(shop, order) + shop.duration).max() for order in orders])
        return orders, makespans

    def _forward(self, shop: Shop, edges: Indices, lists: Indices) -> tuple[Indices, Ints]:
        if self.kind == "direct":
            return direct(shop, lists)
        if self.kind == "semi_active":
            return semi_active(shop, _interleave(shop, edges, lists))
        delay = {"non_delay": 0.0, "active": 1.0}.get(self.kind, self.delay)
        return giffler_thompson(shop, lists, delay, False)


def _interleave(shop: Shop, edges: Indices, lists: Indices) -> Indices:
    """Merge the lists, each at its own pace, into one permutation of jobs with repetition."""
    lengths = np.diff(edges)
    columns = np.argsort((lists + 0.5) / np.repeat(lengths, lengths), axis=1, kind="stable")
    jobs: Indices = shop.job[shop.operation[columns]]
    return jobs
