"""A researcher's own modes, move rules and topologies, named as FILE.py:Class."""

import sys
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from hashlib import sha256
from operator import index
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np

from swarmshop.conf.schema import Settings
from swarmshop.solver.errors import InputError, RunError, blamed_on, unknown
from swarmshop.solver.islands.topologies import TOPOLOGIES, Topology
from swarmshop.solver.messages import Array, Message
from swarmshop.solver.swarms.letters import Letter, Swarm, Talker, assignable, checked_values
from swarmshop.solver.swarms.modes import Mode
from swarmshop.solver.swarms.moves import MoveRule
from swarmshop.solver.swarms.neighbours import NEIGHBOURS, Neighbours, checked_listeners
from swarmshop.solver.swarms.round import Round
from swarmshop.solver.swarms.swarm import Swarms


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

    def send(self, round: Round) -> Message | None:
        with blamed_on(self.name):
            message = self.instance.send(round)
            if message is None:
                return None
            if not isinstance(message, Message):
                raise TypeError("`send` must return a Message or None.")
            message = Message(*(None if part is None else np.asarray(part) for part in message))
            for part, width in zip(message[1:], (round.swarms, round.edges[-1]), strict=True):
                if part is not None and part.shape[-1:] != (width,):
                    raise ValueError(f"`send` gave shape {part.shape}, which must end in {width}.")
            return message

    def receive(self, swarms: Swarms, message: Message) -> None:
        with self._changing(swarms):
            self.instance.receive(swarms, message)

    def hear(self, swarm: Swarm, letters: Sequence[Letter]) -> None:
        with blamed_on(self.name), assignable(swarm):
            self.instance.hear(swarm, letters)

    def tell(self, swarm: Swarm) -> Array | None:
        with blamed_on(self.name), assignable(swarm):
            return checked_values(self.instance.tell(swarm))

    def listeners(self, swarm: int, round: Round) -> list[int]:
        with blamed_on(self.name):
            return checked_listeners(self.instance.listeners(swarm, round), round.swarms)

    def move(self, swarms: Swarms) -> None:
        with self._changing(swarms):
            self.instance.move(swarms)

    def destinations(self, island: int, count: int, random: np.random.Generator) -> list[int]:
        with blamed_on(self.name):
            return [index(place) for place in self.instance.destinations(island, count, random)]

    @contextmanager
    def _changing(self, swarms: Swarms) -> Iterator[None]:
        """The kernels check no index, so each array keeps its shape. A copy ends any aliasing."""
        shape = swarms.position.shape
        with blamed_on(self.name):
            yield
            for name in ("position", "velocity", "pbest"):
                array = np.array(getattr(swarms, name), np.float64, order="C")
                if array.shape != shape:
                    raise ValueError(f"swarms.{name} has shape {array.shape}, not {shape}.")
                setattr(swarms, name, array)

    def __reduce__(self) -> tuple[Any, ...]:
        return Plugin, (self.name, self.source, self.options)


def load_plugins(settings: Settings, base: Path) -> None:
    """Check every name of a part, and load those that are not built in."""

    def load(key: str, name: str, built_in: Collection[str], *protocols: type) -> None:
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
        if not isinstance(plugin.instance, protocols):
            methods = ", or ".join(
                " and ".join(f"`{m}`" for m in vars(protocol) if not m.startswith("_"))
                for protocol in protocols
            )
            raise InputError(f"{key}: {name} needs the method {methods}.")
        settings.plugins[name] = plugin

    load("islands.topology", settings.islands.topology, TOPOLOGIES, Topology)
    for island in (settings, *settings.by_island):
        load("swarm.move", island.swarm.move, island.swarm.built_in(), MoveRule)
        for mode in island.communication.modes:
            load("communication.modes", str(mode), island.communication.built_in(), Mode, Talker)
        load("communication.neighbours", island.communication.neighbours, NEIGHBOURS, Neighbours)
    plugins = {name.rpartition(":")[2]: plugin for name, plugin in settings.plugins.items()}
    for name in settings.options.keys() - plugins.keys():
        raise InputError(f"options.{name} is set, but no plug-in of that class is in use.")
    settings.digests = {name: sha256(p.source).hexdigest()[:16] for name, p in plugins.items()}
