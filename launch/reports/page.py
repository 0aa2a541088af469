"""Self-contained HTML pages from the templates beside this file."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

_RELOAD = ContextVar("reload_seconds", default=0)


@contextmanager
def reloading(seconds: int) -> Iterator[None]:
    """A browser reloads, this often, the pages that are made inside the block."""
    before = _RELOAD.set(seconds)
    try:
        yield
    finally:
        _RELOAD.reset(before)


def render(template: str, **values: Any) -> str:
    """Fill a template, which extends base.html. Every value is escaped unless it is `Markup`."""
    page = _environment().get_template(template).render(**values, reload_seconds=_RELOAD.get())
    return page.encode(errors="replace").decode()  # a file's name may hold bytes that are not text


@cache
def _environment() -> Environment:
    return Environment(
        loader=PackageLoader("swarmshop.reports"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
