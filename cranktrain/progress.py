"""Tells on stderr what a long job is doing. A short one stays silent."""

import sys
import threading
from typing import Self

from cranktrain.streams import Tolerant

PATIENCE = 2.0
"""Seconds before the first line, and between lines."""


class Progress:
    """While its block runs, prints `title` with the latest stage whenever that is new."""

    def __init__(self, title: str) -> None:
        self._title, self._stage = title, ""
        self._done = threading.Event()
        self._teller = threading.Thread(target=self._tell, daemon=True)

    def __enter__(self) -> Self:
        self._teller.start()
        return self

    def __exit__(self, *fault: object) -> None:
        self._done.set()
        self._teller.join()

    def say(self, stage: str) -> None:
        self._stage = stage

    def _tell(self) -> None:
        told = None
        while not self._done.wait(PATIENCE):
            if self._stage != told:
                told = self._stage
                stream = Tolerant(sys.stderr)
                stream.write(f"{self._title}{': ' * bool(told)}{told} ...\n")
                stream.flush()
