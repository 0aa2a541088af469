"""Getting this process ready for a search: its kernels are loaded, or else compiled first."""

from collections.abc import Iterable
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import closing, suppress

from swarmshop.distributed.cluster.quota import usable_cores
from swarmshop.distributed.compiling.pool import Compilers
from swarmshop.solver.compiled.cache import Missing, is_writable, on_miss
from swarmshop.solver.islands.warmup import Rehearsal

_rehearsed: set[str] = set()  # in this process


class _Stopped(BaseException):
    """It passes through a rehearsal whatever errors that catches."""

    def __init__(self, missing: Missing) -> None:
        self.missing = missing


def warm_up(rehearsals: Iterable[Rehearsal], cores: int = 1) -> None:
    """With one core, or whatever goes wrong with more, this process compiles for itself."""
    rehearsals = distinct(rehearsals)
    cores = min(cores, usable_cores())
    if cores > 1 and must_compile(rehearsals) and is_writable():
        with suppress(OSError):  # no process can be started
            _compile_side_by_side(rehearsals, cores)
    for rehearsal in rehearsals:
        _rehearse(rehearsal)


def must_compile(rehearsals: Iterable[Rehearsal]) -> bool:
    return any(map(_first_missing, rehearsals))


def distinct(rehearsals: Iterable[Rehearsal]) -> list[Rehearsal]:
    return list({repr(each): each for each in rehearsals}.values())


def _compile_side_by_side(rehearsals: list[Rehearsal], cores: int) -> None:
    """Each rehearsal runs up to a kernel that is missing, and again once a child has compiled it.

    A free core goes to the earliest rehearsal whose kernel no child is compiling.
    """
    running: dict[Missing, Future[None]] = {}
    finished: set[Missing] = set()
    with closing(Compilers(cores)) as compilers:
        while True:
            for missing in filter(None, map(_first_missing, rehearsals)):
                if missing not in running and missing not in finished:
                    running[missing] = compilers.submit(missing)
                if len(running) == cores:
                    break
            if not running:
                return
            wait(running.values(), return_when=FIRST_COMPLETED)
            for missing in [each for each in running if running[each].done()]:
                finished.add(missing)
                del running[missing]


def _first_missing(rehearsal: Rehearsal) -> Missing | None:
    """Rehearse as far as that goes without compiling."""

    def stop(missing: Missing) -> None:
        raise _Stopped(missing)

    try:
        with on_miss(stop):
            _rehearse(rehearsal)
    except _Stopped as stopped:
        return stopped.missing
    return None


def _rehearse(rehearsal: Rehearsal) -> None:
    if repr(rehearsal) not in _rehearsed:
        rehearsal()
        _rehearsed.add(repr(rehearsal))
