"""Joining a running Ray cluster, or saying within seconds why that cannot be done."""

import os
import time
from pathlib import Path

import ray
from ray.exceptions import AuthenticationError

from swarmshop.distributed.cluster.discovery import local_heads, started_head
from swarmshop.distributed.cluster.greeting import greet, is_from_ray
from swarmshop.solver.errors import InputError

_ANSWER_SECONDS = 4
_NOT_A_HEAD = "what answers there is not a Ray head"
_CURE = (
    "Give the HOST:PORT that `ray start --head` printed, or 'auto' on one of the cluster's nodes; "
    "or drop --address and RAY_ADDRESS to run on this machine alone."
)
# Ray would swap these for this machine's outward address, where a cluster that keeps to loopback
# does not listen. It leaves another spelling of the same address alone.
_LOOPBACK = {
    "127.0.0.1": "[::ffff:127.0.0.1]",
    "localhost": "[::ffff:127.0.0.1]",
    "[::1]": "[::0:1]",
}


def join(address: str, origin: str) -> None:
    """Connect to the cluster at `address`. The caller restores the environment and disconnects."""
    failure = f"Cannot join Ray at {address!r} (from {origin})"
    os.environ["RAY_gcs_server_port_wait_time_s"] = "1"  # noqa: SIM112 (one attempt, not twenty)
    try:
        host, port = _find_head(address)
        _require_own_node(port)
        ray.init(
            f"{_LOOPBACK.get(host, host)}:{port}", log_to_driver=False, configure_logging=False
        )
    except AuthenticationError as error:
        raise InputError(f"{failure}: {_mismatch(error)}") from None
    except (OSError, ValueError, RuntimeError, ray.exceptions.RayError) as error:
        ray.shutdown()
        raise InputError(f"{failure}: {_reason(error)}. {_CURE}") from None


def _find_head(address: str) -> tuple[str, int]:
    if address == "auto":
        address = started_head() or next(iter(local_heads()), "")
        if not address:
            raise ValueError("no Ray is running on this machine")
    host, _, port = address.rpartition(":")
    if "/" in address or not host or not port.isdecimal() or not 0 < int(port) < 65536:
        raise ValueError("that is not of the form HOST:PORT")
    reply = greet(host.strip("[]"), int(port), _ANSWER_SECONDS)
    if reply is None:
        raise ValueError(f"nothing answers at {address}")
    if not is_from_ray(reply):
        raise ValueError(_NOT_A_HEAD)
    return host, int(port)


def _require_own_node(port: int) -> None:
    """A driver attaches to a node on its machine. Ray would look for one for a minute."""
    deadline = time.monotonic() + _ANSWER_SECONDS
    while not any(head.endswith(f":{port}") for head in local_heads()):
        if time.monotonic() > deadline:
            raise ValueError("this machine is not one of its nodes; `ray submit` reaches one")
        time.sleep(0.5)


def _mismatch(error: AuthenticationError) -> str:
    """Ray has one message for a token that is missing and for one that is not wanted."""
    copy = "copy the head's ~/.ray/auth_token to this machine, or set RAY_AUTH_TOKEN"
    turn_off = "set RAY_AUTH_MODE=disabled here too"
    if os.environ.get("RAY_AUTH_MODE", "").lower() == "disabled":
        return f"it needs an authentication token. Unset RAY_AUTH_MODE, and {copy}."
    file = os.environ.get("RAY_AUTH_TOKEN_PATH") or Path.home() / ".ray" / "auth_token"
    if not (os.environ.get("RAY_AUTH_TOKEN") or Path(file).is_file()):
        return (
            "this machine has no authentication token. If the cluster has authentication off, "
            f"{turn_off}; otherwise {copy}."
        )
    if "InvalidAuthToken" in str(error):
        return f"it has another authentication token; {copy}."
    return f"it has authentication off; {turn_off}."


def _reason(error: BaseException) -> str:
    """Ray wraps some causes in another error, and puts whole tracebacks in some messages."""
    cause = error.__cause__ or error
    if isinstance(error, ConnectionError) and "Traceback" in str(cause):
        return _NOT_A_HEAD
    return " ".join(str(cause).split()).rstrip(".")
