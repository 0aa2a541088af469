"""All that swarmshop takes from Ray's private names, which any release of Ray may change.

The private Ray needs `confined` and `forget_token`, and does not start without them. A driver is
`quieted` as far as the names exist, so joining a cluster needs none.
"""

import pkgutil
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from typing import Any
from unittest.mock import DEFAULT, patch

import ray

from swarmshop.solver.errors import RunError

_QUIETING: dict[str, object] = {
    "ray._private.worker._worker_logs_enabled": False,  # the raylet's notices, on stdout
    "ray._private.utils.set_sigterm_handler": lambda handler: None,
    # Ray has variables for these two, but the caller may have imported it before they were set.
    "ray._private.ray_constants.RAY_DISABLE_FAILURE_SIGNAL_HANDLER": True,
    "ray._private.ray_constants.RAY_ENABLE_UV_RUN_RUNTIME_ENV": False,
}
_CONFINING: dict[str, object] = {
    "ray._private.ray_constants.ENABLE_RAY_CLUSTER": False,  # listen on loopback only
    "ray._private.node.Node.start_api_server": DEFAULT,  # it would ask which cloud it is on
    "ray._private.node.Node.start_log_monitor": DEFAULT,
    "ray._private.node.Node.start_monitor": DEFAULT,  # the autoscaler
    "ray._private.node.Node.start_reaper_process": DEFAULT,  # the group's watcher does its job
}
_POPEN = "ray._private.services.ConsolePopen"
_TOKENS = "ray._raylet.AuthenticationTokenLoader"


@contextmanager
def quieted() -> Iterator[None]:
    """Turn off what Ray does to a driver unasked."""
    with ExitStack() as patches:
        for name, value in _QUIETING.items():
            with suppress(ImportError, AttributeError):
                patches.enter_context(patch(name, value))
        yield


@contextmanager
def confined(group: int) -> Iterator[None]:
    """A node started in this block keeps to loopback and to `group`, and skips unused services."""
    in_group = {_POPEN: partial(_required(_POPEN), process_group=group)}
    with ExitStack() as patches:
        for name, value in (_CONFINING | in_group).items():
            _required(name)
            patches.enter_context(patch(name, value))
        yield


def forget_token() -> None:
    """Ray remembers the last token that it read."""
    _required(f"{_TOKENS}.reset_cache")(_required(f"{_TOKENS}.instance")())


def _required(name: str) -> Any:
    try:
        return pkgutil.resolve_name(name)
    except (ImportError, AttributeError):
        raise RunError(
            f"Ray {ray.__version__} has no {name}, without which swarmshop cannot keep a Ray of "
            "its own private. Use --placement local, join a cluster with --address, or "
            "`pip install 'ray==2.61.*'`."
        ) from None
