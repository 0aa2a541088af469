"""`swarmshop.solve`."""

import os
from collections.abc import Callable, Mapping
from decimal import Decimal
from pathlib import Path
from typing import Any

from swarmshop.conf.loader import load_settings, read_yaml
from swarmshop.flags import keys_of
from swarmshop.formats import file_of, read
from swarmshop.runs.interruption import Interruption
from swarmshop.runs.result import Result
from swarmshop.runs.running import Progress
from swarmshop.runs.session import Session
from swarmshop.solver.errors import RunError
from swarmshop.solver.model.instance import Instance
from swarmshop.solver.model.schedule import Schedule

File = str | os.PathLike[str]


def solve(
    instance: Instance | File,
    *,
    preset: str | None = None,
    objective: str | Mapping[str, float | Decimal] | None = None,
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
    out: File | None = None,
    resume: bool = False,
    overwrite: bool = False,
    on_progress: Callable[[Progress], object] | None = None,
) -> Result:
    """Find a short schedule. The arguments are the flags of `swarmshop solve`.

    `config` is a YAML file or a dict of settings, with dotted or nested keys. Ctrl-C ends the
    search and returns the best schedule so far. A run that fails raises RunError, whose `result`
    is the best so far, if there is one.
    """
    flags = keys_of(locals())
    inputs: dict[str, Path | None] = {}
    if config is None or isinstance(config, Mapping):
        settings = load_settings(config or {}, flags)
    else:
        settings = load_settings(read_yaml(Path(config)), flags, base=Path(config).parent)
        inputs["configuration"] = Path(config)
    if isinstance(instance, Instance):
        shop = instance
    else:
        shop, inputs["instance"] = read(instance), file_of(instance)
    session = Session(
        shop, settings, initial, out, resume=resume, overwrite=overwrite, inputs=inputs
    )
    with session, Interruption(pass_on_sigterm=True) as interrupted:
        result = session.run(on_progress, interrupted)
        session.save(result)
    if result.failure:
        raise RunError(result.failure, result)
    return result
