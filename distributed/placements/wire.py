"""Messages as plain bytes, which Ray passes on faster than it does small arrays."""

import marshal
from collections.abc import Sequence
from typing import Any

import numpy as np

from swarmshop.solver.messages import Array, Envelope, Message, Post


def pack(post: Post, letters: Sequence[Envelope] = ()) -> bytes:
    messages = {
        subject: [None if array is None else _plain(array) for array in message]
        for subject, message in post.items()
    }
    return marshal.dumps((messages, [(*letter[:-1], _plain(letter.values)) for letter in letters]))


def unpack(packed: bytes) -> tuple[Post, list[Envelope]]:
    """The arrays are read-only."""
    messages, letters = marshal.loads(packed)
    post = {
        subject: Message(*[None if array is None else np.ndarray(*array) for array in arrays])
        for subject, arrays in messages.items()
    }
    return post, [Envelope._make([*head, np.ndarray(*values)]) for *head, values in letters]


def _plain(array: Array) -> tuple[Any, ...]:
    return array.shape, array.dtype.str, array.tobytes()
