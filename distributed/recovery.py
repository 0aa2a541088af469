"""Seeing a search through: when a part of the crew is lost, a new crew goes on from a snapshot."""

import logging
from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from typing import Any, Protocol

from swarmshop.solver.archipelago import Archipelago, Crew, Observer, Snapshot
from swarmshop.solver.errors import RunError, SwarmshopError
from swarmshop.solver.ledger import Ledger
from swarmshop.solver.outcome import Actor
from swarmshop.solver.plan import Plan

log = logging.getLogger("swarmshop")


class LostError(Exception):
    """An actor, a worker or a node is gone."""


class HiredCrew(Crew, Protocol):
    actors: list[Actor]

    def start(self, states: Sequence[dict[str, Any]], interrupted: Callable[[], bool]) -> None:
        """Get ready to search, from these islands' states if there are any."""

    def close(self) -> None: ...


@dataclass
class Standing:
    """How far a search has come. It is all that a checkpoint needs to hold."""

    snapshot: Snapshot | None = None
    best: dict[str, Any] | None = None  # a saved Ledger that got further than the snapshot
    restarts: int = 0


@dataclass
class Supervisor:
    plan: Plan
    hire: Callable[[], HiredCrew]
    observer: Observer
    attempts: int
    standing: Standing = field(default_factory=Standing)
    actors: list[Actor] = field(default_factory=list)
    failure: str | None = None
    _losses: int = 0  # since the last snapshot

    def run(self) -> tuple[Ledger, str]:
        """The account of the search, and what ended it."""
        ledger = self._rolled_back()
        while not (verdict := self._attempt(ledger)):
            seconds, ledger = ledger.seconds, self._rolled_back()
            ledger.seconds = seconds  # time that was spent stays spent
            self.standing.restarts += 1
        if self.standing.best is not None:
            best = Ledger.load(self.standing.best)
            ledger.trace, ledger.best_order = best.trace, best.best_order
        if not ledger.trace:
            raise RunError(self.failure) if self.failure else KeyboardInterrupt
        return ledger, verdict

    def _attempt(self, ledger: Ledger) -> str | None:
        snapshot, observer = self.standing.snapshot, self.observer
        if observer.on_snapshot is not None:
            observer = replace(observer, on_snapshot=self._keep)
        try:
            with closing(self.hire()) as crew:
                crew.start(snapshot["islands"] if snapshot else [], observer.interrupted)
                self.actors = crew.actors
                return Archipelago(self.plan, crew, ledger, observer).run()
        except KeyboardInterrupt:
            return "interrupted"
        except LostError as loss:
            if observer.interrupted():
                return "interrupted"
            self._losses += 1
            if self._losses <= self.attempts:
                log.warning("Going on from the last snapshot: %s.", loss)
                return None
            self.failure = f"Gave up after {self.attempts} restarts from one snapshot: {loss}."
        except SwarmshopError as error:
            self.failure = str(error)
        finally:
            kept = self.standing.best
            if ledger.trace and (kept is None or ledger.best <= Ledger.load(kept).best):
                self.standing.best = ledger.save()
        return "failure"

    def _keep(self, snapshot: Snapshot) -> None:
        self.standing.snapshot, self._losses = snapshot, 0
        if self.observer.on_snapshot is not None:
            self.observer.on_snapshot(snapshot)

    def _rolled_back(self) -> Ledger:
        snapshot = self.standing.snapshot
        return Ledger.load(snapshot["ledger"]) if snapshot else Ledger.blank(len(self.plan.recipes))
