"""What all of a search's actors have in common."""

import os


class Shell:
    """It is born empty and then built, since Ray tells a constructor's error only as a death."""

    def pulse(self) -> int:
        return os.getpid()
