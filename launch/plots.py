"""One plot a function. Each takes a `Result`, or the object in result.json, and returns its axes.

Without `ax` a plot makes a new pyplot figure. None changes Matplotlib's backend or style.
"""

from typing import Any

from matplotlib.axes import Axes

from swarmshop.formats.results.record import FORMAT, schedule_of
from swarmshop.reports import charts
from swarmshop.reports.records import by_island, plot_records
from swarmshop.runs.result import Result
from swarmshop.solver.errors import InputError, unknown
from swarmshop.solver.model.schedule import Schedule

__all__ = ["convergence", "gantt", "records", "utilisation"]


def gantt(result: Result | dict[str, Any], ax: Axes | None = None, *, by: str = "machine") -> Axes:
    """The schedule: a row for each machine and a colour for each job, or `by="job"` the reverse."""
    if by not in ("machine", "job"):
        raise InputError(f"A Gantt chart has a row for each 'machine' or 'job', not {by!r}.")
    schedule, by_job = _schedule(result), by == "job"
    ax = ax or _new_axes(charts.gantt_size(schedule, by_job=by_job))
    return charts.gantt(schedule, ax, by_job=by_job)


def convergence(result: Result | dict[str, Any], ax: Axes | None = None) -> Axes:
    """The best cost over the search time, with its lower bound and any best known makespan."""
    return charts.convergence(_record(result), ax or _new_axes(charts.PANEL_SIZE))


def utilisation(result: Result | dict[str, Any], ax: Axes | None = None) -> Axes:
    """The share of its working time, up to the makespan, in which each machine is busy."""
    schedule = _schedule(result)
    return charts.utilisation(schedule, ax or _new_axes(charts.panel_size(schedule)))


def records(result: Result | dict[str, Any], name: str, ax: Axes | None = None) -> Axes:
    """One of the result's `records` over the iterations, with a line for each island."""
    named = _record(result).get("records", {})
    if name not in named:
        raise unknown("record", name, named) if named else InputError("This result has no records.")
    return plot_records(by_island(named[name]), ax or _new_axes(charts.PANEL_SIZE), name)


def _schedule(result: Result | dict[str, Any]) -> Schedule:
    return result.schedule if isinstance(result, Result) else schedule_of(_record(result))


def _record(result: Result | dict[str, Any]) -> dict[str, Any]:
    if isinstance(result, Result):
        return result.to_dict()
    if not isinstance(result, dict) or not {"format", "shop", "schedule", "trace"} <= result.keys():
        raise InputError(
            "A plot needs the Result of swarmshop.solve, or the object in result.json, "
            f"but got this {type(result).__name__}."
        )
    if result["format"] > FORMAT:
        raise InputError(f"This result has the newer format {result['format']}. Upgrade swarmshop.")
    return result


def _new_axes(size: tuple[float, float]) -> Axes:
    from matplotlib import pyplot  # only here: a caller who brings axes may have no use for it

    return pyplot.figure(figsize=size, layout="constrained").add_subplot()
