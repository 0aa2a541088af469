"""How one island searches: the settings of its parts, and the parts put together."""

from dataclasses import dataclass, field

from swarmshop.solver.arrays import Indices
from swarmshop.solver.checks import Auto, one_of, within, within_or_auto
from swarmshop.solver.compiled.shop import Shop
from swarmshop.solver.decoding.decoders import Decoder
from swarmshop.solver.local_search.chain import Chain
from swarmshop.solver.swarms.letters import Talker
from swarmshop.solver.swarms.modes import Mode
from swarmshop.solver.swarms.modes.bottleneck import Bottleneck
from swarmshop.solver.swarms.modes.context import Context
from swarmshop.solver.swarms.modes.diversity import Diversity
from swarmshop.solver.swarms.modes.job_times import JobTimes
from swarmshop.solver.swarms.modes.relink import Relink
from swarmshop.solver.swarms.modes.shared_coefficients import SharedCoefficients
from swarmshop.solver.swarms.modes.turns import Turns
from swarmshop.solver.swarms.modes.write_back import WriteBack
from swarmshop.solver.swarms.moves import MoveRule
from swarmshop.solver.swarms.moves.blend import Blend
from swarmshop.solver.swarms.moves.differential import Differential
from swarmshop.solver.swarms.moves.pso import Pso
from swarmshop.solver.swarms.moves.scatter import Scatter
from swarmshop.solver.swarms.network import Network
from swarmshop.solver.swarms.view import ShopView


@dataclass
class SwarmSettings:
    particles: Auto = 20
    layout: str = "per_machine"  # or `single`: one swarm over all operations
    start: str = "random"  # or `constructed`: a few particles start from good schedules
    move: str = "pso"
    pso: Pso = field(default_factory=Pso)
    blend: Blend = field(default_factory=Blend)
    differential: Differential = field(default_factory=Differential)

    def __post_init__(self) -> None:
        within_or_auto("swarm.particles", self.particles, 1, 10_000)
        one_of("swarm.layout", self.layout, ("per_machine", "single"))
        one_of("swarm.start", self.start, ("random", "constructed"))

    def built_in(self) -> dict[str, MoveRule]:
        rules = {"pso": self.pso, "blend": self.blend, "differential": self.differential}
        return {**rules, "random": Scatter()}  # type: ignore[dict-item]


@dataclass
class Communication:
    """The active modes, their network, and each one's settings. They act in this order."""

    modes: list[str] = field(default_factory=list)
    neighbours: str = "all"  # who hears a swarm's letters
    delay: int = 0  # rounds, for every message but the fitness
    loss: float = 0.0  # the chance that such a message is lost
    context: Context = field(default_factory=Context)
    write_back: WriteBack = field(default_factory=WriteBack)
    diversity: Diversity = field(default_factory=Diversity)
    relink: Relink = field(default_factory=Relink)
    shared_coefficients: SharedCoefficients = field(default_factory=SharedCoefficients)
    turns: Turns = field(default_factory=Turns)
    bottleneck: Bottleneck = field(default_factory=Bottleneck)
    job_times: JobTimes = field(default_factory=JobTimes)

    def __post_init__(self) -> None:
        within("communication.delay", self.delay, 0, 1000)
        within("communication.loss", self.loss, 0, 1)

    def built_in(self) -> dict[str, Mode | Talker]:
        return {name: part for name, part in vars(self).items() if isinstance(part, Mode | Talker)}


@dataclass(frozen=True)
class Algorithm:
    particles: int
    single_swarm: bool
    constructed_start: bool
    move: MoveRule
    modes: dict[str, Mode]
    decoder: Decoder
    local_search: Chain
    talkers: dict[str, Talker] = field(default_factory=dict)  # the modes in which swarms write
    network: Network = field(default_factory=Network)
    # All that the swarms know of the shop:
    view: ShopView | None = None  # only if they write letters
    score_width: int = 1
    owners: Indices | None = None  # [columns] the operations, if any has a choice of machines

    @property
    def mode_names(self) -> list[str]:
        return list(self.modes | self.talkers)

    def edges(self, shop: Shop) -> Indices:
        """[swarms + 1] Where each swarm's columns begin."""
        return shop.machine_start[[0, -1]] if self.single_swarm else shop.machine_start
