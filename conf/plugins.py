"""A researcher's own modes, move rules and topologies, named as FILE.py:Class."""

import sys
from collections.abc import Callable, Collection
from dataclasses import dataclass
from hashlib import sha256
from pathlib import Path
from types import ModuleType
from typing import Any

from swarmshop.conf.schema import Settings
from swarmshop.solver.errors import InputError, RunError, blamed_on, unknown
from swarmshop.solver.modes import Mode
from swarmshop.solver.moves import MoveRule
from swarmshop.solver.topologies import TOPOLOGIES, Topology


@dataclass
class Plugin:
    """It carries its source, so the file need not exist on other nodes."""

    name: str
    source: bytes
    options: dict[str, Any]

    def __post_init__(self) -> None:
        file, _, class_name = self.name.rpartition(":")
        module = ModuleType(f"swarmshop_plugin_{sha256(self.source).hexdigest()[:16]}")
        sys.modules[module.__name__] = module  # dataclasses look for it there
        with blamed_on(self.name):
            exec(compile(self.source, file, "exec"), vars(module))
            self.instance = getattr(module, class_name)(**self.options)

    def __getattr__(self, method: str) -> Callable[..., Any]:
        if method not in ("send", "receive", "move", "destinations"):
            raise AttributeError(method)
        call: Callable[..., Any] = getattr(self.instance, method)
        return blamed_on(self.name)(call)

    def __reduce__(self) -> tuple[Any, ...]:
        return Plugin, (self.name, self.source, self.options)


def load_plugins(settings: Settings, base: Path) -> None:
    """Check every name of a part, and load those that are not built in."""

    def load(key: str, name: str, built_in: Collection[str], protocol: type) -> None:
        if name in built_in:
            return
        file, _, class_name = name.rpartition(":")
        if not file.endswith(".py"):
            raise InputError(f"{unknown(key, name, built_in)} Name your own as FILE.py:Class.")
        path = base / file if (base / file).exists() else Path(file)
        try:
            plugin = Plugin(name, path.read_bytes(), settings.options.get(class_name, {}))
        except OSError as error:
            raise InputError(f"{key}: cannot read {path}: {error.strerror}.") from None
        except RunError as error:
            raise InputError(f"{key}: {error}") from None
        if not isinstance(plugin.instance, protocol):
            methods = " and ".join(f"`{m}`" for m in vars(protocol) if not m.startswith("_"))
            raise InputError(f"{key}: {name} needs the method {methods}.")
        settings.plugins[name] = plugin

    load("islands.topology", settings.islands.topology, TOPOLOGIES, Topology)
    for island in (settings, *settings.by_island):
        load("swarm.move", island.swarm.move, island.swarm.built_in(), MoveRule)
        for mode in island.communication.modes:
            load("communication.modes", str(mode), island.communication.built_in(), Mode)
    plugins = {name.rpartition(":")[2]: plugin for name, plugin in settings.plugins.items()}
    for name in settings.options.keys() - plugins.keys():
        raise InputError(f"options.{name} is set, but no plug-in of that class is in use.")
    settings.digests = {name: sha256(p.source).hexdigest()[:16] for name, p in plugins.items()}
