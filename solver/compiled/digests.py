"""A name for a kernel's machine code that changes whenever that code would.

numba looks only at the kernel's own file, and so misses a change in a step, a constant or a
NamedTuple from another file. This follows all that the kernel uses, and ignores paths and comments.
"""

from collections.abc import Iterator
from enum import EnumType
from functools import cache
from hashlib import sha256
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np
from numba import types
from numba.extending import is_jitted


def digest(*parts: object) -> str:
    return sha256(repr(_described(parts)).encode()).hexdigest()[:20]


def _described(thing: Any) -> object:
    """Plain values that are equal in every process."""
    if is_jitted(thing):
        return _function_digest(thing)
    if isinstance(thing, CodeType):
        return thing.co_code, thing.co_names, thing.co_varnames, _described(thing.co_consts)
    if isinstance(thing, types.BaseTuple):
        return _described(getattr(thing, "instance_class", None)), _described(thing.types)
    if isinstance(thing, tuple | list):
        return _described(type(thing)), [_described(each) for each in thing]
    if isinstance(thing, frozenset):
        return sorted(map(repr, thing))
    if isinstance(thing, np.ndarray):
        return thing.dtype, thing.shape, thing.tobytes()
    if isinstance(thing, EnumType):
        return dict(thing.__members__)
    if hasattr(thing, "_fields"):  # a NamedTuple class
        return thing.__module__, thing.__name__, thing._fields, thing._field_defaults
    # A library's modules and functions go by name, as the cache's folder stands for its version.
    return getattr(thing, "__name__", None) or repr(thing)


@cache
def _function_digest(compiled: Any) -> str:
    function = compiled.py_func
    return digest(
        function.__module__,
        function.__qualname__,
        sorted(compiled.targetoptions.items()),
        function.__code__,
        function.__defaults__,
        [cell.cell_contents for cell in function.__closure__ or ()],
        [each for each in _globals_used(function) if each is not compiled],
    )


def _globals_used(function: FunctionType) -> Iterator[object]:
    """Also those that it reaches through a module, as in `chance.uniform`."""
    names = list(_names(function.__code__))
    for name in names:
        if name in function.__globals__:
            value = function.__globals__[name]
            yield value
            if isinstance(value, ModuleType) and value is not np:
                yield from (vars(value)[each] for each in names if each in vars(value))


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant)
