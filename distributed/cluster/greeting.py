"""Telling whether a server of Ray's is there, without Ray, whose own calls would wait for it."""

import os
import socket
from collections.abc import Callable, Iterable
from contextlib import suppress
from threading import Event, Thread

from swarmshop.distributed.cluster.countdown import Countdown

Endpoint = tuple[str, int]  # host and port

_RETRY_SECONDS = 0.25


def silent(
    servers: Iterable[Endpoint], patience: float, abandoned: Callable[[], bool] = lambda: False
) -> set[Endpoint]:
    """Those that do not answer within `patience` seconds; none, once the question is abandoned."""
    countdown = Countdown(patience)
    done = Event()
    unheard = set(servers)

    def listen(server: Endpoint) -> None:
        while not is_from_ray(greet(*server, patience)):
            if done.wait(_RETRY_SECONDS):
                return
        unheard.remove(server)

    # Daemons, so that a silent server does not keep this process from ending.
    listeners = [Thread(target=listen, args=[server], daemon=True) for server in unheard]
    for listener in listeners:
        listener.start()
    for listener in listeners:
        while listener.is_alive() and not countdown.is_over():
            if abandoned():
                done.set()
                return set()
            listener.join(0.1)
    done.set()
    return unheard.copy()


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
            countdown = Countdown(seconds)
            connection.settimeout(countdown.step)
            while not countdown.is_over():
                with suppress(TimeoutError):
                    return connection.recv(9)
            return None
    except ConnectionResetError:  # as a server that expects TLS may do
        return b""
    except OSError:
        return None
