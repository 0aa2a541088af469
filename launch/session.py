"""A single solve with its files: the schedule it starts from, its checkpoint and its results."""

import logging
import os
from collections.abc import Callable
from pathlib import Path

from swarmshop import checkpoints, running
from swarmshop.conf.schema import Settings
from swarmshop.result import Result
from swarmshop.solver.errors import InputError
from swarmshop.solver.instance import Instance
from swarmshop.solver.schedule import Schedule
from swarmshop.solver.validate import violations

log = logging.getLogger("swarmshop")


class Session:
    """Making one checks everything that can be checked before the search."""

    def __init__(
        self,
        instance: Instance,
        settings: Settings,
        initial: Schedule | str | os.PathLike[str] | None,
        out: str | os.PathLike[str] | None,
        *,
        resume: bool,
        overwrite: bool,
    ) -> None:
        self.instance, self.settings = instance, settings
        self.initial = None if initial is None else _feasible(initial, instance)
        self.out = None if out is None else Path(out)
        self.checkpoint = None
        if self.out is not None:
            self.checkpoint = checkpoints.Checkpoint.new(self.out, instance, settings, self.initial)
            _claim(self.out, self.checkpoint, resume, overwrite)
        elif resume:
            raise InputError("--resume needs the folder of the earlier run. Add --out DIR.")

    def run(
        self,
        on_progress: Callable[[running.Progress], object] | None,
        interrupted: Callable[[], bool],
    ) -> Result:
        extras = running.Extras(self.initial, self.checkpoint, on_progress, interrupted)
        return running.run(self.instance, self.settings, extras)

    def save(self, result: Result) -> None:
        if self.out is not None:
            from swarmshop.reports.folder import save

            save(result.to_dict(), self.out)
            if self.settings.method != "swarms":  # an earlier run's
                (self.out / checkpoints.NAME).unlink(missing_ok=True)


def _claim(out: Path, checkpoint: checkpoints.Checkpoint, resume: bool, overwrite: bool) -> None:
    from swarmshop.reports.folder import claim

    resumes = resume and os.path.exists(checkpoint.path)  # noqa: PTH110
    claim(out, overwrite=overwrite or resumes)
    if resumes:
        checkpoint.resume()
        log.info("Resuming from %s.", checkpoint.path)
    elif resume:
        log.info("%s has no checkpoint, so the search starts afresh.", out)


def _feasible(initial: Schedule | str | os.PathLike[str], instance: Instance) -> Schedule:
    if not isinstance(initial, Schedule):
        from swarmshop.formats.schedules import read_schedule

        return read_schedule(Path(initial), instance)
    if initial.instance.fingerprint != instance.fingerprint:
        raise InputError("The initial schedule belongs to a different shop.")
    if faults := violations(initial):
        raise InputError(f"The initial schedule is not feasible: {faults[0]}")
    return initial
