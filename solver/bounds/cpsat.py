"""The baseline from constraint programming: the standard job shop model, solved by CP-SAT."""

import math
from collections.abc import Callable

import numpy as np
from ortools.sat.python import cp_model

from swarmshop.solver.arrays import Ints
from swarmshop.solver.errors import RunError
from swarmshop.solver.model.instance import Instance


def build_model(shop: Instance) -> cp_model.CpModel:
    """A model whose first variables are the operations' starts, in order."""
    model = cp_model.CpModel()
    durations, jobs = shop.duration.tolist(), shop.job.tolist()
    releases = shop.release.tolist()
    horizon = max(releases) + sum(durations)
    starts = [
        model.new_int_var(releases[job], horizon - duration, "")
        for job, duration in zip(jobs, durations, strict=True)
    ]
    makespan = model.new_int_var(0, horizon, "")

    intervals: list[list[cp_model.IntervalVar]] = [[] for _ in range(shop.machines)]
    for operation, machine in enumerate(shop.machine.tolist()):
        start, duration = starts[operation], durations[operation]
        intervals[machine].append(model.new_fixed_size_interval_var(start, duration, ""))
        ends_job = operation + 1 == shop.job_start[jobs[operation] + 1]
        model.add(start + duration <= (makespan if ends_job else starts[operation + 1]))
    for on_machine in intervals:
        # No-overlap puts its intervals in a sequence, so one of size zero takes its turn too.
        model.add_no_overlap(on_machine)
    model.minimize(makespan)
    return model


def search(
    shop: Instance,
    model: cp_model.CpModel,
    *,
    time_limit: float,
    workers: int,
    seed: int,
    on_schedule: Callable[[Ints], None],
    on_bound: Callable[[int], None],
) -> None:
    """Report each schedule's starts and each proven bound. CP-SAT may overrun `time_limit`."""

    class Listener(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            values = np.fromiter(self.response_proto.solution, np.int64, count=shop.operations)
            on_schedule(values)

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = time_limit
    solver.parameters.num_workers = workers
    solver.parameters.random_seed = seed % 2**31
    solver.parameters.absolute_gap_limit = 0  # it is tested in floats, which blur large times
    solver.best_bound_callback = lambda bound: on_bound(_whole(bound))
    status = solver.solve(model, Listener())
    if status in (cp_model.MODEL_INVALID, cp_model.INFEASIBLE):
        raise RunError(f"CP-SAT refused the model of {shop.name}: {solver.solution_info()}")
    on_bound(solver.response_proto.inner_objective_lower_bound)


def _whole(bound: float) -> int:
    """CP-SAT's integer bound, which it passes as a float. Past 2^53 that may be rounded up."""
    return math.floor(bound if bound < 2**53 else math.nextafter(bound, 0))
