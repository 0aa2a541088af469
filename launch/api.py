"""`swarmshop.solve` and `swarmshop.experiment`."""

import logging
import os
from collections.abc import Callable, Iterable, Mapping
from datetime import date, timedelta
from decimal import Decimal
from pathlib import Path
from typing import Any

from swarmshop.experiments.study import Study
from swarmshop.files import out_folder
from swarmshop.flags import keys_of
from swarmshop.formats.results.record import MANIFEST
from swarmshop.runs.interruption import Interruption
from swarmshop.runs.result import Result
from swarmshop.runs.running import Progress
from swarmshop.runs.session import File, Request, Session
from swarmshop.solver.checks import within
from swarmshop.solver.errors import InputError, RunError
from swarmshop.solver.model.instance import Instance
from swarmshop.solver.model.schedule import Schedule


def solve(
    instance: Instance | File,
    *,
    preset: str | None = None,
    objective: str | Mapping[str, float | Decimal] | None = None,
    permutation: bool | None = None,
    prove: bool | None = None,
    placement: str | None = None,
    time_limit: float | None = None,
    iterations: int | None = None,
    target: float | Decimal | None = None,
    seed: int | None = None,
    workers: int | None = None,
    address: str | None = None,
    config: Mapping[str, Any] | File | None = None,
    initial: Schedule | File | None = None,
    previous: Result | Schedule | File | None = None,
    now: str | date | float | Decimal | None = None,
    show: Iterable[str] | None = None,
    freeze: str | timedelta | float | Decimal | None = None,
    out: File | None = None,
    resume: bool = False,
    overwrite: bool = False,
    on_progress: Callable[[Progress], object] | None = None,
) -> Result:
    """Find a good schedule. The arguments are the flags of `swarmshop solve`.

    `config` is a YAML file or a dict of settings, with dotted or nested keys. Ctrl-C ends the
    search and returns the best schedule so far. A run that fails raises RunError, whose `result`
    is the best so far, if there is one.
    """
    flags = keys_of(locals())
    reading: dict[str, Any] = {} if now is None else {"now": str(now)}
    if show is not None:
        if isinstance(instance, Instance):
            raise InputError(
                "This shop has been read already. Give `show` to `read` or `from_tables`."
            )
        reading["show"] = [show] if isinstance(show, str) else list(map(str, show))
    request = Request(
        shop=instance,
        reading=reading,
        config=None if isinstance(config, Mapping | None) else Path(config),
        layers=[config, flags] if isinstance(config, Mapping) else [flags],
        initial=initial,
        previous=previous,
        freeze=None if freeze is None else _length_text(freeze),
        out=out,
        resume=resume,
        overwrite=overwrite,
    )
    with Session(request) as session, Interruption(pass_on_sigterm=True) as interrupted:
        result = session.run(on_progress, interrupted)
        session.save(result)
    if result.failure:
        raise RunError(result.failure, result)
    return result


def experiment(
    description: Mapping[str, Any] | File,
    *,
    out: File,
    changes: Mapping[str, Any] | None = None,
    workers: int | None = None,
    address: str | None = None,
) -> Study:
    """Do the runs that `out` lacks, as `swarmshop experiment` does, and return all that it has.

    `description` is a YAML file, a dict of its keys, a shipped name or an experiment's folder.
    `changes` are the command's key=value words. If a run fails, the RunError comes after the rest
    are done, and its `result` is the Study.
    """
    from swarmshop.experiments.design.plan import make_plan
    from swarmshop.experiments.design.specification import mapping, read_design
    from swarmshop.experiments.driver import carry_out

    if not isinstance(description, Mapping | str | os.PathLike):
        raise InputError(f"Expected a path or a dict, not a {type(description).__name__}.")
    within("workers", workers, 1)
    folder = out_folder(out)
    source = description if isinstance(description, Mapping) else os.fspath(description)
    words = ({"cluster.address": address} if address else {}) | mapping(changes, "changes")
    plan = make_plan(read_design(source, words), folder)
    try:
        carry_out(plan, folder, workers, logging.getLogger("swarmshop").info)
    except RunError as error:
        error.result = Study(folder) if (folder / MANIFEST).exists() else None
        raise
    return Study(folder)


def _length_text(length: str | timedelta | float | Decimal) -> str:
    return f"{length.total_seconds()} seconds" if isinstance(length, timedelta) else str(length)
