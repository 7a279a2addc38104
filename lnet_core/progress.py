"""How long work reports, and how it is stopped."""

from typing import Callable

Progress = Callable[[str, float], None]
"""Called with a stage's name and the share of it that is done. It may raise `Cancelled`."""


def silent(stage: str, share: float) -> None:
    """The progress callback that does nothing."""
