"""A researcher's own parts: a class in a file, named as FILE.py:Class, or a class itself."""

import warnings
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager, suppress
from dataclasses import dataclass
from functools import cached_property
from inspect import signature
from operator import index
from pathlib import Path
from typing import Any

import numpy as np

from swarmshop.conf.plugin_classes import PREFIX, ClassCode
from swarmshop.conf.plugin_files import FileCode
from swarmshop.conf.schema import METHODS, IslandSettings, Settings
from swarmshop.solver.checks import AUTO, one_of_or_own
from swarmshop.solver.decoding.decoders import KINDS
from swarmshop.solver.errors import InputError, InputWarning, RunError, blamed_on
from swarmshop.solver.islands.migration import REPLACEMENTS, SELECTIONS
from swarmshop.solver.islands.topologies import TOPOLOGIES
from swarmshop.solver.local_search.portfolio import built_in
from swarmshop.solver.messages import Array, Message
from swarmshop.solver.swarms.letters import Letter, Swarm, assignable, checked_values
from swarmshop.solver.swarms.neighbours import NEIGHBOURS
from swarmshop.solver.swarms.round import Round
from swarmshop.solver.swarms.swarm import Swarms
from swarmshop.solver.swarms.view import checked_lists

# The settings that may name a plug-in, each with the sets of methods of which it needs one.
_METHODS = {
    "method": [["solve"]],
    "islands.topology": [["destinations"]],
    "islands.selection": [["select"]],
    "islands.replacement": [["replace"]],
    "swarm.move": [["move"]],
    "decoder.kind": [["decode"]],
    "local_search": [["improve"]],
    "communication.modes": [["send", "receive"], ["hear", "tell"]],
    "communication.neighbours": [["listeners"]],
}

Part = tuple[str, str]  # a setting, and the plug-in that it names


@dataclass
class Plugin:
    """It carries its code, so no file need exist on other nodes."""

    name: str
    code: FileCode | ClassCode
    options: dict[str, Any]

    @property
    def files(self) -> dict[str, bytes]:
        """Its own file and those that it imports, by their paths from its folder."""
        return self.code.files

    @cached_property
    def instance(self) -> Any:
        with self.blamed():
            return self.code.load()(**self.options)

    def blamed(self) -> AbstractContextManager[None]:
        return blamed_on(self.name, self.code.shown)

    def send(self, round: Round) -> Message | None:
        with self.blamed(), _checking_lists(round):
            message = self.instance.send(round)
            if message is None:
                # Forgetting no rows is no change.
                if any(part is not None and len(part) for part in round.change):
                    raise TypeError(
                        "`send` changed the linked sets, but returned no Message, so the swarms "
                        "would never hear of it."
                    )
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
        with self.blamed(), assignable(swarm):
            self.instance.hear(swarm, letters)

    def tell(self, swarm: Swarm) -> Array | None:
        with self.blamed(), assignable(swarm):
            return checked_values(self.instance.tell(swarm))

    def listeners(self, swarm: int, round: Round) -> list[int]:
        with self.blamed(), _checking_lists(round):
            named = self.instance.listeners(swarm, round)
            return _numbers(named, "listeners", "swarm", round.swarms)

    def move(self, swarms: Swarms) -> None:
        with self._changing(swarms):
            self.instance.move(swarms)

    def destinations(
        self, island: int, count: int, random: np.random.Generator, **standing: Any
    ) -> list[int]:
        """Of the `standing`, a topology gets what it names among its arguments."""
        with self.blamed():
            wanted = signature(self.instance.destinations).parameters
            standing = {name: value for name, value in standing.items() if name in wanted}
            named = self.instance.destinations(island, count, random, **standing)
            return _numbers(named, "destinations", "island", count)

    @contextmanager
    def _changing(self, swarms: Swarms) -> Iterator[None]:
        """The kernels check no index, so each array keeps its shape. A copy ends any aliasing."""
        shape = swarms.position.shape
        with self.blamed():
            yield
            for name in ("position", "velocity", "pbest"):
                array = np.array(getattr(swarms, name), np.float64, order="C")
                if array.shape != shape:
                    raise ValueError(f"swarms.{name} has shape {array.shape}, not {shape}.")
                setattr(swarms, name, array)

    def __reduce__(self) -> tuple[Any, ...]:
        return _arrived, (self.name, self.code, self.options)


def _numbers(named: Any, method: str, thing: str, count: int) -> list[int]:
    """The swarms or islands that a plug-in has named."""
    try:
        each = iter(named)
    except TypeError:
        raise TypeError(f"`{method}` must return a list of {thing}s, not {named!r:.60}.") from None
    numbers = [index(number) for number in each]
    for number in set(numbers).difference(range(count)):
        raise ValueError(f"`{method}` names {thing} {number}, but there are {count}.")
    return numbers


@contextmanager
def _checking_lists(round: Round) -> Iterator[None]:
    """Inside the block, `round.evaluate` checks its lists, because the kernels check no index."""
    evaluate = round.evaluate
    round.evaluate = lambda lists: evaluate(checked_lists(round.shop, round.edges, lists))
    try:
        yield
    finally:
        round.evaluate = evaluate


def _arrived(name: str, code: FileCode | ClassCode, options: dict[str, Any]) -> Plugin:
    """Its files run at once, and so before the clock starts."""
    plugin = Plugin(name, code, options)
    with suppress(RunError):  # The first use raises it again, where it can be reported.
        _ = plugin.instance
    return plugin


