"""Joining a running Ray cluster, or saying within seconds why that cannot be done."""

import os
import socket
from typing import Any
from unittest.mock import patch

import ray
from ray._private import services
from ray.exceptions import AuthenticationError

from swarmshop.solver.errors import InputError

_find_own_node = services.get_node_to_connect_for_driver
_ANSWER_SECONDS = 4
_NOT_A_HEAD = "what answers there is not a Ray head"
_CURE = (
    "Give the HOST:PORT that `ray start --head` printed, or 'auto' on one of the cluster's nodes; "
    "or drop --address and RAY_ADDRESS to run on this machine alone."
)


def join(address: str, origin: str) -> None:
    """Connect to the cluster at `address`. The caller restores the environment and disconnects."""
    failure = f"Cannot join Ray at {address!r} (from {origin})"
    os.environ.pop("RAY_ADDRESS", None)  # Ray would let it overrule an explicit 'auto'
    os.environ["RAY_gcs_server_port_wait_time_s"] = "1"  # noqa: SIM112 (one attempt, not twenty)
    try:
        # Ray would swap a loopback host for this machine's outward address, where a cluster that
        # keeps to loopback does not listen.
        with (
            patch.object(services, "resolve_ip_for_localhost", lambda host: host),
            patch.object(services, "get_node_to_connect_for_driver", _own_node),
        ):
            head = _find_head(address)
            ray.init(head, log_to_driver=False)
    except AuthenticationError:
        raise InputError(
            f"{failure}: its authentication token is missing here, or is another one. Copy the "
            "head's ~/.ray/auth_token to this machine, or set RAY_AUTH_TOKEN."
        ) from None
    except (OSError, ValueError, RuntimeError, ray.exceptions.RayError) as error:
        ray.shutdown()
        raise InputError(f"{failure}: {_reason(error)}. {_CURE}") from None


def _find_head(address: str) -> str:
    if address == "auto":
        try:
            address = services.get_ray_address_from_environment(address, None)
        except ConnectionError:
            raise ValueError("no Ray is running on this machine") from None
    host, _, port = address.rpartition(":")
    if "/" in address or not host or not port.isdecimal() or not 0 < int(port) < 65536:
        raise ValueError("that is not of the form HOST:PORT")
    reply = greet(host.strip("[]"), int(port), _ANSWER_SECONDS)
    if reply is None:
        raise ValueError(f"nothing answers at {address}")
    if not is_from_ray(reply):
        raise ValueError(_NOT_A_HEAD)
    return address


def _own_node(head: Any, **filters: Any) -> Any:
    """The node that the driver attaches to. Ray would look for one for a minute."""
    try:
        return _find_own_node(head, **filters, timeout_seconds=_ANSWER_SECONDS)
    except RuntimeError:
        raise ValueError("this machine is not one of its nodes; `ray submit` reaches one") from None


def _reason(error: BaseException) -> str:
    """Ray wraps some causes in another error, and puts whole tracebacks in some messages."""
    cause = error.__cause__ or error
    if isinstance(error, ConnectionError) and "Traceback" in str(cause):
        return _NOT_A_HEAD
    return " ".join(str(cause).split()).rstrip(".")


def is_from_ray(reply: bytes | None) -> bool:
    """Hanging up is no sign of life, as a dying process does that too. But TLS allows no other."""
    if reply is None:
        return False
    uses_tls = os.environ.get("RAY_USE_TLS", "").lower() in ("1", "true")
    return uses_tls or reply[3:4] == b"\x04"  # HTTP/2 opens with a frame of type 4, its settings


def greet(host: str, port: int, seconds: float) -> bytes | None:
    """Begin as a gRPC client does, and return the start of the reply, or None if there is none.

    Connecting would prove too little: the kernel accepts connections even for a frozen process.
    """
    try:
        with socket.create_connection((host, port), seconds) as connection:
            connection.sendall(b"PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n")
            return connection.recv(9)
    except ConnectionResetError:  # as a server that expects TLS may do
        return b""
    except OSError:
        return None
