"""Messages as plain bytes, which Ray passes on faster than it does small arrays."""

import marshal

import numpy as np

from swarmshop.solver.messages import Message, Post


def pack(post: Post) -> bytes:
    return marshal.dumps(
        {
            subject: [None if a is None else (a.shape, a.dtype.str, a.tobytes()) for a in message]
            for subject, message in post.items()
        }
    )


def unpack(letter: bytes) -> Post:
    """The arrays are read-only."""
    return {
        subject: Message(*[None if a is None else np.ndarray(*a) for a in arrays])
        for subject, arrays in marshal.loads(letter).items()
    }
