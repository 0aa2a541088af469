"""Self-contained HTML pages from the templates beside this file."""

from functools import cache
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined


def render(template: str, **values: Any) -> str:
    """Fill a template, which extends base.html. Every value is escaped unless it is `Markup`."""
    page = _environment().get_template(template).render(**values)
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
