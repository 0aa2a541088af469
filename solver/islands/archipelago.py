"""The search loop: islands run epochs, exchange migrants and stop, alike in every placement."""

from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, FIRST_EXCEPTION, Future, wait
from dataclasses import dataclass
from math import inf
from typing import Any, NamedTuple, Protocol

import numpy as np

from swarmshop.solver.clock import Clock
from swarmshop.solver.compiled.chance import stream
from swarmshop.solver.islands.emulation import CALL_SECONDS
from swarmshop.solver.islands.history import History
from swarmshop.solver.islands.island import Epoch, Report, finished
from swarmshop.solver.islands.proving import Proving
from swarmshop.solver.islands.search import Search
from swarmshop.solver.swarms.batch import Migrants

Snapshot = dict[str, Any]  # {"history": History.save(), "islands": [Island.save(), ...]}

_POLL = 0.05  # seconds between looks for an interruption or a lost node
_GRACE = 0.6  # seconds that islands have to report once their time is up
_LAST_SNAPSHOT = 10.0  # seconds that they have to hand in their state at the end


class Placement(Protocol):
    """The islands, wherever they live."""

    def advance(self, island: int, epoch: Epoch) -> Future[Report]: ...

    def save(self, island: int) -> Future[dict[str, Any]]: ...

    def halt(self) -> None:
        """End all epochs at once."""

    def check(self) -> None:
        """Raise if a part of the placement is lost. It is called while waiting."""


@dataclass
class Observer:
    """The outside world's hold on a search."""

    on_progress: Callable[[History], None] = lambda history: None
    on_snapshot: Callable[[Snapshot], None] | None = None
    snapshot_seconds: float = inf
    wants_last_snapshot: bool = False
    interrupted: Callable[[], bool] = lambda: False
    proving: Proving | None = None


class _Pace(NamedTuple):
    """Of an island's epoch."""

    began: float = 0.0  # seconds
    iterations: int = 1


