"""One call of CP-SAT, which reports as it goes."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from ortools.sat.python import cp_model

from swarmshop.solver.bounds.cpsat.model import ShopModel
from swarmshop.solver.errors import InfeasibleError, NoScheduleError
from swarmshop.solver.model.limits import NEVER
from swarmshop.solver.model.schedule import Schedule

# With shifts and operations of this many ticks, the default search may gain a tick at a time.
# Halving the range of the cost, and branching on the order of operations, take real steps.
_FINE = 1000
_FOR_FINE_TIMES = "binary_search_num_conflicts: 20 use_dynamic_precedence_in_disjunctive: true"
_CONFLICTS_AN_OPERATION = 40
_MOST_CONFLICTS = 10_000
_FROM_THE_LEFT = """
    search_branching: FIXED_SEARCH
    stop_after_first_solution: true
    linearization_level: 0
    cp_model_presolve: false
    cp_model_probing_level: 0
"""


class Listener(NamedTuple):
    """CP-SAT calls these from its own threads."""

    on_schedule: Callable[[Schedule], None]
    on_bound: Callable[[int], None] = lambda bound: None


def new_solver(workers: int, seed: int) -> cp_model.CpSolver:
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = workers
    solver.parameters.random_seed = seed % 2**31
    solver.parameters.absolute_gap_limit = 0  # it is tested in floats, which blur large times
    # With this step of its presolve, OR-Tools 9.15 cuts off true schedules if ticks are large.
    solver.parameters.auto_detect_greater_than_at_least_one_of = False
    solver.parameters.catch_sigint_signal = False
    return solver


def minimise(
    model: ShopModel, goal: cp_model.LinearExprT, solver: cp_model.CpSolver, listener: Listener
) -> int | None:
    """The least value, NEVER if the model has no solution, or None if the solver was stopped."""

    class Callback(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            listener.on_schedule(
                model.schedule(np.fromiter(self.response_proto.solution, np.int64))
            )

    model.model.minimize(goal)
    solver.best_bound_callback = lambda bound: listener.on_bound(_whole(bound))
    status = solver.solve(model.model, Callback())
    if status == cp_model.MODEL_INVALID:
        cause = solver.solution_info().partition("\n")[0]
        raise NoScheduleError(f"CP-SAT refused the model of {model.shop.name}: {cause}")
    if status == cp_model.OPTIMAL:
        return solver.value(goal)
    return NEVER if status == cp_model.INFEASIBLE else None


def solve(model: ShopModel, solver: cp_model.CpSolver, listener: Listener) -> None:
    """Find the least cost, and then the best schedule of that cost. Bounds are on the cost."""
    found: list[Schedule] = []

    def keep(schedule: Schedule) -> None:
        found[:] = [schedule]
        listener.on_schedule(schedule)

    if model.shop.calendars or model.shop.changeovers is not None:
        _begin_from_the_left(model, keep)
    if model.shop.calendars and model.shop.duration.max() >= _FINE:
        solver.parameters.merge_text_format(_FOR_FINE_TIMES)
    goal: cp_model.LinearExprT = model.cost
    least = minimise(model, goal, solver, Listener(keep, listener.on_bound))
    if least == NEVER:
        if found:  # The schedule refutes the proof.
            return
        raise impossible(model)
    if least is not None:
        listener.on_bound(least)
    for tie_break in model.tie_breaks():
        if least is None:
            return
        model.model.add(goal <= least)
        model.hint(found[0])
        least = minimise(model, goal := tie_break, solver, Listener(keep))


def _begin_from_the_left(model: ShopModel, on_schedule: Callable[[Schedule], None]) -> None:
    """Hint at a schedule built in order of time. Unaided, CP-SAT may find none in such shops."""
    found: list[Schedule] = []
    solver = new_solver(1, 0)
    solver.parameters.merge_text_format(_FROM_THE_LEFT)
    conflicts = min(_CONFLICTS_AN_OPERATION * model.shop.operations, _MOST_CONFLICTS)
    solver.parameters.max_number_of_conflicts = conflicts
    # Trying the earliest start is quickest, but may creep a tick at a time. Halving does so less.
    for choice in cp_model.SELECT_MIN_VALUE, cp_model.SELECT_LOWER_HALF:
        starts = model.operations.starts
        model.model.add_decision_strategy(starts, cp_model.CHOOSE_LOWEST_MIN, choice)
        minimise(model, model.cost, solver, Listener(found.append))
        model.model.proto.search_strategy.clear()
        if found:
            on_schedule(found[-1])
            model.hint(found[-1])
            return


def impossible(model: ShopModel) -> NoScheduleError:
    """The error for a model with no solution. Only fixed starts can make that true of a shop."""
    if "fixed_start" not in model.shop.features:
        return NoScheduleError(
            f"CP-SAT failed on {model.shop.name}, which does have schedules. "
            "Round its times to fewer decimal places, or leave it to the swarms."
        )
    return InfeasibleError(
        f"CP-SAT proved that no schedule keeps all the fixed starts of {model.shop.name}. "
        "Move or free one of them."
    )


def _whole(bound: float) -> int:
    """CP-SAT's integer bound, which it passes as a float. Past 2^53 that may be rounded up."""
    return math.floor(max(bound, 0) if bound < 2**53 else math.nextafter(min(bound, NEVER), 0))
