"""A solve's checkpoint: one .npz file of arrays and a JSON outline, with no pickle in it."""

import json
import zlib
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from hashlib import sha256
from pathlib import Path
from typing import Any
from zipfile import BadZipFile

import numpy as np

from swarmshop.conf.loader import as_dict, flattened, load_settings
from swarmshop.conf.schema import REVISED, Settings
from swarmshop.distributed.placements.recovery import Standing
from swarmshop.files import replacing
from swarmshop.formats.schedules.files import ScheduleFile
from swarmshop.runs.shops import Shop
from swarmshop.solver.errors import InputError
from swarmshop.solver.islands.stop import LIMITS
from swarmshop.solver.model.schedule import Schedule

FORMAT = 3
NAME = "checkpoint.npz"
_MAY_CHANGE = ("preset", "prove", "placement", "workers", "stop", "cluster", "recovery")
_DAMAGE = (OSError, ValueError, KeyError, TypeError, EOFError, BadZipFile, zlib.error)

Keys = Mapping[str, Any]


@dataclass
class Checkpoint:
    path: Path
    fingerprint: str
    settings: dict[str, Any]  # by dotted key
    plugins: str  # the folder in which their files are looked for first, if there are any
    reading: dict[str, Any]  # of the shop's file
    previous: Any  # the bytes of the previous plan's file, compressed
    initial: str | None  # a digest of the schedule that it started from
    resolved: dict[str, int] | None = None
    standing: Standing = field(default_factory=Standing)
    has_last_pass: bool = True  # A run from format 1 or 2 has none, so that it repeats its result.

    @classmethod
    def new(
        cls,
        folder: Path,
        shop: Shop,
        settings: Settings,
        plugins: Path,
        *,
        previous: ScheduleFile | None,
        initial: Schedule | None,
    ) -> "Checkpoint":
        return cls(
            folder / NAME,
            shop.instance.fingerprint,
            _keys(settings),
            str(plugins.absolute()) if settings.plugins else "",
            dict(shop.reading),
            previous and np.frombuffer(zlib.compress(previous.data, 1), np.uint8),
            None if initial is None else _digest(initial),
        )

    @classmethod
    def read(cls, path: Path) -> "Checkpoint":
        try:
            with path.open("rb") as file, np.load(file, allow_pickle=False) as arrays:
                stored = json.loads(
                    arrays["outline"].tobytes(),
                    object_hook=lambda keys: arrays[keys["$array"]] if "$array" in keys else keys,
                )
            if (version := stored["format"]) in (1, 2, FORMAT):
                stored = _upgraded(stored, path) if version == 1 else stored
                if version == 2:  # one that went on from format 1 says `legacy`
                    stored["reading"]["edition"] = 1 if stored["reading"].pop("legacy", 0) else 2
                return cls(
                    path,
                    stored["fingerprint"],
                    dict(stored["settings"]),
                    str(stored["plugins"]),
                    dict(stored["reading"]),
                    stored["previous"],
                    stored["initial"],
                    stored["resolved"],
                    Standing(**stored["standing"]),
                    bool(stored.get("has_last_pass")),
                )
        except _DAMAGE:
            raise _damaged(path) from None
        raise InputError(f"{path} has format {version}. Upgrade swarmshop to resume it.")

    def write(self) -> None:
        arrays: dict[str, Any] = {}

        def set_aside(array: Any) -> dict[str, str]:
            if np.asarray(array).dtype.hasobject:
                raise InputError(
                    f"Cannot write {self.path}: a plug-in keeps {array!r:.60} in `round.memory` "
                    "or in a delayed Message. Only arrays of numbers can be saved."
                )
            arrays[name := f"a{len(arrays)}"] = array
            return {"$array": name}

        outline = {**vars(self), "path": None, "standing": vars(self.standing), "format": FORMAT}
        text = json.dumps(outline, default=set_aside).encode()
        with replacing(self.path) as file:
            np.savez(file, outline=np.frombuffer(text, np.uint8), allow_pickle=False, **arrays)

    def previous_plan(self, day_first: bool | None) -> ScheduleFile | None:
        if self.previous is None:
            return None
        try:
            return ScheduleFile("the previous plan", zlib.decompress(self.previous), day_first)
        except _DAMAGE:
            raise _damaged(self.path) from None

    def settings_under(self, layers: Sequence[Keys], plugins: Path) -> Settings:
        """The stored settings where the layers are silent. They may not change the search."""
        given = {key: value for layer in layers for key, value in flattened(layer)}
        stored = REVISED | self.settings
        kept = dict(stored)
        if "preset" in kept and given.get("preset", kept["preset"]) != kept["preset"]:
            kept = {}  # it stands for all of its settings
        elif any(given.get(f"stop.{limit}") is not None for limit in LIMITS):
            kept = {key: value for key, value in kept.items() if not key.startswith("stop.")}
        if (kept.pop("cluster.address", None), kept.pop("cluster.nodes", 1)) != (None, 1):
            kept.pop("workers", None)  # they were a cluster's, which may be gone
        settings = load_settings(kept, given, base=plugins)
        now = _keys(settings)
        # A plug-in's options are there only if given. Any other new key is a later swarmshop's.
        options = dict.fromkeys(key for key in now if key.startswith("options."))
        self._refuse(
            [
                _change(key, was, now.get(key))
                for key, was in (options | stored).items()
                if now.get(key) != was and key.partition(".")[0] not in _MAY_CHANGE
            ]
        )
        return settings

    def take_over(self, stored: "Checkpoint") -> None:
        """Go on from the stored state, if it is this very shop's."""
        before, now = stored.reading, self.reading
        if stored.fingerprint != self.fingerprint or before.get("start") != now.get("start"):
            self._refuse(
                [_change(k, before.get(k), now[k]) for k in now if now[k] != before.get(k)]
            )
            cure = "Give the file, --previous and --now of the first run, or use another --out."
            if "edition" in before:
                cure += (
                    " An earlier version made it, and may have misread the file: then solve "
                    "afresh, with its result.json as --previous or --initial."
                )
            raise InputError(f"{self.path} belongs to a different instance. {cure}")
        if self.initial not in (None, stored.initial):
            self._refuse(["the --initial schedule is another"])
        if self.initial != stored.initial and stored.standing.snapshot is None:
            raise InputError(
                f"The --initial schedule is missing, and {self.path} does not hold it yet. "
                "Give it again."
            )
        self.initial, self.resolved = stored.initial, stored.resolved
        self.standing = stored.standing
        self.has_last_pass = stored.has_last_pass

    def _refuse(self, changes: list[str]) -> None:
        if changes:
            raise InputError(
                f"{self.path} was made with different settings: {'; '.join(changes)}. "
                "Leave these out, as --resume takes them from the checkpoint, or use another "
                "--out. Only limits, --prove, placement and workers may change."
            )


