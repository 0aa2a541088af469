"""Seeing a search through: when nodes are lost or gained, new actors go on from a snapshot."""

import logging
from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from typing import Any, Protocol

from swarmshop.solver.errors import RunError, SwarmshopError
from swarmshop.solver.islands.archipelago import Archipelago, Observer, Placement, Snapshot
from swarmshop.solver.islands.history import History
from swarmshop.solver.islands.outcome import Actor
from swarmshop.solver.islands.search import Search

log = logging.getLogger("swarmshop")


class LostError(Exception):
    """An actor or a node is gone."""


class OutgrownError(Exception):
    """A snapshot has just been taken, and there are more cores to go on with."""


class ManagedPlacement(Placement, Protocol):
    actors: list[Actor]

    def start(self, states: Sequence[dict[str, Any]], interrupted: Callable[[], bool]) -> None:
        """Get ready to search, from these islands' states if there are any."""

    def close(self) -> None: ...


@dataclass
class Standing:
    """How far a search has come. It is all that a checkpoint needs to hold."""

    snapshot: Snapshot | None = None
    best: dict[str, Any] | None = None  # a saved History that got further than the snapshot
    restarts: int = 0


@dataclass
class Supervisor:
    search: Search
    place: Callable[[], ManagedPlacement]
    observer: Observer
    attempts: int
    standing: Standing = field(default_factory=Standing)
    actors: list[Actor] = field(default_factory=list)
    failure: str | None = None
    _losses: int = 0  # since the last snapshot

    def run(self) -> tuple[History, str]:
        """The account of the search, and what ended it."""
        history = self._rolled_back()
        while not (verdict := self._attempt(history)):
            seconds, history = history.seconds, self._rolled_back()
            history.seconds = seconds  # time that was spent stays spent
        if self.standing.best is not None:
            best = History.load(self.standing.best)
            history.trace, history.best_order = best.trace, best.best_order
        if not history.trace:
            raise RunError(self.failure) if self.failure else KeyboardInterrupt
        return history, verdict

    def _attempt(self, history: History) -> str | None:
        snapshot, observer = self.standing.snapshot, self.observer
        if observer.on_snapshot is not None:
            observer = replace(observer, on_snapshot=self._keep)
        try:
            with closing(self.place()) as placement:
                placement.start(snapshot["islands"] if snapshot else [], observer.interrupted)
                self.actors = placement.actors
                return Archipelago(self.search, placement, history, observer).run()
        except KeyboardInterrupt:
            return "interrupted"
        except OutgrownError:
            return None
        except LostError as loss:
            if observer.interrupted():
                return "interrupted"
            self._losses += 1
            if self._losses <= self.attempts:
                self.standing.restarts += 1
                log.warning("Going on from the last snapshot: %s.", loss)
                return None
            self.failure = f"Gave up after {self.attempts} restarts from one snapshot: {loss}."
        except SwarmshopError as error:
            self.failure = str(error)
        finally:
            kept = self.standing.best
            if history.trace and (kept is None or history.best <= History.load(kept).best):
                self.standing.best = history.save()
        return "failure"

    def _keep(self, snapshot: Snapshot) -> None:
        self.standing.snapshot, self._losses = snapshot, 0
        if self.observer.on_snapshot is not None:
            self.observer.on_snapshot(snapshot)

    def _rolled_back(self) -> History:
        snapshot = self.standing.snapshot
        return (
            History.load(snapshot["history"])
            if snapshot
            else History.blank(len(self.search.algorithms))
        )
