"""One real island in this process, to be run a round at a time."""

from pathlib import Path

import swarmshop
from swarmshop.conf.loader import load_settings
from swarmshop.conf.planning import make_search
from swarmshop.distributed.placements.local import ThreadRefiner
from swarmshop.solver.islands.island import Island

EXAMPLES = Path(__file__).parents[1] / "docs/examples/letters.py"


def coordinator_for(modes, instance="la16", **keys):
    keys = {key.replace("__", "."): value for key, value in keys.items()}
    settings = load_settings({"preset": "paper", "communication.modes": modes, **keys})
    instance = swarmshop.read(instance) if isinstance(instance, str) else instance
    search = make_search(instance, settings, {}, None)
    return Island(search, 0, ThreadRefiner(search.shop, 1)).coordinator
