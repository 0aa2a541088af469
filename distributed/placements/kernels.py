"""Getting a process ready for one search's kind of shop, before the clock starts."""

import logging
from dataclasses import replace

from swarmshop.solver.compiled.shop import writable
from swarmshop.solver.islands.search import Search
from swarmshop.solver.islands.warmup import is_compiled, warm_up

log = logging.getLogger("swarmshop")


def compile_kernels(search: Search | None = None) -> None:
    """On the driver, which says why it takes long. Without a search: for a textbook shop."""
    if not is_compiled(search):
        log.info(
            "Compiling the solver. This happens once for each kind of shop, in about a minute."
        )
    warm_up(search)


def received(search: Search) -> Search:
    """A search that came through Ray, whose arrays are read-only, made ready to run here."""
    search = replace(search, shop=writable(search.shop))
    warm_up(search)
    return search
