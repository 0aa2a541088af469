"""A plug-in's file with those that it imports from beside it. They run from memory, on any node."""

import ast
import builtins
import sys
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from hashlib import sha256
from importlib import import_module
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from pathlib import Path, PurePath
from types import ModuleType
from typing import Any


@dataclass(frozen=True)
class FileCode:
    file: str  # as the settings name it
    class_name: str
    files: dict[str, bytes]  # by their paths from the folder; the plug-in's own comes first
    folder: Path  # where they were read

    @classmethod
    def read(cls, file: str, class_name: str, path: Path) -> "FileCode":
        files = {path.name: path.read_bytes()}
        unread = [path.name]
        while unread:
            importer = unread.pop()
            for module in _imports(files[importer], PurePath(importer).parts[:-1]):
                for found in _files_of(module, path.parent):
                    if found not in files:
                        files[found] = (path.parent / found).read_bytes()
                        unread.append(found)
        return cls(file, class_name, files, path.parent.absolute())

    @property
    def digests(self) -> dict[str, str]:
        """The plug-in's file goes by its class, and each other one by Class/module."""
        _, *others = self.files
        keys = [self.class_name, *(f"{self.class_name}/{file[:-3]}" for file in others)]
        return dict(zip(keys, map(digest, self.files.values()), strict=True))

    @cached_property
    def shown(self) -> list[str]:
        """What tracebacks call the files."""
        return [str(PurePath(self.file).parent / file) for file in self.files]

    def load(self) -> Any:
        """The class. Its modules make a package of their own, so they clash with no others."""
        package = f"swarmshop_plugin_{digest(repr(self).encode())}"
        for name in [name for name in list(sys.modules) if name.startswith(package)]:
            sys.modules.pop(name, None)
        if _FINDER not in sys.meta_path:
            sys.meta_path.insert(0, _FINDER)
        importer = _FINDER.importers[package] = _Importer(self, package)
        module = import_module(importer.main)
        if not hasattr(module, self.class_name):
            raise NameError(f"The file has no class called '{self.class_name}'.")
        return getattr(module, self.class_name)


def digest(content: bytes) -> str:
    return sha256(content).hexdigest()[:16]


def is_installed(module: str) -> bool:
    """A file beside a plug-in never hides such a module, which every node has."""
    if module in sys.stdlib_module_names or module == "swarmshop":
        return True
    with suppress(ImportError, ValueError):
        if spec := find_spec(module):
            places = [spec.origin or "", *(spec.submodule_search_locations or [])]
            return any({"site-packages", "dist-packages"} & {*Path(p).parts} for p in places)
    return False


def _imports(source: bytes, package: tuple[str, ...]) -> Iterator[list[str]]:
    """Each dotted name that may be a module, in its parts. Running the file reports bad syntax."""
    with suppress(SyntaxError, ValueError):
        for node in ast.walk(ast.parse(source)):
            if isinstance(node, ast.Import):
                yield from (alias.name.split(".") for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                start = package[: len(package) + 1 - node.level] if node.level else ()
                module = [*start, *(node.module.split(".") if node.module else [])]
                yield from ([*module, alias.name] for alias in node.names)


def _files_of(module: list[str], folder: Path) -> list[str]:
    """Those that importing it runs, of the folder's own."""
    stems = ["/".join(module[:length]) for length in range(1, len(module) + 1)]
    files = [stem + ending for stem in stems for ending in (".py", "/__init__.py")]
    found = [file for file in files if (folder / file).is_file()]
    return found if found and not is_installed(module[0]) else []


class _Importer:
    """The loader of one plug-in's modules."""

    def __init__(self, code: FileCode, package: str) -> None:
        self.code = code
        self.package = package
        self.file_of = {self._module(file): file for file in code.files}
        self.main = next(iter(self.file_of))

    def spec(self, name: str) -> ModuleSpec | None:
        is_package = any(other.startswith(f"{name}.") for other in self.file_of)
        is_package |= self.file_of.get(name, "").endswith("/__init__.py")
        if not (is_package or name in self.file_of):
            return None
        spec = ModuleSpec(name, self)  # type: ignore[arg-type]
        if is_package:
            spec.submodule_search_locations = [str(self.code.folder.joinpath(*name.split(".")[1:]))]
        return spec

    def create_module(self, spec: ModuleSpec) -> None:
        """An ordinary module will do."""

    def exec_module(self, module: ModuleType) -> None:
        if (file := self.file_of.get(module.__name__)) is None:
            return
        module.__file__ = str(self.code.folder / file)
        if len(self.file_of) > 1:
            vars(module)["__builtins__"] = vars(builtins) | {"__import__": self._import}
        shown = dict(zip(self.code.files, self.code.shown, strict=True))[file]
        exec(compile(self.code.files[file], shown, "exec"), vars(module))

    def _module(self, file: str) -> str:
        stem = file.removesuffix(".py").removesuffix("/__init__")
        return f"{self.package}.{stem.replace('.', '_').replace('/', '.')}"

    def _import(
        self, name: str, globals: Any = None, locals: Any = None, fromlist: Any = (), level: int = 0
    ) -> ModuleType:
        top = name.partition(".")[0]
        if level or not self._is_own(top):
            return builtins.__import__(name, globals, locals, fromlist, level)
        module = builtins.__import__(f"{self.package}.{name}", globals, locals, fromlist)
        return module if fromlist else sys.modules[f"{self.package}.{top}"]

    def _is_own(self, top: str) -> bool:
        """A file that the user's program has imported too stays one module for both."""
        name = f"{self.package}.{top}"
        if self.spec(name) is None or (name == self.main and is_installed(top)):
            return False
        theirs = getattr(sys.modules.get(top), "__file__", None)
        return theirs is None or Path(theirs) != self.code.folder / self.file_of.get(name, "")


class _Finder:
    def __init__(self) -> None:
        self.importers: dict[str, _Importer] = {}

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        importer = self.importers.get(name.partition(".")[0])
        return None if importer is None else importer.spec(name)


_FINDER = _Finder()
