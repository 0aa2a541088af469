"""The result of one solve, and its JSON form."""

from copy import copy, deepcopy
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import Any

from swarmshop.formats.results import rows
from swarmshop.formats.results.record import format_of
from swarmshop.formats.results.rows import number
from swarmshop.runs.versions import versions
from swarmshop.solver.islands.measures import BEST
from swarmshop.solver.islands.outcome import Outcome
from swarmshop.solver.model.instance import Instance, Time
from swarmshop.solver.model.schedule import Schedule
from swarmshop.solver.swarms.recording import Entry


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
        """On the makespan, whatever the objective."""
        outcome = self._outcome
        return self.cost_bound if self._is_makespan else self.instance.time(outcome.lower_bound)

    @property
    def objective(self) -> str | dict[str, int | float]:
        """A name, or names with their weights."""
        return self._outcome.objective.setting

    @cached_property
    def cost(self) -> Time:
        return self._cost(self._outcome.objective.cost_ticks(self.schedule))

    @property
    def cost_bound(self) -> Time:
        """No schedule costs less."""
        return self._cost(self._cost_bound_ticks)

    @property
    def best_known(self) -> Time | None:
        """The best published makespan, if the makespan is the objective."""
        upper = self.instance.known.upper
        return self.instance.time(upper) if upper is not None and self._is_makespan else None

    @property
    def gap(self) -> float | None:
        """Percent above `best_known`, if there is one."""
        upper = self.instance.known.upper if self._is_makespan else None
        return 100 * (self.schedule.makespan_ticks - upper) / upper if upper else None

    @property
    def status(self) -> str:
        met = self._outcome.objective.cost_ticks(self.schedule) == self._cost_bound_ticks
        return "optimal" if met else "feasible"

    @property
    def warnings(self) -> list[str]:
        """What was left out of the shop, or doubted. The other fields are of the shop as read."""
        return list(self.instance.warnings)

    @property
    def moved(self) -> int | None:
        """How many operations that had not started differ from the previous plan, if any."""
        progress = self.instance.progress
        return int(self.schedule.moved.sum()) if progress and progress.replans else None

    @property
    def jobs(self) -> list[dict[str, Any]]:
        """Each job's `job_name`, `end`, `due` and `tardiness`, as in `to_dict`."""
        return rows.job_rows(self.schedule)

    @property
    def unit(self) -> str | None:
        return self.instance.unit

    @property
    def start(self) -> datetime | None:
        """Time 0, if the shop has dates."""
        return self.instance.time_zero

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

    @property
    def emulated_seconds(self) -> float | None:
        """How long `emulate.cores` would have searched, if that was set."""
        return self._outcome.emulated_seconds

    @property
    def records(self) -> dict[str, list[dict[str, Any]]]:
        """For each name, its rows of `iteration`, `island` and `value`."""
        named = self._outcome.records.items()
        return {name: [self._recorded(entry) for entry in entries] for name, entries in named}

    def to_dict(self) -> dict[str, Any]:
        """The object that `--json` prints and `result.json` holds."""
        shop, outcome = self.instance, self._outcome
        return {
            "format": format_of(shop, outcome.objective),
            "instance": shop.name,
            "shop": rows.shop_part(self.schedule),
            **rows.clock_fields(shop),
            "reading": deepcopy(dict(shop.reading)),
            "rows": dict(shop.account),
            "warnings": self.warnings,
            "objective": self.objective,
            "cost": number(self.cost),
            "cost_bound": number(self.cost_bound),
            "makespan": number(self.makespan),
            "lower_bound": number(self.lower_bound),
            "best_known": None if self.best_known is None else number(self.best_known),
            "gap": self.gap,
            "status": self.status,
            "moved": self.moved,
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
            "emulated_seconds": outcome.emulated_seconds,
            "restarts": outcome.restarts,
            "messages": outcome.messages,
            "message_bytes": outcome.message_bytes,
            "trace": [self._row(step) for step in outcome.trace],
            "migrations": [self._row(migration) for migration in outcome.migrations],
            "diversity": [sample._asdict() for sample in outcome.diversity],
            "records": self.records,
            "record_notices": list(outcome.record_notices),
            "config": deepcopy(self.config),
            "resolved": dict(outcome.resolved),
            "versions": dict(versions()),
            "actors": [actor._asdict() for actor in outcome.actors],
            "jobs": self.jobs,
            "schedule": rows.schedule_rows(self.schedule),
        }

    @property
    def _is_makespan(self) -> bool:
        return self._outcome.objective.is_makespan

    @property
    def _cost_bound_ticks(self) -> int:
        outcome = self._outcome
        return max(outcome.cost_bound, outcome.lower_bound if self._is_makespan else 0)

    def _cost(self, ticks: int) -> Time:
        return self._outcome.objective.value(self.instance, ticks)

    def _row(self, event: Any) -> dict[str, Any]:
        makespan, cost = self.instance.time(event.makespan), self._cost(event.cost)
        return {**event._asdict(), "makespan": number(makespan), "cost": number(cost)}

    def _recorded(self, entry: Entry) -> dict[str, Any]:
        value: Any = entry.value
        value = number(self._cost(value)) if entry.name == BEST and value else copy(value)
        return {"iteration": entry.iteration, "island": entry.island, "value": value}

    def __repr__(self) -> str:
        cost = "" if self._is_makespan else f"{self._outcome.objective} {self.cost}, "
        doubt = ", with warnings" if self.warnings else ""
        name = self.instance.name
        return f"<Result for {name}: {cost}makespan {self.makespan}, {self.status}{doubt}>"
