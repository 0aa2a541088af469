"""A single solve with its files: the schedule it starts from, its checkpoint and its results."""

import logging
import os
from collections.abc import Callable, Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import Self

from swarmshop.conf.schema import Settings
from swarmshop.files import alone_in, discard_partial
from swarmshop.runs import checkpoints, running
from swarmshop.runs.result import Result
from swarmshop.solver.errors import InputError
from swarmshop.solver.model.instance import Instance
from swarmshop.solver.model.schedule import Schedule
from swarmshop.solver.model.validator import violations

log = logging.getLogger("swarmshop")


class Session:
    """Entering one checks everything that can be checked before the search."""

    def __init__(
        self,
        instance: Instance,
        settings: Settings,
        initial: Schedule | str | os.PathLike[str] | None,
        out: str | os.PathLike[str] | None,
        *,
        resume: bool,
        overwrite: bool,
        inputs: Mapping[str, Path | None],
    ) -> None:
        """`inputs` are the files that no result may replace, by what a message calls them."""
        if resume and out is None:
            raise InputError("--resume needs the folder of the earlier run. Add --out DIR.")
        self.instance, self.settings = instance, settings
        self.initial = None if initial is None else _feasible(initial, instance)
        self.out = None if out is None else Path(out)
        self.checkpoint: checkpoints.Checkpoint | None = None
        self._resume, self._overwrite, self._inputs = resume, overwrite, inputs
        self._held = ExitStack()

    def __enter__(self) -> Self:
        if self.out is not None:
            with ExitStack() as held:
                held.enter_context(alone_in(self.out))
                self.checkpoint = self._claim(self.out)
                self._held = held.pop_all()
        return self

    def __exit__(self, *_: object) -> None:
        self._held.close()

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

    def _claim(self, out: Path) -> checkpoints.Checkpoint:
        from swarmshop.reports.folder import claim, protect

        for what, file in self._inputs.items():
            if file is not None:
                protect(file, what, out)
        checkpoint = checkpoints.Checkpoint.new(out, self.instance, self.settings, self.initial)
        resumes = self._resume and os.path.exists(checkpoint.path)  # noqa: PTH110
        claim(out, overwrite=self._overwrite or resumes)
        if resumes:
            checkpoint.resume()
            log.info("Resuming from %s.", checkpoint.path)
        elif self._resume:
            log.info("%s has no checkpoint, so the search starts afresh.", out)
        discard_partial(checkpoint.path)
        return checkpoint


def _feasible(initial: Schedule | str | os.PathLike[str], instance: Instance) -> Schedule:
    if not isinstance(initial, Schedule):
        from swarmshop.formats.schedules import read_schedule

        return read_schedule(Path(initial), instance)
    if initial.instance.fingerprint != instance.fingerprint:
        raise InputError("The initial schedule belongs to a different shop.")
    if faults := violations(initial):
        raise InputError(f"The initial schedule is not feasible: {faults[0]}")
    return initial
