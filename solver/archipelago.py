"""The search loop: islands run legs, exchange migrants and stop, the same under every placement."""

from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, FIRST_EXCEPTION, Future, wait
from dataclasses import dataclass
from math import inf
from typing import Any, Protocol

from swarmshop.solver.clock import Clock
from swarmshop.solver.draws import stream
from swarmshop.solver.errors import RunError
from swarmshop.solver.island import Leg, Report
from swarmshop.solver.ledger import Ledger
from swarmshop.solver.migration import Migrants
from swarmshop.solver.plan import Plan

Snapshot = dict[str, Any]  # {"ledger": Ledger.save(), "islands": [Island.save(), ...]}

_POLL = 0.1  # seconds between looks for an interruption or a lost node
_GRACE = 0.6  # seconds that islands have to report once their time is up
_LAST_SNAPSHOT = 10.0  # seconds that they have to hand in their state at the end


class Crew(Protocol):
    """The islands, wherever they live."""

    def advance(self, island: int, leg: Leg) -> Future[Report]: ...

    def save(self, island: int) -> Future[dict[str, Any]]: ...

    def halt(self) -> None:
        """End all legs at once."""

    def check(self) -> None:
        """Raise if a part of the crew is lost. It is called while waiting."""


@dataclass
class Observer:
    """The outside world's hold on a search."""

    on_progress: Callable[[Ledger], None] = lambda ledger: None
    on_snapshot: Callable[[Snapshot], None] | None = None
    snapshot_seconds: float = inf
    wants_last_snapshot: bool = False
    interrupted: Callable[[], bool] = lambda: False


class Archipelago:
    def __init__(self, plan: Plan, crew: Crew, ledger: Ledger, observer: Observer) -> None:
        self.plan, self.crew, self.ledger, self.observer = plan, crew, ledger, observer
        self.count = len(plan.recipes)
        self.clock = Clock(plan.stop.time_limit, ledger.seconds)
        self.running: dict[Future[Report], int] = {}
        self.finished: dict[int, str] = {}
        self.pace = [(0.0, 1)] * self.count  # when each leg began, and its length in iterations
        self.snapshot_due = ledger.seconds + observer.snapshot_seconds
        self.give_up_at = self.clock.limit + _GRACE

    def run(self) -> str:
        """Search until something ends it, and say what."""
        while not (verdict := self._verdict()):
            if self.clock.elapsed >= self.snapshot_due and not self.running:
                self._snapshot()
            if self.clock.elapsed < self.snapshot_due or not self.running:
                self._start_legs()
            self._collect(everyone=not self.plan.islands.asynchronous)
        if self.running:
            self.crew.halt()
            self._collect(everyone=True)
        # A halted round is cut short, so only a timed run may go on from it.
        if not (self.running or (self.clock.is_up and self.plan.stop.is_counted)):
            self._snapshot(last=True)
        return verdict

    def _snapshot(self, last: bool = False) -> None:
        if self.observer.on_snapshot and (self.observer.wants_last_snapshot or not last):
            states = [self.crew.save(island) for island in range(self.count)]
            if last:
                self.give_up_at = self.clock.elapsed + _LAST_SNAPSHOT
            if len(self._wait(states, everyone=True)) == self.count:
                islands = [state.result() for state in states]
                self.observer.on_snapshot({"ledger": self.ledger.save(), "islands": islands})
        self.snapshot_due = self.clock.elapsed + self.observer.snapshot_seconds

    def _verdict(self) -> str | None:
        ledger, plan = self.ledger, self.plan
        if not ledger.trace:
            return "interrupted" if self.clock.halted else None
        everyone_finished = len(self.finished) == self.count
        if everyone_finished or plan.islands.asynchronous or self.clock.is_up or self._at_epoch():
            if ledger.best <= plan.goal:
                return "lower_bound" if ledger.best <= plan.lower_bound else "target"
            if everyone_finished:
                return self.finished[0]
            if plan.stop.exhausted(0, 0, ledger.iterations - ledger.trace[-1].iteration):
                return "stagnation"
        if self.clock.halted:
            return "interrupted"
        return "time_limit" if self.clock.is_up else None

    def _at_epoch(self) -> bool:
        """Several islands stop only at a migration, which does not depend on the legs' lengths."""
        reached = {self.ledger.tallies[island].iterations for island in self._unfinished()}
        return self.count == 1 or (
            len(reached) == 1 and reached.pop() % self.plan.islands.interval == 0
        )

    def _unfinished(self) -> list[int]:
        return [island for island in range(self.count) if island not in self.finished]

    def _start_legs(self) -> None:
        idle = [island for island in self._unfinished() if island not in self.running.values()]
        goals = {island: self._next_stop(island) for island in idle}
        for island in idle:
            until = goals[island] if self.plan.islands.asynchronous else min(goals.values())
            reached = self.ledger.tallies[island].iterations
            emigrate = (
                self.count > 1 and until % self.plan.islands.interval == 0 and until > reached
            )
            immigrants, self.ledger.mail[island] = self.ledger.mail[island], []
            self.pace[island] = (self.clock.elapsed, max(until - reached, 1))
            self.running[
                self.crew.advance(island, Leg(until, self.clock, immigrants, emigrate))
            ] = island

    def _next_stop(self, island: int) -> int:
        """The next migration, or sooner so that progress shows and snapshots are taken."""
        reached, interval = self.ledger.tallies[island].iterations, self.plan.islands.interval
        until = reached + self.pace[island][1]
        return until if self.count == 1 else min(until, (reached // interval + 1) * interval)

    def _collect(self, everyone: bool) -> None:
        done = self._wait(list(self.running), everyone)
        reports = {self.running.pop(future): future.result() for future in done}
        self.ledger.seconds = self.clock.elapsed
        self.ledger.enter(reports)
        # One island reports often; several, which wait for each other, less so.
        leg_seconds = min(0.25 if self.count == 1 else 2.0, self.observer.snapshot_seconds)
        for island, report in sorted(reports.items()):
            began, length = self.pace[island]
            fitting = int(length * leg_seconds / max(self.ledger.seconds - began, 1e-6))
            self.pace[island] = (began, min(max(fitting, 1), 16 * length))
            if report.finished:
                self.finished[island] = report.finished
            if report.emigrants:
                self._post(report.emigrants, report.tally.iterations)
        if self.ledger.trace and reports:
            self.observer.on_progress(self.ledger)

    def _post(self, emigrants: Migrants, iteration: int) -> None:
        random = stream(self.plan.seed, emigrants.source, iteration, 0, 2)
        destinations = self.plan.topology.destinations(emigrants.source, self.count, random)
        for destination in sorted(set(destinations) - {emigrants.source}):
            if destination not in range(self.count):
                raise RunError(
                    f"The topology names island {destination}, but there are {self.count}."
                )
            self.ledger.mail[destination].append(emigrants)

    def _wait(self, futures: list[Future[Any]], everyone: bool) -> set[Future[Any]]:
        """Those that are done: all or any, or once time is up, those that answer soon."""
        while True:
            done, pending = wait(futures, _POLL, FIRST_EXCEPTION if everyone else FIRST_COMPLETED)
            for future in done:
                future.result()  # raises what the island raised
            if self.observer.interrupted() and not self.clock.halted:
                self.clock.halted, self.give_up_at = True, self.clock.elapsed + _GRACE
                self.crew.halt()
            too_late = self.clock.elapsed > self.give_up_at and (self.ledger.trace or done)
            if not pending or (done and not everyone) or too_late:
                return done
            self.crew.check()
