"""A job shop scheduler with one particle swarm per machine. docs/python.md has the interface."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from swarmshop.solver.model import table_reader

if TYPE_CHECKING:
    from swarmshop import plots as plots
    from swarmshop.api import experiment as experiment
    from swarmshop.api import solve as solve
    from swarmshop.experiments.study import Study as Study
    from swarmshop.formats import read as read
    from swarmshop.runs.result import Result as Result
    from swarmshop.solver.errors import InputError as InputError
    from swarmshop.solver.errors import InputWarning as InputWarning
    from swarmshop.solver.errors import RunError as RunError
    from swarmshop.solver.model.instance import Instance as Instance
    from swarmshop.solver.model.schedule import Schedule as Schedule

# Every Ray actor imports this file, so the exports load on first use.
_HOMES = {
    "solve": "api",
    "experiment": "api",
    "Study": "experiments.study",
    "read": "formats",
    "Result": "runs.result",
    "InputError": "solver.errors",
    "InputWarning": "solver.errors",
    "RunError": "solver.errors",
    "Instance": "solver.model.instance",
    "Schedule": "solver.model.schedule",
}
__all__ = list(_HOMES)


def _read_tables(operations: Any, **others: Any) -> "Instance":
    from swarmshop.formats import from_tables

    return from_tables(operations, **others)


table_reader.read = _read_tables


def __getattr__(name: str) -> Any:
    if name == "plots":
        return import_module("swarmshop.plots")
    if name == "__version__":
        return import_module("swarmshop.runs.versions").versions()["swarmshop"]
    if name not in _HOMES:
        raise AttributeError(f"module 'swarmshop' has no attribute '{name}'")
    return getattr(import_module(f"swarmshop.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    """The public names, whether or not they have been loaded."""
    return [*__all__, "plots", "__version__", *(name for name in globals() if name[:2] == "__")]
