"""The result of one solve, and its JSON form."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from swarmshop.formats.results.record import FORMAT
from swarmshop.runs.versions import versions
from swarmshop.solver.islands.outcome import Outcome
from swarmshop.solver.model.instance import Instance, Time
from swarmshop.solver.model.schedule import Schedule


@dataclass(frozen=True, repr=False)
class Result:
    """A verified schedule, how good it is, and how it was found. Times are in the user's units."""

    _outcome: Outcome
    placement: str
    config: dict[str, Any]

    @property
    def schedule(self) -> Schedule:
        return self._outcome.schedule

    @property
    def instance(self) -> Instance:
        return self.schedule.instance

    @property
    def makespan(self) -> Time:
        return self.schedule.makespan

    @property
    def lower_bound(self) -> Time:
        return self.instance.time(self._outcome.lower_bound)

    @property
    def best_known(self) -> Time | None:
        upper = self.instance.known.upper
        return None if upper is None else self.instance.time(upper)

    @property
    def gap(self) -> float | None:
        """Percent above the best known makespan, if there is one."""
        upper = self.instance.known.upper
        return 100 * (self.schedule.makespan_ticks - upper) / upper if upper else None

    @property
    def status(self) -> str:
        return "optimal" if self.makespan == self.lower_bound else "feasible"

    @property
    def stopped_by(self) -> str:
        return self._outcome.stopped_by

    @property
    def failure(self) -> str | None:
        return self._outcome.failure

    @property
    def iterations(self) -> int:
        return self._outcome.iterations

    @property
    def evaluations(self) -> int:
        return self._outcome.evaluations

    @property
    def search_seconds(self) -> float:
        return self._outcome.search_seconds

    def to_dict(self) -> dict[str, Any]:
        """The object that `--json` prints and `result.json` holds."""
        shop, outcome = self.instance, self._outcome
        return {
            "format": FORMAT,
            "instance": shop.name,
            "shop": {
                "jobs": shop.jobs,
                "machines": shop.machines,
                "operations": shop.operations,
                "machine_names": shop.names.machines and list(shop.names.machines),
                "releases": [self._time(ticks) for ticks in shop.release.tolist()],
                "fingerprint": shop.fingerprint,
            },
            "makespan": _number(self.makespan),
            "lower_bound": _number(self.lower_bound),
            "best_known": None if self.best_known is None else _number(self.best_known),
            "gap": self.gap,
            "status": self.status,
            "stopped_by": outcome.stopped_by,
            "failure": outcome.failure,
            "seed": self.config["seed"],
            "placement": self.placement,
            "islands": outcome.islands,
            "nodes": outcome.nodes,
            "workers": outcome.workers,
            "iterations": outcome.iterations,
            "evaluations": outcome.evaluations,
            "tabu_iterations": outcome.tabu_iterations,
            "search_seconds": outcome.search_seconds,
            "restarts": outcome.restarts,
            "messages": outcome.messages,
            "message_bytes": outcome.message_bytes,
            "trace": [self._row(step) for step in outcome.trace],
            "migrations": [self._row(migration) for migration in outcome.migrations],
            "diversity": [sample._asdict() for sample in outcome.diversity],
            "config": self.config,
            "resolved": outcome.resolved,
            "versions": versions(),
            "actors": [actor._asdict() for actor in outcome.actors],
            "schedule": self._schedule_rows(),
        }

    def _time(self, ticks: int) -> int | float:
        return _number(self.instance.time(ticks))

    def _row(self, event: Any) -> dict[str, Any]:
        return {**event._asdict(), "makespan": self._time(event.makespan)}

    def _schedule_rows(self) -> list[dict[str, Any]]:
        names = self.instance.names
        rows = []
        for index, step in enumerate(self.schedule):
            row = {**step._asdict(), "start": _number(step.start), "end": _number(step.end)}
            if names.jobs:
                row["job_name"] = names.jobs[step.job]
            if names.operations:
                row["operation_name"] = names.operations[index]
            if names.machines:
                row["machine_name"] = names.machines[step.machine]
            rows.append(row)
        return rows

    def __repr__(self) -> str:
        return f"<Result for {self.instance.name}: makespan {self.makespan}, {self.status}>"


def _number(time: Time) -> int | float:
    # Decimal times have at most 15 digits, which a float prints back exactly.
    return float(time) if isinstance(time, Decimal) else time
