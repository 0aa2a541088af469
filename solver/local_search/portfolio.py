"""Which methods search a shop, and how they share the time."""

from collections.abc import Mapping
from typing import Any

from swarmshop.solver.checks import AUTO, is_own, one_of_or_own
from swarmshop.solver.compiled.shop import Shop
from swarmshop.solver.errors import InputError
from swarmshop.solver.local_search.annealing import Annealing
from swarmshop.solver.local_search.chain import Chain, Stage
from swarmshop.solver.local_search.jobs.annealer import Jobs
from swarmshop.solver.local_search.jobs.beam import Beam
from swarmshop.solver.local_search.jobs.insertions import Insertions
from swarmshop.solver.local_search.method import Method
from swarmshop.solver.local_search.relaxed import Relaxed
from swarmshop.solver.local_search.stages import Stages
from swarmshop.solver.local_search.sweeps import Sweeps
from swarmshop.solver.local_search.tabu import Tabu, TabuSearch

Names = str | list[str]  # the setting `local_search`: "auto", or the methods of a chain

_SHARED_COUNT = "tabu.moves"  # A number there does not ask for any one method.


def built_in(settings: Tabu) -> dict[str, Method]:
    """Every method, in the order in which `auto` chains those that suit a shop."""
    methods: list[Method] = [
        Stages(settings.moves),
        Beam(settings.moves),
        Insertions(settings.moves),
        Jobs(settings.moves),
        Sweeps(settings.sweeps),
        TabuSearch(settings),
        Relaxed(Sweeps(settings.sweeps), TabuSearch(settings), Annealing(settings.moves)),
        Annealing(settings.moves),
    ]
    return {method.name: method for method in methods}


def checked_names(given: object, settings: Tabu) -> Names:
    """The setting `local_search`, where one name alone stands for a list of it."""
    if given == AUTO:
        return AUTO
    methods = built_in(settings)
    names = [given] if is_own(given) or (isinstance(given, str) and given in methods) else given
    if not isinstance(names, list):
        raise InputError(
            f"Setting 'local_search' cannot be {given!r}. It takes 'auto', or a list of any of "
            f"{', '.join(methods)}, as in local_search=[sweeps,tabu], or [] for none."
        )
    for name in names:
        one_of_or_own("local_search", str(name), methods)
        if name in methods and methods[name].moves == 0:
            key = methods[name].setting
            raise InputError(
                f"local_search names '{name}', but {key} is 0. Set {key} to auto or to a number."
            )
    return names


class Portfolio:
    """The methods that the settings choose for a shop. The last one's moves size the others.

    A plug-in chooses its own amount of work, so it has a place in the chain and none in the sizing.
    """

    def __init__(self, shop: Shop, names: Names, settings: Tabu) -> None:
        self.shop = shop
        methods = built_in(settings)
        self.names = [] if names == AUTO else list(names)
        named = [name for name in self.names if name in methods]
        if not named:
            # Even with local search off, its methods give the particles on `auto` their number.
            self.methods = [method for method in methods.values() if self._suits(method)]
        else:
            self.methods = [self._able(methods[name]) for name in named]
        self.last = self.methods[-1]
        self.has_built_in = (names == AUTO or bool(named)) and self.last.moves != 0
        self.is_off = not (self.has_built_in or self.names)
        weights = [self._weight(method) for method in self.methods]
        self.time_shares = [weight / sum(weights) for weight in weights]

    @property
    def is_auto(self) -> bool:
        """Are the moves left to the sizing?"""
        return self.has_built_in and self.last.moves == AUTO

    @property
    def leader(self) -> Method:
        """The method that says how long a search should be."""
        return next((method for method in self.methods if method.depth(self.shop, 1)), self.last)

    @property
    def moves_a_second(self) -> float:
        """The last method's moves in a second of the whole chain."""
        return self.last.moves_a_second(self.shop) * self.time_shares[-1]

    def chain(self, last_moves: int, own: Mapping[str, Any] | None = None) -> Chain:
        """`own` has a method for each plug-in among the names."""
        stages = self._stages(last_moves) if self.has_built_in else []
        for place, name in enumerate(self.names):
            if own and name in own:
                stages.insert(place, Stage(own[name], 1))
        return Chain(tuple(stage for stage in stages if stage.moves))

    def _stages(self, last_moves: int) -> list[Stage]:
        seconds = last_moves / self.moves_a_second
        stages = []
        for method, share in zip(self.methods, self.time_shares, strict=True):
            fitting = round(seconds * share * method.moves_a_second(self.shop))
            stages.append(Stage(method, int(method.moves) if self._is_counted(method) else fitting))
        return stages

    def blend_factor(self, last_moves: int) -> float:
        """By how much the swarms should shorten their blends."""
        factor = 1.0
        for method, share in zip(self.methods, self.time_shares, strict=True):
            factor *= method.blend_factor(self.shop, last_moves, share)
            if method is self.leader:  # Those that follow it only polish.
                break
        return factor

    def _suits(self, method: Method) -> bool:
        is_asked_for = method.setting != _SHARED_COUNT and method.moves not in (AUTO, 0)
        return not method.objection(self.shop) and (is_asked_for or method.weight(self.shop) > 0)

    def _able(self, method: Method) -> Method:
        if objection := method.objection(self.shop):
            raise InputError(
                f"local_search names '{method.name}', which {objection}. Use local_search=auto."
            )
        return method

    def _is_counted(self, method: Method) -> bool:
        """Of the methods that share a setting, the last makes that many moves."""
        sharing = [each for each in self.methods if each.setting == method.setting]
        return method.moves != AUTO and method is sharing[-1]

    def _weight(self, method: Method) -> float:
        """Moves that the user has counted come on top, and take no time from the last method."""
        if self._is_counted(method) and method is not self.last:
            return 0.0
        return method.weight(self.shop) or 1.0
