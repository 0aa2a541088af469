"""Getting nodes and actors ready for a search's kernels, before the clock starts."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from swarmshop.distributed.cluster.nodes import Node, prepare
from swarmshop.distributed.compiling.kernels import must_compile, warm_up
from swarmshop.distributed.compiling.notice import announce
from swarmshop.solver.compiled.shop import writable
from swarmshop.solver.islands.search import Search
from swarmshop.solver.islands.warmup import Rehearsal, for_search


def warm_up_nodes(
    nodes: Sequence[Node], rehearsals: list[Rehearsal], patience: float
) -> Callable[[], None]:
    """Have each node compile what its cache lacks. Returns the call for a node that joins later."""
    on_node = partial(warm_up, rehearsals, max(node.cores for node in nodes))
    answers = prepare(nodes, partial(must_compile, rehearsals), patience)
    if cold := [node for node, is_cold in answers.items() if is_cold]:
        announce()
        prepare(cold, on_node, patience)
    return on_node


def received(search: Search) -> Search:
    """A search that came through Ray, whose arrays are read-only, made ready to run here.

    An actor starts no compilers, as its node has filled the cache if that can be done.
    """
    search = replace(search, shop=writable(search.shop))
    warm_up(for_search(search))
    return search
