"""What a schedule costs."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from math import lcm, ulp
from typing import Any, NamedTuple

import numpy as np

from swarmshop.solver.errors import InputError, unknown
from swarmshop.solver.model.instance import Instance
from swarmshop.solver.model.limits import NEVER
from swarmshop.solver.model.schedule import Schedule
from swarmshop.solver.model.ticks import Time, decimals_of, exact, from_ticks


class Terms(NamedTuple):
    """A whole number for each objective."""

    makespan: int = 0
    tardiness: int = 0
    max_tardiness: int = 0
    late_jobs: int = 0
    flow_time: int = 0
    changeover: int = 0
    moved: int = 0


OBJECTIVES = Terms._fields
_PLAIN_DECIMALS = 6


@dataclass(frozen=True)
class Objective:
    """A weighted sum of the objectives. A cost is counted in whole *cost ticks*."""

    weights: tuple[tuple[str, Time | Fraction], ...] = (("makespan", 1),)  # none is 0

    @classmethod
    def of(cls, setting: Any) -> "Objective":
        """From a name, or a mapping of names to weights."""
        given = setting if isinstance(setting, Mapping) else {str(setting): 1}
        weights = {}
        for name, weight in given.items():
            if name not in OBJECTIVES:
                raise unknown("objective", name, OBJECTIVES)
            try:
                weights[name] = _weight(weight)
            except InputError as error:
                raise InputError(f"The weight of the objective '{name}' {error}") from None
            if weights[name] < 0:
                raise InputError(f"The weight of the objective '{name}' is negative.")
        if not any(weights.values()):
            raise InputError("The objective needs a weight above 0, as in {tardiness: 10}.")
        return cls(tuple((name, weights[name]) for name in OBJECTIVES if weights.get(name)))

    @property
    def setting(self) -> str | dict[str, int | float]:
        """The inverse of `of`, in plain values."""
        match self.weights:
            case [(name, 1)]:
                return name
        return {name: w if isinstance(w, int) else float(w) for name, w in self.weights}

    @property
    def is_makespan(self) -> bool:
        return self.setting == "makespan"

    @property
    def needs_due_dates(self) -> bool:
        return self.uses("tardiness", "max_tardiness", "late_jobs")

    def uses(self, *names: str) -> bool:
        return any(name in names for name, _ in self.weights)

    def rates(self, shop: Instance) -> Terms:
        """The cost ticks for one of each of `terms`."""
        whole = {name: int(Fraction(weight) * self._denominator) for name, weight in self.weights}
        unweighted = self._weight_scale(shop)
        scales = {"makespan": unweighted, "changeover": unweighted, "late_jobs": shop.resolution}
        # Without an earlier plan nothing can move, and the search need not know of the price.
        replans = bool(shop.progress and shop.progress.replans)
        scales["moved"] = unweighted * shop.resolution * replans
        return Terms(**{name: weight * scales.get(name, 1) for name, weight in whole.items()})

    def resolution(self, shop: Instance) -> int:
        """The cost ticks in a cost of 1."""
        return self._denominator * self._weight_scale(shop) * shop.resolution

    def cost_ticks(self, schedule: Schedule) -> int:
        if self.is_makespan:
            return schedule.makespan_ticks
        pairs = zip(self.rates(schedule.instance), terms(schedule), strict=True)
        return sum(rate * amount for rate, amount in pairs)

    def rank(self, schedule: Schedule) -> tuple[int, ...]:
        """Of two schedules, the better has the lower rank."""
        amounts = terms(schedule)
        ties = (amounts.moved, amounts.makespan, amounts.changeover)
        return self.cost_ticks(schedule), *ties, sum(schedule.job_ends.tolist())

    def value(self, shop: Instance, ticks: int) -> Time:
        """Cost ticks in the user's units."""
        return from_ticks(ticks, self.resolution(shop))

    def ticks(self, shop: Instance, cost: float) -> int:
        """The most cost ticks that do not exceed this cost."""
        return min(int(Decimal(str(cost)) * self.resolution(shop)), NEVER - 1)

    @property
    def _denominator(self) -> int:
        """What makes all weights whole."""
        weights = [weight for _, weight in self.weights]
        decimals = decimals_of(w for w in weights if not isinstance(w, Fraction))
        return lcm(10**decimals, *(w.denominator for w in weights if isinstance(w, Fraction)))

    def _weight_scale(self, shop: Instance) -> int:
        weighs_jobs = self.needs_due_dates or self.uses("flow_time")
        return int(10**shop.weight_decimals) if weighs_jobs else 1

    def __str__(self) -> str:
        return " + ".join(name if w == 1 else f"{w} × {name}" for name, w in self.weights)


MAKESPAN = Objective()


def _weight(given: object) -> Time | Fraction:
    """A weight such as 1/3 stays a fraction. Its 15 decimal places would make all costs huge."""
    if isinstance(given, str) and re.fullmatch(r"[0-9]{1,9}/[1-9][0-9]{0,5}", given):
        given = Fraction(given)
    weight = exact(given)
    if decimals_of([weight]) > _PLAIN_DECIMALS and isinstance(given, float | Fraction):
        fraction = Fraction(given).limit_denominator(10**_PLAIN_DECIMALS)
        if abs(float(fraction) - given) <= 2 * ulp(given):
            return fraction
    return weight


def terms(schedule: Schedule) -> Terms:
    """Each objective by its definition, with times in ticks and job weights as stored."""
    shop = schedule.instance
    weight = shop.weight.astype(object)  # Python's ints cannot overflow.
    late = schedule.tardiness.astype(object)
    flow = np.maximum(schedule.job_ends - shop.release, 0).astype(object)
    return Terms(
        makespan=schedule.makespan_ticks,
        tardiness=int((weight * late).sum()),
        max_tardiness=int((weight * late).max()),
        late_jobs=int(weight[schedule.tardiness > 0].sum()),
        flow_time=int((weight * flow).sum()),
        changeover=int(schedule.changeovers.sum()),
        moved=int(schedule.moved.sum()),
    )
