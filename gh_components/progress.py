"""Long work shows in Rhino's status bar, and Escape stops it."""

from __future__ import annotations

import threading
import time
from concurrent.futures import Future, wait
from typing import TYPE_CHECKING, Callable, TypeVar

from lnet_core.errors import Cancelled

if TYPE_CHECKING:
    from .host import Host

T = TypeVar("T")

_SECONDS_BETWEEN_POLLS = 0.05
"""Shorter than a tap on a key."""
_SECONDS_UNSHOWN = 0.5
"""A meter for quicker work would only flicker while a slider moves."""


class Progress:
    """Follows one solution of one component. Only the thread that made it calls Rhino."""

    def __init__(self, host: Host, title: str) -> None:
        self._host = host
        self._title = title
        self._thread = threading.current_thread()
        self._started = time.monotonic()
        self._reached = ("", 0.0)
        self._is_stopped = False

    def __call__(self, stage: str = "", share: float = 0.0) -> None:
        """Notes how far the work has come, and raises `Cancelled` once Escape has been pressed."""
        self._reached = (stage, share)
        self._poll()

    def awaited(self, work: Callable[[], T]) -> T:
        """The result of work that does not call Rhino, and may not report its progress for a long time.

        It runs in another thread. After Escape nobody waits for it, and it ends at its next report.
        """
        future: Future[T] = Future()

        def run() -> None:
            try:
                future.set_result(work())
            except BaseException as error:
                future.set_exception(error)

        self._poll()
        threading.Thread(target=run, name="LNet", daemon=True).start()
        while not wait([future], _SECONDS_BETWEEN_POLLS).done:
            self._poll()
        return future.result()

    def _poll(self) -> None:
        if threading.current_thread() is self._thread:
            self._is_stopped |= self._host.is_escape_down()
            if time.monotonic() - self._started >= _SECONDS_UNSHOWN:
                stage, share = self._reached
                self._host.show_progress(f"{self._title}: {stage}" if stage else self._title, share)
        if self._is_stopped:
            raise Cancelled("Stopped by Escape. Change an input, or recompute, to run again.")
