"""The settings under `tabu`. The first two also count the moves of the other methods."""

from dataclasses import dataclass

from swarmshop.solver.checks import Auto, within, within_or_auto


@dataclass
class Tabu:
    moves: Auto = 0  # for each decoded schedule; 0 turns local search off
    sweeps: Auto = 0  # of annealing through the whole schedule, before each tabu search
    tenure: int = 2  # the least number of moves for which a reversed pair stays reversed
    tenure_spread: float = 0.4  # up to this many more, for each machine arc on the critical path
    window: int = 2000  # a shop with more operations is searched in stretches of this many
    window_moves: int = 4000

    def __post_init__(self) -> None:
        within_or_auto("tabu.moves", self.moves, 0, 10**12)
        within_or_auto("tabu.sweeps", self.sweeps, 0, 10**12)
        within("tabu.tenure", self.tenure, 1, 10**6)
        within("tabu.tenure_spread", self.tenure_spread, 0, 10**6)
        within("tabu.window", self.window, 2, 5000)
        within("tabu.window_moves", self.window_moves, 1, 10**12)