class Archipelago:
    def __init__(
        self, search: Search, placement: Placement, history: History, observer: Observer
    ) -> None:
        self.search = search
        self.placement = placement
        self.history = history
        self.observer = observer
        self.count = len(search.algorithms)
        self.clock = Clock(search.real_time_limit, history.seconds)
        self.running: dict[Future[Report], int] = {}
        self.pace = [_Pace()] * self.count
        self.snapshot_due = history.seconds + observer.snapshot_seconds
        self.give_up_at = self.clock.limit + _GRACE

    def run(self) -> str:
        """Search until something ends it, and say what."""
        while not (verdict := self._verdict()):
            if self.clock.elapsed >= self.snapshot_due and not self.running:
                self._snapshot()
            if self.clock.elapsed < self.snapshot_due or not self.running:
                self._start_epochs()
            self._collect(everyone=not self.search.islands.asynchronous)
        if self.running:
            self._halt()
            self._collect(everyone=True)
        # A halted round is cut short, so only a timed run may go on from it.
        if not (self.running or (self.clock.is_up and self.search.is_counted)):
            self._snapshot(last=True)
        return verdict

    def _snapshot(self, last: bool = False) -> None:
        if self.observer.on_snapshot and (self.observer.wants_last_snapshot or not last):
            states = [self.placement.save(island) for island in range(self.count)]
            if last:
                self.give_up_at = self.clock.elapsed + _LAST_SNAPSHOT
            if len(self._wait(states, everyone=True)) == self.count:
                islands = [state.result() for state in states]
                self.observer.on_snapshot({"history": self.history.save(), "islands": islands})
        self.snapshot_due = self.clock.elapsed + self.observer.snapshot_seconds

    def _halt(self) -> None:
        if not self.clock.halted:
            self.clock.halted = True
            self.give_up_at = self.clock.elapsed + _GRACE
        self.placement.halt()

    def _verdict(self) -> str | None:
        history = self.history
        search = self.search
        cut_short = self.clock.is_up
        if not history.trace:
            return "interrupted" if self.clock.halted else None
        if self.observer.proving and self.observer.proving.ends(history):
            return "lower_bound"
        if not (cut_short or self._may_stop()):
            return None
        if history.best <= search.goal:
            return "lower_bound" if history.best <= search.optimum else "target"
        if cut_short:  # even in the last iteration, whose result is then not the repeatable one
            return "interrupted" if self.clock.halted else "time_limit"
        if not self._unfinished():
            return finished(search, history.island_counters[0])
        stagnant = history.iterations - history.trace[-1].iteration
        return search.stop.exhausted(iterations=0, evaluations=0, stagnant=stagnant)

    def _may_stop(self) -> bool:
        """A repeatable run of several islands stops at a migration, however its epochs fall."""
        islands = self.search.islands
        if self.count == 1 or islands.asynchronous or not self.search.is_counted:
            return True
        reached = {self.history.island_counters[island].iterations for island in self._unfinished()}
        return len(reached) <= 1 and all(iteration % islands.interval == 0 for iteration in reached)

    def _unfinished(self) -> list[int]:
        island_counters = enumerate(self.history.island_counters)
        return [
            island for island, counters in island_counters if not finished(self.search, counters)
        ]

    def _start_epochs(self) -> None:
        islands = self.search.islands
        busy = set(self.running.values())
        stops = {each: self._next_stop(each) for each in self._unfinished() if each not in busy}
        nearest = min(stops.values(), default=0)
        for island, stop in stops.items():
            reached = self.history.island_counters[island].iterations
            until = stop if islands.asynchronous else nearest
            emigrate = self.count > 1 and until % islands.interval == 0 and until > reached
            mail = self.history.mail[island]
            immigrants = [migrants for migrants in mail if migrants.due <= reached]
            self.history.mail[island] = [migrants for migrants in mail if migrants.due > reached]
            self.pace[island] = _Pace(self.clock.elapsed, max(until - reached, 1))
            met_at = self._met_at(reached) if until > reached else 0.0
            epoch = Epoch(until, self.clock, immigrants, emigrate, met_at)
            self.running[self.placement.advance(island, epoch)] = island

    def _met_at(self, iteration: int) -> float:
        """On the emulated clock, all islands wait for the last at each migration."""
        if self.count == 1 or iteration == 0 or iteration % self.search.islands.interval:
            return 0.0
        met_at = self.history.emulated_seconds + self.count * CALL_SECONDS
        return min(met_at, self.search.stop.time_limit or inf)

    def _next_stop(self, island: int) -> int:
        """The next migration or arrival, or sooner for the sake of progress and snapshots."""
        reached = self.history.island_counters[island].iterations
        interval = self.search.islands.interval
        until = reached + self.pace[island].iterations
        if self.count == 1:
            return until
        arrivals = [each.due for each in self.history.mail[island] if each.due > reached]
        return min(until, (reached // interval + 1) * interval, *arrivals)

    def _collect(self, everyone: bool) -> None:
        done = self._wait(list(self.running), everyone)
        reports = {self.running.pop(future): future.result() for future in done}
        self.history.seconds = self.clock.elapsed
        self.history.enter(reports, self.search.recording)
        self._hear_prover()
        # One island reports often; several, which wait for each other, less so.
        epoch_seconds = min(0.25 if self.count == 1 else 2.0, self.observer.snapshot_seconds)
        for island, report in sorted(reports.items()):
            pace = self.pace[island]
            seconds = max(self.history.seconds - pace.began, 1e-6)
            fitting = int(pace.iterations * epoch_seconds / seconds)
            self.pace[island] = _Pace(pace.began, min(max(fitting, 1), 16 * pace.iterations))
            if report.emigrants:
                self._post(report.emigrants, report.counters.iterations)
        if self.history.is_feasible and reports:
            self.observer.on_progress(self.history)

    def _hear_prover(self) -> None:
        if proving := self.observer.proving:
            proving.exchange(self.history, self.clock.elapsed)
            if self.running and not self.clock.halted and proving.ends(self.history):
                self._halt()

    def _post(self, emigrants: Migrants, iteration: int) -> None:
        random = stream(self.search.seed, emigrants.source, iteration, 0, 2)
        costs = np.array([counters.leader_cost for counters in self.history.island_counters])
        destinations = self.search.topology.destinations(
            emigrants.source, self.count, random, iteration=iteration, costs=costs
        )
        for destination in sorted(set(destinations) - {emigrants.source}):
            islands = self.search.islands
            if random.random() >= islands.loss:
                due = self.history.island_counters[destination].iterations + islands.delay
                self.history.mail[destination].append(emigrants._replace(due=due))

    def _wait(self, futures: list[Future[Any]], everyone: bool) -> set[Future[Any]]:
        """Those that are done: all or any, or once time is up, those that answer soon."""
        while True:
            done, pending = wait(futures, _POLL, FIRST_EXCEPTION if everyone else FIRST_COMPLETED)
            for future in done:
                future.result()  # raises what the island raised
            if self.observer.interrupted() and not self.clock.halted:
                self._halt()
            too_late = self.clock.elapsed > self.give_up_at and (self.history.trace or done)
            if not pending or (done and not everyone) or too_late:
                return done
            self.placement.check()
            if self.running:
                self._hear_prover()
