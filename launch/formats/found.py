"""What a reader finds in a file."""

from typing import NamedTuple

from swarmshop.solver.instance import Instance


class Found(NamedTuple):
    instance: Instance
    name: str | None = None  # what the file calls it, for FILE:NAME
    notes: tuple[str, ...] = ()  # warnings, given only if this shop is the one chosen
