"""A plug-in that a notebook or a script gives as a class."""

import pickle
import sys
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from importlib import import_module
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

from swarmshop.conf.plugin_files import digest, is_installed
from swarmshop.solver.errors import InputError

PREFIX = "python:"


class ClassName(str):
    """What the settings call a class. The loader finds the class itself in it."""

    given: type

    @classmethod
    def of(cls, given: type) -> "ClassName":
        name = cls(PREFIX + given.__name__)
        name.given = given
        return name


@dataclass(frozen=True)
class ClassCode:
    given: type
    files: dict[str, bytes] = field(default_factory=dict)  # It has none that could stand for it.

    @property
    def digests(self) -> dict[str, str]:
        return {self.given.__name__: digest("\n".join(_traits(self.given, set())).encode())}

    @cached_property
    def shown(self) -> list[str]:
        """What tracebacks call the files or cells of its methods."""
        members = (member for base in self.given.__mro__ for member in vars(base).values())
        return [each.__code__.co_filename for each in members if isinstance(each, FunctionType)]

    def load(self) -> type:
        return self.given

    def __reduce__(self) -> tuple[Any, ...]:
        """Other nodes lack the user's modules, so what the class needs of them travels with it."""
        cloudpickle = import_module("ray.cloudpickle")
        registered = cloudpickle.list_registry_pickle_by_value()
        modules = [each for each in _modules_beside(self.given) if each.__name__ not in registered]
        for module in modules:
            cloudpickle.register_pickle_by_value(module)
        try:
            return _arrived, (cloudpickle.dumps(self.given),)
        except (TypeError, ValueError, RuntimeError, pickle.PicklingError) as error:
            raise InputError(
                f"The class {self.given.__name__} cannot be sent to other processes: {error}. "
                "Make that object inside a method, or put the class in a file: FILE.py:Class."
            ) from None
        finally:
            for module in modules:
                cloudpickle.unregister_pickle_by_value(module)


def _arrived(pickled: bytes) -> ClassCode:
    """The bytes come from this run's own driver, and never from a file."""
    return ClassCode(pickle.loads(pickled))


def _modules_beside(given: type) -> list[ModuleType]:
    """Those from the folder of the class, of the script, or in which the notebook runs."""
    folders = {Path.cwd(), _folder_of(given.__module__), _folder_of("__main__")} - {None}
    return [
        module
        for name, module in list(sys.modules.items())
        if _folder_of(name) in folders and name == module.__name__ != "__main__" and _is_users(name)
    ]


def _folder_of(module: str) -> Path | None:
    """The one from which it was imported."""
    file = getattr(sys.modules.get(module), "__dict__", {}).get("__file__")
    if not isinstance(file, str):
        return None
    path = Path(file).absolute()
    depth = module.count(".") + (path.stem == "__init__")
    return path.parents[depth] if depth < len(path.parents) else None


def _traits(thing: Any, seen: set[int]) -> Iterator[str]:
    """Its code and its constants, and those of the user's own things that it names."""
    if isinstance(thing, bool | int | float | str | bytes | np.generic | None):
        yield repr(thing)
    elif isinstance(thing, tuple | frozenset):
        for each in thing if isinstance(thing, tuple) else sorted(thing, key=repr):
            yield from _traits(each, seen)
    elif id(thing) not in seen:
        seen.add(id(thing))
        for part in _parts(thing):
            yield from _traits(part, seen)


def _parts(thing: Any) -> list[Any]:
    if isinstance(thing, CodeType):
        return [thing.co_code, thing.co_names, thing.co_consts]
    if isinstance(thing, property):
        return [thing.fget]
    if (callable(thing) and hasattr(thing, "__wrapped__")) or isinstance(thing, classmethod):
        return [thing.__wrapped__]
    if not isinstance(thing, type | FunctionType) or not _is_users(thing.__module__):
        return []
    if isinstance(thing, type):
        members = sorted(vars(thing).items())
        is_code = [name[:2] != "__" or isinstance(each, FunctionType) for name, each in members]
        own = [member for member, counts in zip(members, is_code, strict=True) if counts]
        return [*thing.__bases__, *own]
    names = sorted(_names(thing.__code__))
    named = [thing.__globals__[name] for name in names if name in thing.__globals__]
    for module in [each for each in named if isinstance(each, ModuleType)]:
        if _is_users(module.__name__):
            named += [vars(module)[name] for name in names if name in vars(module)]
    for cell in thing.__closure__ or ():
        with suppress(ValueError):  # It is not filled yet.
            named.append(cell.cell_contents)
    defaults = [thing.__defaults__, *(thing.__kwdefaults__ or {}).items()]
    return [thing.__code__, *defaults, *named]


def _names(code: CodeType) -> set[str]:
    inner = (_names(each) for each in code.co_consts if isinstance(each, CodeType))
    return set(code.co_names).union(*inner)


def _is_users(module: str | None) -> bool:
    return module is None or module == "__main__" or not is_installed(module.partition(".")[0])
