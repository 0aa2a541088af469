"""A researcher's whole algorithm, under the limits and with the account of any other run."""

from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from swarmshop.conf.own_parts import returned_order
from swarmshop.conf.plugins import Plugin
from swarmshop.solver.arrays import Indices
from swarmshop.solver.clock import Clock
from swarmshop.solver.compiled.chance import stream
from swarmshop.solver.compiled.scores import schedule_of
from swarmshop.solver.decoding.job_orders import permitted
from swarmshop.solver.errors import RunError
from swarmshop.solver.islands.history import History
from swarmshop.solver.islands.measures import BEST
from swarmshop.solver.islands.outcome import Outcome
from swarmshop.solver.islands.search import Search
from swarmshop.solver.model.instance import Instance
from swarmshop.solver.model.objective import Objective
from swarmshop.solver.swarms.batch import Batch
from swarmshop.solver.swarms.evaluator import Find
from swarmshop.solver.swarms.recording import Entry, checked_name, plain_value
from swarmshop.solver.swarms.view import Schedules, ShopView, checked_orders

_GRACE = 0.1  # the share of the time limit by which a rival may be late with its order


class _Over(BaseException):
    """It ends the rival's loop, whatever errors that catches."""


class Contest:
    """The `search` that a rival is given. docs/extending.md lists its names."""

    def __init__(self, search: Search) -> None:
        self.shop = ShopView(search.shop)
        self.random = stream(search.seed)
        self._search = search
        self._history = History.blank(1)
        (self._counters,) = self._history.island_counters
        self._clock = Clock(search.stop.time_limit)

    @property
    def is_over(self) -> bool:
        return self._verdict() is not None

    @property
    def spent(self) -> float:
        counters = self._counters
        return self._search.stop.spent(
            counters.iterations, counters.evaluations, self._clock.elapsed
        )

    def evaluate(self, orders: ArrayLike) -> Schedules:
        """One iteration. As with the swarms, the first is made however late it comes."""
        if self._history.trace and self.is_over:
            raise _Over
        return self._enter(checked_orders(self.shop, orders))

    def record(self, name: str, value: Any) -> None:
        entry = Entry(self._counters.iterations, 0, checked_name(name), plain_value(name, value))
        self._history.measures.records.add_own([entry], self._search.recording)

    def _hand_in(self, order: Indices) -> list[str]:
        """What `solve` has returned. It gives a notice if that came too late to compete fairly."""
        verdict = self._verdict()
        seconds, limit = self._clock.elapsed, self._clock.limit
        is_late = seconds > (1 + _GRACE) * limit
        if not self._history.trace or (verdict in (None, "time_limit") and not is_late):
            self._enter(order[None])
            late = f"The rival's only order came after {seconds:.3g} s, for a limit of {limit:g} s."
            return [late] if is_late else []
        (fitness,) = Schedules(self.shop, permitted(self._search.shop, order)[None]).fitness
        if fitness >= self._history.best:
            return []
        return [
            "The rival returned a better order after its limit, which does not count. "
            "Give each good order to `search.evaluate` when it is found."
        ]

    def _enter(self, orders: Indices) -> Schedules:
        shop = self._search.shop
        counters = self._counters
        orders = np.array([permitted(shop, order) for order in orders])
        schedules = Schedules(self.shop, orders)
        batch = Batch(orders, orders, schedules._scores)
        counters.iterations += 1
        counters.evaluations += len(orders)
        row = batch.fitness.argmin()
        find = Find(
            seconds=self._clock.elapsed,
            iteration=counters.iterations,
            evaluations=counters.evaluations,
            island=0,
            makespan=int(batch.makespans[row]),
            cost=int(batch.costs[row]),
            fitness=int(batch.fitness[row]),
        )
        self._history.offer(find, orders[row])
        self._sample()
        return schedules

    def _sample(self) -> None:
        recording = self._search.recording
        records = self._history.measures.records
        best = Entry(self._counters.iterations, 0, BEST, self._history.trace[-1].cost)
        if recording.is_due(best.iteration):
            records.add_sample(best, recording)
        elif recording.interval:
            records.end_with(best)

    def _verdict(self) -> str | None:
        history = self._history
        search = self._search
        counters = self._counters
        if history.best <= search.goal:
            return "lower_bound" if history.best <= search.optimum else "target"
        stagnant = counters.iterations - history.trace[-1].iteration if history.trace else 0
        exhausted = search.stop.exhausted(counters.iterations, counters.evaluations, stagnant)
        return exhausted or ("time_limit" if self._clock.is_up else None)


def run_rival(plugin: Plugin, instance: Instance, objective: Objective, search: Search) -> Outcome:
    """A rival that fails or is interrupted leaves its best schedule, if it has one."""
    rival = plugin.instance
    contest = Contest(search)
    history = contest._history
    failure = None
    notices = []
    try:
        with plugin.blamed(), suppress(_Over):
            order = rival.solve(contest)
            if order is not None:
                notices = contest._hand_in(returned_order(contest.shop, order, "solve"))
            elif not history.trace:
                raise ValueError("`solve` must evaluate an order, or return one.")
        stopped_by = contest._verdict() or "finished"
    except (RunError, KeyboardInterrupt) as error:
        if history.best_order is None:
            raise
        failure = str(error) if isinstance(error, RunError) else None
        stopped_by = "failure" if failure else "interrupted"
    assert history.best_order is not None
    return Outcome(
        schedule=schedule_of(instance, search.shop, history.best_order),
        stopped_by=stopped_by,
        search_seconds=contest._clock.elapsed,
        trace=history.trace,
        objective=objective,
        iterations=history.iterations,
        evaluations=history.total("evaluations"),
        records=history.measures.by_name(),
        record_notices=notices + history.measures.records.notices(search.recording),
        failure=failure,
    )