def is_part(thing: object) -> bool:
    """Could it serve as a plug-in of some kind? Text and dates have a `replace` of their own."""
    needs = (names for kinds in _METHODS.values() for names in kinds if names != ["replace"])
    return not isinstance(thing, bytes) and any(
        all(hasattr(thing, name) for name in names) for names in needs
    )


def load_plugins(settings: Settings, base: Path, classes: Mapping[str, type]) -> None:
    """Check every name of a part, and load those that are not built in.

    `settings.plugins` gets them all, and each of `by_island` its own, with its own options.
    """
    islands = settings.by_island or [settings]
    for island in (settings, *settings.by_island):
        for key, name in [*_of_run(settings), *_of_island(island, settings)]:
            if name not in settings.plugins:
                code = _code(key, name, base, classes)
                settings.plugins[name] = Plugin(name, code, _options(name, settings))
    for island in settings.by_island:
        for _, name in _of_island(island, settings):
            island.plugins[name] = Plugin(name, settings.plugins[name].code, _options(name, island))
    for key, name in _of_run(settings):
        _check(key, settings.plugins[name])
    for island in islands:
        for key, name in _of_island(island, settings):
            _check(key, island.plugins[name])
    _refuse_idle_options(settings)
    settings.digests = _digests(list(settings.plugins.values()))


def _digests(plugins: Sequence[Plugin]) -> dict[str, str]:
    """Of several classes of one name, the last goes by that name, and the others by Class/1, ..."""
    digests: dict[str, str] = {}
    for place, plugin in enumerate(plugins):
        name = _class_of(plugin.name)
        namesakes = sum(_class_of(later.name) == name for later in plugins[place + 1 :])
        own = f"{name}/{namesakes}" if namesakes else name
        digests |= {own + key.removeprefix(name): sha for key, sha in plugin.code.digests.items()}
    return digests


def _class_of(name: str) -> str:
    return name.rpartition(":")[2]


def _of_run(settings: Settings) -> Iterator[Part]:
    yield from _own("method", [settings.method], METHODS)
    yield from _own("islands.topology", [settings.islands.topology], TOPOLOGIES)


def _of_island(island: IslandSettings, settings: Settings) -> Iterator[Part]:
    communication = island.communication
    chain = [] if island.local_search == AUTO else island.local_search
    yield from _own("islands.selection", [settings.islands.selection], SELECTIONS)
    yield from _own("islands.replacement", [settings.islands.replacement], REPLACEMENTS)
    yield from _own("swarm.move", [island.swarm.move], island.swarm.built_in())
    yield from _own("decoder.kind", [island.decoder.kind], KINDS)
    yield from _own("local_search", chain, built_in(island.tabu))
    yield from _own("communication.modes", communication.modes, communication.built_in())
    yield from _own("communication.neighbours", [communication.neighbours], NEIGHBOURS)


def _own(key: str, names: Sequence[object], choices: Collection[str]) -> Iterator[Part]:
    for name in map(str, names):
        if name not in choices:
            one_of_or_own(key, name, choices)
            yield key, name


def _code(key: str, name: str, base: Path, classes: Mapping[str, type]) -> FileCode | ClassCode:
    file, _, class_name = name.rpartition(":")
    if name in classes:
        return ClassCode(classes[name])
    if name == PREFIX + class_name:
        raise InputError(
            f"{key}: {class_name} was given as a class in Python, and no file holds its code. "
            "Give the class again in Python, as for the first run."
        )
    try:
        return FileCode.read(
            file, class_name, base / file if (base / file).exists() else Path(file)
        )
    except OSError as error:
        raise InputError(f"{key}: cannot read {error.filename}: {error.strerror}.") from None


def _options(name: str, island: IslandSettings) -> dict[str, Any]:
    return island.options.get(_class_of(name), {})


def _check(key: str, plugin: Plugin) -> None:
    try:
        instance = plugin.instance
    except RunError as error:
        raise InputError(f"{key}: {error}") from None
    if not any(all(hasattr(instance, name) for name in names) for names in _METHODS[key]):
        methods = ", or ".join(" and ".join(f"`{m}`" for m in names) for names in _METHODS[key])
        raise InputError(f"{key}: {plugin.name} needs the method {methods}.")
    for names in _METHODS[key]:
        has = [name for name in names if hasattr(instance, name)]
        if 0 < len(has) < len(names):
            (lacks,) = set(names).difference(has)
            message = f"{plugin.name} has no `{lacks}`, so its `{has[0]}` is never called."
            warnings.warn(f"{key}: {message}", InputWarning, stacklevel=2)


def _refuse_idle_options(settings: Settings) -> None:
    """An override inherits the run's options, so only those that differ are its own."""
    for number, island in enumerate([settings, *settings.by_island], -1):
        in_use = set(map(_class_of, island.plugins))
        for name, options in island.options.items():
            if name in in_use or (number >= 0 and options == settings.options.get(name)):
                continue
            if number < 0:
                raise InputError(f"options.{name} is set, but no plug-in of that class is in use.")
            raise InputError(
                f"islands.overrides[{number}]: options.{name} is set, but that island has no "
                "plug-in of that class. A topology has one set of options for all islands."
            )
