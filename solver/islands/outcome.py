"""What a search leaves behind, whatever the method and wherever it ran."""

from dataclasses import dataclass, field
from typing import NamedTuple

from swarmshop.solver.model.objective import MAKESPAN, Objective
from swarmshop.solver.model.schedule import Schedule
from swarmshop.solver.swarms.recording import Entry


class Improvement(NamedTuple):
    """A new best schedule, and the work done when it was found."""

    seconds: float
    iteration: int
    evaluations: int
    island: int
    makespan: int  # in ticks
    cost: int  # in the objective's cost ticks


class Migration(NamedTuple):
    """One linked set that reached another island."""

    iteration: int
    source: int
    destination: int
    makespan: int
    accepted: bool
    cost: int


class Diversity(NamedTuple):
    """For each swarm, how much its particles' priority lists differ: 0 alike, about 1 random."""

    iteration: int
    island: int
    swarms: list[float]


class Actor(NamedTuple):
    """A Ray actor that took part."""

    role: str  # swarm, coordinator or island
    node: str
    pid: int


@dataclass
class Outcome:
    schedule: Schedule
    stopped_by: str  # docs/results.md lists the reasons
    search_seconds: float
    trace: list[Improvement]
    objective: Objective = MAKESPAN
    lower_bound: int = 0  # on the makespan, in ticks
    cost_bound: int = 0  # in cost ticks
    iterations: int = 0
    evaluations: int = 0
    tabu_iterations: int = 0
    islands: int = 1
    migrations: list[Migration] = field(default_factory=list)
    messages: int = 0  # between swarms and coordinators, and between islands
    message_bytes: int = 0
    diversity: list[Diversity] = field(default_factory=list)
    records: dict[str, list[Entry]] = field(default_factory=dict)
    record_notices: list[str] = field(default_factory=list)  # what was recorded and is not kept
    restarts: int = 0
    actors: list[Actor] = field(default_factory=list)
    nodes: int = 1
    workers: int = 1
    resolved: dict[str, int] = field(default_factory=dict)  # the value behind each `auto`
    failure: str | None = None  # why the run could not go on
    emulated_seconds: float | None = None  # If the run was emulated, its trace is on this clock.

    @property
    def seconds(self) -> float:
        """On the clock that the time limit is on."""
        return self.search_seconds if self.emulated_seconds is None else self.emulated_seconds