def _keys(settings: Settings) -> dict[str, Any]:
    keys: dict[str, Any] = json.loads(json.dumps(dict(flattened(as_dict(settings)))))
    return keys


def _change(key: str, was: Any, now: Any) -> str:
    return f"{key} was {json.dumps(was)} and is {json.dumps(now)}"


def _digest(schedule: Schedule) -> str:
    has_choice = schedule.instance.alternatives > schedule.instance.operations
    machines = schedule.machines.tobytes() if has_choice else b""
    return sha256(schedule.starts.tobytes() + machines).hexdigest()


def _upgraded(stored: dict[str, Any], path: Path) -> dict[str, Any]:
    """Format 1 has no preset and no limits. The result beside it has them, if its run ended."""
    from swarmshop.runs.checkpoint_upgrade import upgrade

    stored, settings = upgrade(stored), {}
    with suppress(*_DAMAGE, AttributeError, RecursionError):
        result = json.loads(path.with_name("result.json").read_bytes())
        keys = dict(flattened(result["config"]))
        if result["shop"]["fingerprint"] == stored["fingerprint"]:
            settings = {k: v for k, v in keys.items() if k.partition(".")[0] in _MAY_CHANGE}
    settings |= {"objective": "makespan", **stored["search"]}
    added = {"settings": settings, "plugins": "", "reading": {"edition": 1}, "previous": None}
    return stored | added


def _damaged(path: Path) -> InputError:
    return InputError(f"{path} is damaged or is no checkpoint. Start afresh with --overwrite.")
