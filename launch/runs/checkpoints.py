"""A solve's checkpoint: one .npz file of arrays and a JSON outline, with no pickle in it."""

import json
import zlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from hashlib import sha256
from pathlib import Path
from typing import Any
from zipfile import BadZipFile

import numpy as np

from swarmshop.conf.loader import as_dict, flattened
from swarmshop.conf.schema import Settings
from swarmshop.distributed.placements.recovery import Standing
from swarmshop.files import replacing
from swarmshop.solver.errors import InputError
from swarmshop.solver.model.instance import Instance
from swarmshop.solver.model.schedule import Schedule

FORMAT = 1
NAME = "checkpoint.npz"
_MAY_CHANGE = ("preset", "placement", "workers", "stop", "cluster", "recovery")


@dataclass
class Checkpoint:
    path: Path
    fingerprint: str
    search: dict[str, Any]  # the settings that shape the search, by dotted key
    initial: str | None  # a digest of the schedule that it started from
    resolved: dict[str, int] | None = None
    standing: Standing = field(default_factory=Standing)

    @classmethod
    def new(
        cls, folder: Path, instance: Instance, settings: Settings, initial: Schedule | None
    ) -> "Checkpoint":
        keys = {key: value for key, value in as_dict(settings).items() if key not in _MAY_CHANGE}
        search = json.loads(json.dumps(dict(flattened(keys))))
        digest = None if initial is None else sha256(initial.starts.tobytes()).hexdigest()
        return cls(folder / NAME, instance.fingerprint, search, digest)

    def write(self) -> None:
        arrays: dict[str, Any] = {}

        def set_aside(array: Any) -> dict[str, str]:
            arrays[name := f"a{len(arrays)}"] = array
            return {"$array": name}

        outline = {**vars(self), "path": None, "standing": vars(self.standing), "format": FORMAT}
        text = json.dumps(outline, default=set_aside).encode()
        with replacing(self.path) as file:
            np.savez(file, outline=np.frombuffer(text, np.uint8), allow_pickle=False, **arrays)

    def resume(self) -> None:
        """Take over the stored state, if it is this very search's."""
        stored = self._read()
        if stored["fingerprint"] != self.fingerprint:
            raise InputError(f"{self.path} belongs to a different instance. Use another --out.")
        before, standing = stored["search"], Standing(**stored["standing"])
        # A plug-in's options are there only if given. Any other new key is a later swarmshop's.
        options = dict.fromkeys(key for key in self.search if key.startswith("options."))
        changes = [
            f"{key} was {json.dumps(was)} and is {json.dumps(self.search.get(key))}"
            for key, was in (options | before).items()
            if self.search.get(key) != was
        ]
        if self.initial not in (None, stored["initial"]):
            changes.append("the --initial schedule is another")
        elif self.initial != stored["initial"] and standing.snapshot is None:
            changes.append("the --initial schedule is missing")
        if changes:
            raise InputError(
                f"{self.path} was made with different search settings: {'; '.join(changes)}. "
                "Repeat the first command's preset, seed and settings, or use another --out. "
                "Only limits, placement and workers may change."
            )
        self.initial, self.resolved = stored["initial"], stored["resolved"]
        self.standing = standing

    def _read(self) -> Mapping[str, Any]:
        try:
            with self.path.open("rb") as file, np.load(file, allow_pickle=False) as arrays:
                stored: Mapping[str, Any] = json.loads(
                    arrays["outline"].tobytes(),
                    object_hook=lambda keys: arrays[keys["$array"]] if "$array" in keys else keys,
                )
                version = stored["format"]
        except (OSError, ValueError, KeyError, TypeError, EOFError, BadZipFile, zlib.error):
            raise InputError(
                f"{self.path} is damaged or is no checkpoint. Start afresh with --overwrite."
            ) from None
        if version != FORMAT:
            raise InputError(f"{self.path} has format {version}. Upgrade swarmshop to resume it.")
        return stored
