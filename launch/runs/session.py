"""A single solve with its files: the shop, the schedules beside it, checkpoint and results."""

import logging
import os
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Self

from swarmshop.conf.loader import load_settings, read_yaml
from swarmshop.conf.schema import Settings
from swarmshop.files import Occasional, alone_in, expanded, out_folder
from swarmshop.formats import file_of
from swarmshop.formats.schedules import read_schedule
from swarmshop.formats.schedules.files import ScheduleFile
from swarmshop.runs import checkpoints, running
from swarmshop.runs.checkpoints import Checkpoint
from swarmshop.runs.readings import apart, for_shop_in_memory
from swarmshop.runs.result import Result
from swarmshop.runs.shops import Reading, Source, open_shop
from swarmshop.solver.errors import InputError
from swarmshop.solver.model.flow_shops import jobs_may_overtake
from swarmshop.solver.model.instance import Instance
from swarmshop.solver.model.objective import Objective
from swarmshop.solver.model.schedule import Schedule
from swarmshop.solver.model.validator import violations

log = logging.getLogger("swarmshop")

_OPERATIONS_A_SECOND = 1000  # of search, before a result so far is worth the time to write it

File = str | os.PathLike[str]


@dataclass(frozen=True, kw_only=True)
class Request:
    """What the user asked for, in a command or in a call. Nothing has been opened yet."""

    shop: Source
    reading: Reading = field(default_factory=dict)
    config: Path | None = None
    layers: Sequence[Mapping[str, Any]] = ()  # of settings, over those in `config`
    initial: Schedule | File | None = None
    previous: Result | Schedule | File | None = None
    freeze: str | None = None
    out: File | None = None
    resume: bool = False
    overwrite: bool = False


class Session:
    """Making and entering one checks everything that can be checked before the search."""

    def __init__(self, request: Request) -> None:
        self.request, self.out = request, None if request.out is None else out_folder(request.out)
        self._stored = stored = self._to_resume()
        in_file = read_yaml(request.config) if request.config else {}
        layers, reading = apart([in_file, *request.layers], request.reading)
        if isinstance(request.shop, Instance):
            reading = for_shop_in_memory(reading, request.shop)
        self.settings, plugins = _settings(request.config, layers, stored)
        reading = {**(stored.reading if stored else {}), **reading}
        freeze = reading.pop("freeze", None)  # A checkpoint keeps it beside `now`.
        freeze = freeze if request.freeze is None else request.freeze
        initial, previous = _schedules(request, stored, reading.get("day_first"))
        shop = open_shop(
            request.shop,
            reading,
            Objective.of(self.settings.objective),
            previous=previous,
            beside=initial if isinstance(initial, ScheduleFile) else None,
            permutation=self.settings.permutation,
            freeze=freeze,
        )
        if freeze is not None:
            shop = shop._replace(reading={**shop.reading, "freeze": freeze})
        self.instance = shop.instance
        self.initial = None if initial is None else _feasible(initial, shop.instance)
        self.checkpoint: Checkpoint | None = None
        if self.out is not None:
            self.checkpoint = Checkpoint.new(
                self.out, shop, self.settings, plugins, previous=previous, initial=self.initial
            )
        self._held = ExitStack()

    def __enter__(self) -> Self:
        if self.checkpoint is not None:
            with ExitStack() as held:
                held.enter_context(alone_in(self.checkpoint.path.parent))
                self._claim(self.checkpoint)
                self._held = held.pop_all()
        return self

    def __exit__(self, *_: object) -> None:
        self._held.close()

    def run(
        self,
        on_progress: Callable[[running.Progress], object] | None,
        interrupted: Callable[[], bool],
    ) -> Result:
        if jobs_may_overtake(self.instance):
            log.info(
                "This is a flow shop, and jobs may overtake each other. Published values usually "
                "forbid that, as --permutation does."
            )
        extras = running.Extras(self.initial, self.checkpoint, on_progress, interrupted)
        if self.out is not None:
            extras.so_far = self._showing(self.out)
        return running.run(self.instance, self.settings, extras)

    def save(self, result: Result) -> None:
        if self.out is not None:
            from swarmshop.reports.folder import save

            save(result.to_dict(), self.out)
            if self.settings.method != "swarms" or self.instance.started.all():  # an earlier run's
                (self.out / checkpoints.NAME).unlink(missing_ok=True)

    def _showing(self, out: Path) -> Callable[[Callable[[], Result]], None]:
        """Keep the result so far in the folder, for `swarmshop report`."""
        from swarmshop.reports.folder import save_running

        seconds = self.settings.recovery.snapshot_seconds
        first_after = max(min(seconds, 1), self.instance.operations / _OPERATIONS_A_SECOND)
        file = Occasional(seconds, first_after)
        return lambda make: file.write(lambda: save_running(make().to_dict(), out))

    def _to_resume(self) -> Checkpoint | None:
        if not self.request.resume:
            return None
        if self.out is None:
            raise InputError("--resume needs the folder of the earlier run. Add --out DIR.")
        path = self.out / checkpoints.NAME
        return Checkpoint.read(path) if os.path.exists(path) else None  # noqa: PTH110

    def _claim(self, checkpoint: Checkpoint) -> None:
        from swarmshop.reports.folder import RUNNING, claim, protect

        request, out = self.request, checkpoint.path.parent
        shop = None if isinstance(request.shop, Instance) else file_of(request.shop)
        for what, file in {"instance": shop, "configuration": request.config}.items():
            if file is not None:
                protect(expanded(file), what, out)
        claim(out, overwrite=request.overwrite or self._stored is not None)
        if self._stored is not None:
            checkpoint.take_over(self._stored)
            log.info("Resuming from %s.", checkpoint.path)
        elif request.resume:
            log.info("%s has no checkpoint, so the search starts afresh.", out)
        if self._stored is None:
            (out / RUNNING).unlink(missing_ok=True)


def _settings(
    file: Path | None, layers: Sequence[Mapping[str, Any]], stored: Checkpoint | None
) -> tuple[Settings, Path]:
    """With the folder in which plug-ins are looked for first."""
    file = file and expanded(file)
    plugins = file.parent if file else Path(stored.plugins if stored else "")
    if stored is None:
        return load_settings(*layers, base=plugins), plugins
    return stored.settings_under(layers, plugins), plugins


def _schedules(
    request: Request, stored: Checkpoint | None, day_first: bool | None
) -> tuple[Schedule | ScheduleFile | None, ScheduleFile | None]:
    """The one to start from, and the previous plan."""
    initial: Schedule | ScheduleFile | File | None = request.initial
    if not isinstance(initial, Schedule | None):
        initial = ScheduleFile.of(initial, day_first)
    if isinstance(request.previous, Result):
        return initial, ScheduleFile.of(request.previous.schedule, None, request.previous.objective)
    if request.previous is not None:
        return initial, ScheduleFile.of(request.previous, day_first)
    return initial, stored.previous_plan(day_first) if stored else None


def _feasible(initial: Schedule | ScheduleFile, instance: Instance) -> Schedule:
    if isinstance(initial, ScheduleFile):
        return read_schedule(initial, instance)
    shops = (initial.instance, instance)
    if initial.instance.permutation != instance.permutation:
        shops = (replace(initial.instance, permutation=False), replace(instance, permutation=False))
        initial = replace(initial, instance=instance)
    if len({shop.fingerprint for shop in shops}) > 1:
        raise InputError("The initial schedule belongs to a different shop.")
    if faults := violations(initial):
        raise InputError(f"The initial schedule is not feasible: {faults[0]}")
    return initial
