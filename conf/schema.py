"""Every setting, assembled from the dataclasses that live beside the code they configure."""

from dataclasses import dataclass, field
from typing import Any

from swarmshop.distributed.settings import PLACEMENTS, Cluster, Recovery
from swarmshop.solver.checks import AUTO, is_own, one_of, one_of_or_own, within
from swarmshop.solver.decoding.decoders import Decoder
from swarmshop.solver.decoding.dispatch import RULES
from swarmshop.solver.errors import InputError
from swarmshop.solver.islands.emulation import Emulate
from swarmshop.solver.islands.migration import Islands
from swarmshop.solver.islands.records import Recording
from swarmshop.solver.islands.stop import Stop
from swarmshop.solver.local_search.portfolio import checked_names
from swarmshop.solver.local_search.tabu import Tabu
from swarmshop.solver.model.objective import Objective
from swarmshop.solver.swarms.algorithm import Communication, SwarmSettings

# What a stored run had for these keys if it does not name them. Stored runs keep their own values.
REVISED = {"local_search": AUTO, "tabu.sweeps": 0, "islands.interval": 10, "emulate.cores": None}
METHODS = ("swarms", "dispatch", "cpsat")


@dataclass
class IslandSettings:
    """What may differ from island to island."""

    swarm: SwarmSettings = field(default_factory=SwarmSettings)
    decoder: Decoder = field(default_factory=Decoder)
    local_search: Any = AUTO  # or the names of the methods that refine a schedule, in turn
    tabu: Tabu = field(default_factory=Tabu)
    communication: Communication = field(default_factory=Communication)
    options: dict[str, dict[str, Any]] = field(default_factory=dict)  # a plug-in's, by class name
    # The loader fills this in. It is no setting itself.
    plugins: dict[str, Any] = field(default_factory=dict, metadata={"omegaconf_ignore": True})

    def __post_init__(self) -> None:
        self.local_search = checked_names(self.local_search, self.tabu)
        if self.swarm.layout == "single" and self.decoder.kind == "direct":
            raise InputError("decoder.kind=direct needs swarm.layout=per_machine.")


@dataclass
class Settings(IslandSettings):
    preset: str = "memetic"
    method: str = "swarms"  # or a baseline: `dispatch`, `cpsat`, or a plug-in
    rule: str = "mwr"  # for `dispatch`
    objective: Any = "makespan"  # a name, or names with weights: {tardiness: 10, changeover: 1}
    permutation: bool = False  # in a flow shop, every machine takes the jobs in one order
    prove: bool = False  # CP-SAT works beside the swarms, and the run stops at a proof
    placement: str = "auto"
    seed: int = 0
    workers: int | None = None  # cores to use; all by default
    stop: Stop = field(default_factory=lambda: Stop(time_limit=10))
    islands: Islands = field(default_factory=Islands)
    emulate: Emulate = field(default_factory=Emulate)
    records: Recording = field(default_factory=Recording)
    cluster: Cluster = field(default_factory=Cluster)
    recovery: Recovery = field(default_factory=Recovery)
    digests: dict[str, str] = field(default_factory=dict)  # of the plug-ins' files; set on loading
    # The loader fills this in too.
    by_island: list[Any] = field(default_factory=list, metadata={"omegaconf_ignore": True})

    def __post_init__(self) -> None:
        if self.method != "swarms":
            self.local_search = AUTO  # A baseline has none, so a chain for all variants passes.
        super().__post_init__()
        one_of_or_own("method", self.method, METHODS)
        self.objective = Objective.of(self.objective).setting
        one_of("rule", self.rule, RULES)
        one_of("placement", self.placement, PLACEMENTS)
        within("seed", self.seed, 0, 2**63 - 1)
        within("workers", self.workers, 1, 100_000)
        if self.method == "cpsat" and self.stop.time_limit is None:
            raise InputError("CP-SAT has no iterations. Give it a stop.time_limit.")
        if self.method == "dispatch":
            self.emulate = Emulate()  # A rule has no use for cores, so those of all variants pass.
        if self.emulate.cores is not None:
            self._check_emulation()

    def _check_emulation(self) -> None:
        if self.stop.time_limit is None:
            raise InputError("emulate.cores needs a time limit to fill. Add --time-limit.")
        chains = [self.local_search, *(own.get("local_search") for own in self.islands.overrides)]
        names = [name for each in chains for name in (each if isinstance(each, list) else [each])]
        uncounted = {
            "a local search of your own": any(map(is_own, names)),
            "--prove": self.prove,
            "islands.asynchronous": self.islands.asynchronous,
            f"the method '{self.method}'": self.method != "swarms",
        }
        for what in filter(uncounted.get, uncounted):
            raise InputError(f"emulate.cores cannot count the work of {what}. Leave one out.")
